/**
 * Which keys are equal.
 * @module
 */
import { COMPUTE } from "../../common/checks/actions.ts";
import { complaint, type Owner } from "../../common/checks/arguments.ts";
import { millisecondsOf, temporalKindOf } from "../../common/checks/times.ts";
import { DataTypeError } from "../../common/errors.ts";
import { totalLengthOf } from "../../common/typed_arrays.ts";
import { createIndexes } from "../work_area.ts";
import { ArrowSource, isArrowVector } from "./arrow.ts";
import { keyReaderOf } from "./arrow_keys.ts";
import { type Chunk, chunkOf, holdsBigints, isPlain, valueIn } from "./chunk.ts";

/** Whole numbers below this, or below the number of rows, are looked up in a table, which is quicker than a `Map`. */
const SMALLEST_TABLE = 2 ** 12;
/** Half of what V8 allows. */
const MOST_MAP_ENTRIES = 2 ** 23;

export function keysOf(owner: Owner, by: unknown, rowCount: number): Chunk[] {
  if (typeof by === "string") throw complaint(DataTypeError, owner, COMPUTE, "by must hold a key for each sample", by);
  return isArrowVector(by) ? new ArrowSource(by, keyReaderOf).chunks() : [chunkOf(owner, "by", by, rowCount)];
}

/** The id of each row's key. The ids count from 1, in order of the keys' first rows. */
export function numberKeys(owner: Owner, keys: readonly Chunk[]): { ids: Uint32Array; count: number } {
  const ids = createIndexes(owner, totalLengthOf(keys));
  const numbering = new Numbering(createIndexes(owner, Math.max(ids.length, SMALLEST_TABLE)));
  let row = 0;
  for (const chunk of keys) {
    numbering.writeIds(chunk, ids, row);
    row += chunk.length;
  }
  if (numbering.objectRows > 1 && numbering.objectKeys === numbering.objectRows) warnOfObjects(owner);
  return { ids, count: numbering.count };
}

/** Such keys are nearly always meant to be equal, as the dates that a database driver makes for each row are. */
function warnOfObjects({ className }: Owner): void {
  console.warn(
    `${className}: no two of the objects in by are the same object, so each of their rows is a group of its own. ` +
      "To group them by value, turn each into a string or a number.",
  );
}

class Numbering {
  count = 0;
  /** How many rows have a key that is compared by identity, and how many such keys there are. */
  objectRows = 0;
  objectKeys = 0;
  readonly #table: Uint32Array;
  /** An engine limits the entries of one map, so a full one is followed by another. */
  readonly #idsByKey = [new Map<unknown, number>()];
  /** A `Date` goes by its time, but is not the same key as that number. */
  readonly #idsByTime = [new Map<unknown, number>()];
  /** Likewise, a Temporal value goes by its text. */
  readonly #idsByText = [new Map<unknown, number>()];

  constructor(table: Uint32Array) {
    this.#table = table;
  }

  /** Writes the id of each key of a chunk into `ids`, from `at` on. */
  writeIds(chunk: Chunk, ids: Uint32Array, at: number): void {
    const { values, length } = chunk;
    const table = this.#table;
    const canIndex = isPlain(chunk);
    // Where every key is a bigint, no number can be mistaken for one.
    const hasOnlyBigints = holdsBigints(values) && chunk.read === undefined;
    for (let index = 0; index < length; index++) {
      const key = canIndex ? values[index] : valueIn(chunk, index);
      const slot = hasOnlyBigints && key !== null ? Number(key) : key;
      const isInTable = typeof slot === "number" && slot >>> 0 === slot && slot < table.length;
      if (isInTable && table[slot] === 0) table[slot] = ++this.count;
      ids[at + index] = isInTable ? table[slot] : this.#idOf(key);
    }
  }

  #idOf(key: unknown): number {
    if (typeof key !== "object" || key === null) return this.#lookUp(this.#idsByKey, key);
    const time = millisecondsOf(key);
    if (time !== undefined) return this.#lookUp(this.#idsByTime, time);
    if (temporalKindOf(key) !== undefined) return this.#lookUp(this.#idsByText, String(key));
    const countBefore = this.count;
    const id = this.#lookUp(this.#idsByKey, key);
    this.objectRows++;
    this.objectKeys += this.count - countBefore;
    return id;
  }

  #lookUp(maps: Map<unknown, number>[], key: unknown): number {
    for (let index = 0; index < maps.length; index++) {
      const id = maps[index].get(key);
      if (id !== undefined) return id;
    }
    if (maps.at(-1)!.size === MOST_MAP_ENTRIES) maps.push(new Map());
    this.count++;
    maps.at(-1)!.set(key, this.count);
    return this.count;
  }
}
