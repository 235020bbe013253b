/**
 * The option `by`. The rows are put in order of their keys, a function runs on those, and its results go back.
 * @module
 */
import type { Owner } from "../../common/checks.ts";
import { createFloats, createIndexes } from "../work_area.ts";
import type { Column } from "./column.ts";
import { keysOf, numberKeys } from "./keys.ts";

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
  #rows: Uint32Array | undefined;

  constructor(owner: Owner, by: unknown) {
    const { ids, count } = numberKeys(owner, keysOf(owner, by));
    this.borders = createIndexes(owner, count + 1);
    countingSort(ids, this.borders);
    this.#places = ids;
    this.#owner = owner;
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
