/**
 * The option `by`. The rows are put in order of their keys, a function runs on those, and its results go back.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import { checkAllocation, complaint, type Owner } from "../common/checks.ts";
import { DataTypeError } from "../common/errors.ts";
import { type Chunk, valueIn } from "./arrow.ts";
import { chunksOf, type Column, createFloats, isWide, listOf } from "./column.ts";

/**
 * Whole numbers below this, or below the number of rows, are looked up in a table, which is far quicker than a `Map`.
 */
const SMALLEST_TABLE = 2 ** 12;
/** Half of what V8 allows. */
const MOST_MAP_ENTRIES = 2 ** 23;

function createIndexes(owner: Owner, length: number): Uint32Array {
  return checkAllocation(owner, COMPUTE, length, () => new Uint32Array(length));
}

/** Numbers the keys from 1, in order of their first rows. */
class Numbering {
  count = 0;
  readonly #table: Uint32Array;
  /** An engine limits the entries of one map, so a full one is followed by another. */
  readonly #maps = [new Map<unknown, number>()];

  constructor(table: Uint32Array) {
    this.#table = table;
  }

  /** Writes the number of each key of a chunk into `ids`, from `at` on. */
  number(chunk: Chunk, ids: Uint32Array, at: number): void {
    const { values, length } = chunk, table = this.#table, isStoredAsItIs = !chunk.validity && !chunk.decode;
    // Where every key is a bigint, no number can be mistaken for one.
    const hasBigints = isWide(values) && !chunk.decode;
    for (let index = 0; index < length; index++) {
      const key = isStoredAsItIs ? values[index] : valueIn(chunk, index);
      const slot = hasBigints && key !== null ? Number(key) : key;
      const isInTable = typeof slot === "number" && slot >>> 0 === slot && slot < table.length;
      ids[at + index] = isInTable ? table[slot] ||= ++this.count : this.#lookUp(key);
    }
  }

  #lookUp(key: unknown): number {
    const maps = this.#maps;
    for (let index = 0; index < maps.length; index++) {
      const id = maps[index].get(key);
      if (id !== undefined) return id;
    }
    if (maps.at(-1)!.size === MOST_MAP_ENTRIES) maps.push(new Map());
    maps.at(-1)!.set(key, ++this.count);
    return this.count;
  }
}

/** @internal */
export class Groups {
  /** Group g has the places from `borders[g]` up to `borders[g + 1]`. */
  readonly borders: Uint32Array;
  /** For each row of the input, its place once the rows are in order of their groups. */
  readonly #places: Uint32Array;
  readonly #owner: Owner;
  #rows: Uint32Array | undefined;

  constructor(owner: Owner, keys: unknown) {
    if (typeof keys === "string") {
      throw complaint(DataTypeError, owner, COMPUTE, "by must hold a key for each sample", keys);
    }
    const chunks = chunksOf(owner, "by", keys) ?? listOf(owner, "by", keys);
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0), places = createIndexes(owner, length);
    const numbering = new Numbering(createIndexes(owner, Math.max(length, SMALLEST_TABLE)));
    let row = 0;
    for (const chunk of chunks) {
      numbering.number(chunk, places, row);
      row += chunk.length;
    }
    this.borders = createIndexes(owner, numbering.count + 1);
    countingSort(places, this.borders);
    this.#places = places;
    this.#owner = owner;
  }

  get length(): number {
    return this.#places.length;
  }

  /** For each place, its row in the input. */
  rows(): Uint32Array {
    if (this.#rows !== undefined) return this.#rows;
    const places = this.#places, rows = createIndexes(this.#owner, places.length);
    for (let row = 0; row < places.length; row++) rows[places[row]] = row;
    return this.#rows = rows;
  }

  /** A column's values, group by group. */
  gather(column: Column): Float64Array {
    const places = this.#places, gathered = createFloats(this.#owner, places.length);
    column.forEachPiece((values, from) => {
      for (let index = 0; index < values.length; index++) gathered[places[from + index]] = values[index];
    });
    return gathered;
  }

  /** The reverse of `gather`. */
  scatter(results: Float64Array, out: Float64Array): void {
    const places = this.#places;
    for (let row = 0; row < places.length; row++) out[row] = results[places[row]];
  }
}

/** Replaces each row's number by its place, and leaves in `borders[id]` where that group ends. */
function countingSort(ids: Uint32Array, borders: Uint32Array): void {
  for (let row = 0; row < ids.length; row++) borders[ids[row]]++;
  for (let id = 1, start = 0; id < borders.length; id++) {
    const size = borders[id];
    borders[id] = start;
    start += size;
  }
  for (let row = 0; row < ids.length; row++) ids[row] = borders[ids[row]]++;
}
