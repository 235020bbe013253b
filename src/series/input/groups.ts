/**
 * The options `by` and `sorted`. The rows are put in order of their keys and times, a function runs on those, and its
 * results go back.
 * @module
 */
import type { Owner } from "../../common/checks/arguments.ts";
import { totalLengthOf } from "../../common/typed_arrays.ts";
import { checkLength } from "../output.ts";
import { createFloats, createIndexes } from "../work_area.ts";
import { isArrowVector } from "./arrow.ts";
import { arrowKeysAt } from "./arrow_keys.ts";
import type { Column } from "./column.ts";
import { keysOf, numberKeys } from "./keys.ts";

type KeysAt = (rows: readonly number[]) => unknown[];

/**
 * A row's place is where it stands once the rows are in order of their groups.
 * @internal
 */
export class Groups {
  /** Group g has the places from `borders[g]` up to `borders[g + 1]`. */
  readonly borders: Uint32Array;
  /** The place of each row. */
  readonly #places: Uint32Array;
  readonly #owner: Owner;
  readonly #keysAt: KeysAt;
  #rows: Uint32Array | undefined;

  /** `ids` count from 1, and become the places. */
  private constructor(owner: Owner, ids: Uint32Array, count: number, keysAt: KeysAt) {
    this.borders = createIndexes(owner, count + 1);
    countingSort(ids, this.borders);
    this.#places = ids;
    this.#owner = owner;
    this.#keysAt = keysAt;
  }

  /** There must be `rowCount` keys. */
  static byKeys(owner: Owner, by: unknown, rowCount: number): Groups {
    const keys = keysOf(owner, by, rowCount);
    checkLength(owner, "by", totalLengthOf(keys), rowCount);
    const { ids, count } = numberKeys(owner, keys);
    const keysAt: KeysAt = (rows) => isArrowVector(by) ? arrowKeysAt(by, rows) : rows.map((row) => keys[0].values[row]);
    return new Groups(owner, ids, count, keysAt);
  }

  /** One group of all the rows, for a call that only needs `orderBy`. */
  static ofOne(owner: Owner, length: number): Groups {
    return new Groups(owner, createIndexes(owner, length).fill(1), 1, () => []);
  }

  /** The key of each group, as the user gave it. */
  keys(): unknown[] {
    const rows = this.rows();
    return this.#keysAt(Array.from(this.borders.subarray(0, -1), (place) => rows[place]));
  }

  /** Puts the rows of each group in the order that they have in a list of all the rows. */
  orderBy(order: Uint32Array): void {
    const { borders } = this;
    const places = this.#places;
    const rows = this.rows();
    // Until a row has its new place, it has its group there.
    for (let group = 0; group < borders.length - 1; group++) {
      for (let place = borders[group]; place < borders[group + 1]; place++) places[rows[place]] = group;
    }
    const nextPlaces = borders.slice();
    for (let turn = 0; turn < order.length; turn++) {
      const row = order[turn];
      const place = nextPlaces[places[row]]++;
      places[row] = place;
      rows[place] = row;
    }
  }

  get length(): number {
    return this.#places.length;
  }

  /** The row at each place. */
  rows(): Uint32Array {
    if (this.#rows !== undefined) return this.#rows;
    const places = this.#places;
    const rows = createIndexes(this.#owner, places.length);
    for (let row = 0; row < places.length; row++) rows[places[row]] = row;
    this.#rows = rows;
    return rows;
  }

  /** A column's values, group by group. */
  gather(column: Column): Float64Array {
    const places = this.#places;
    const gathered = createFloats(this.#owner, places.length);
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

/** Replaces each row's id by its place, and leaves in `borders[id]` where that group ends. */
function countingSort(ids: Uint32Array, borders: Uint32Array): void {
  for (let row = 0; row < ids.length; row++) borders[ids[row]]++;
  let start = 0;
  for (let id = 1; id < borders.length; id++) {
    const size = borders[id];
    borders[id] = start;
    start += size;
  }
  for (let row = 0; row < ids.length; row++) ids[row] = borders[ids[row]]++;
}
