/**
 * The one stage that finds where each row's window starts and ends. The figures only read what it has found.
 * @module
 */
import type { Memory } from "../kernels/memory.ts";
import { countEarlier, type Rows } from "../kernels/series.ts";
import { integersAt, type Piece } from "../kernels/series_contract.ts";
import type { Layout } from "../kernels/series_layout.ts";
import { Column } from "./input/column.ts";
import type { Times } from "./input/times.ts";

/** A piece in its work area. The times, if they are numbers, start at the cell `times`. */
interface Site {
  readonly work: Memory;
  readonly integers: Int32Array;
  readonly times: number;
  readonly origin: number;
}

/**
 * One end of every window. For a row, it is the first row that lies beyond it.
 * @internal
 */
export interface Edge {
  /** For one row, whose group lies from `low` up to `high`. */
  find(row: number, low: number, high: number): number;
  write(site: Site, rows: Rows): void;
}

export function edgeByCount(offset: number): Edge {
  return {
    find: (row, low, high) => Math.max(low, Math.min(row + offset, high)),
    write({ integers }, { first, count, low, high, at }) {
      // An offset beyond the piece acts as one to its end, and that is a small integer.
      const edge = first + Math.max(-high, Math.min(offset, high)) | 0;
      for (let k = 0; k < count; k++) integers[at + k] = Math.max(low, Math.min(edge + k, high));
    },
  };
}

/** The first row from `low` up to `high` that is not before an edge. */
function search(low: number, high: number, isBefore: (row: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The edge at a row's own time plus so many halves of the duration. With `countsEqual`, that very time is before it.
 */
export function edgeByTime(times: Times, duration: number | bigint, halves: number, countsEqual: boolean): Edge {
  if (!(times instanceof Column)) return exactEdge(times.values, times.wholeUnitsOf(duration), halves, countsEqual);
  const shift = halves === 0 ? 0 : Number(duration) * (halves / 2);
  return {
    find(row, low, high) {
      const limit = times.at(row) + shift;
      return search(low, high, (other) => countsEqual ? times.at(other) <= limit : times.at(other) < limit);
    },
    write: (site, rows) => countEarlier(site, rows, shift, countsEqual),
  };
}

function exactEdge(times: ArrayLike<bigint>, duration: number | bigint, halves: number, countsEqual: boolean): Edge {
  const isWhole = typeof duration === "bigint" || Number.isInteger(duration);
  const round = countsEqual ? Math.floor : Math.ceil;
  const twiceShift = isWhole ? BigInt(duration) * BigInt(halves) : BigInt(round(Number(duration) * halves));
  /** The longest whole step from a row's time that is still before its edge. */
  const reach = (countsEqual ? twiceShift : twiceShift - 1n) >> 1n;
  return {
    find: (row, low, high) => search(low, high, (other) => times[other] - times[row] <= reach),
    write({ integers, origin }, { first, count, low, high, at }) {
      for (let k = 0, next = low; k < count; k++) {
        const limit = times[origin + first + k] + reach;
        while (next < high && times[origin + next] <= limit) next++;
        integers[at + k] = next;
      }
    },
  };
}

/** The kernels trust the bounds, so none may fall, even if a user's code has changed the times on the way. */
function putInOrder(starts: Int32Array, ends: Int32Array, first: number): void {
  for (let k = 0, start = 0, end = 0; k < starts.length; k++) {
    if (ends[k] < end) ends[k] = end;
    end = ends[k];
    if (starts[k] < start || starts[k] > end || starts[k] > first + k) {
      starts[k] = Math.max(start, Math.min(starts[k], first + k, end));
    }
    start = starts[k];
  }
}

/**
 * The windows of every row. No window leaves its group, or starts after its own row.
 * @internal
 */
export class Bounds {
  readonly #start: Edge;
  readonly #end: Edge;
  readonly #borders: ArrayLike<number>;

  /** Group g has the rows from `borders[g]` up to `borders[g + 1]`. */
  constructor(start: Edge, end: Edge, borders: ArrayLike<number>) {
    this.#start = start;
    this.#end = end;
    this.#borders = borders;
  }

  endOf(row: number): number {
    const group = this.#groupOf(row);
    return this.#end.find(row, this.#borders[group], this.#borders[group + 1]);
  }

  startOf(row: number): number {
    const group = this.#groupOf(row);
    return Math.min(row, this.endOf(row), this.#start.find(row, this.#borders[group], this.#borders[group + 1]));
  }

  /** Writes the starts and ends of a piece whose columns are in the work area. */
  write(work: Memory, layout: Layout, { origin, held, first, count }: Piece): void {
    const integers = integersAt(work.data, 0, 2 * layout.out), borders = this.#borders;
    const site = { work, integers, origin, times: layout.columns.at(-1)! };
    const starts = 2 * layout.starts;
    const ends = 2 * layout.ends;
    const rows = { first, count: 0, low: 0, high: 0, at: 0 };
    for (let group = this.#groupOf(origin + first); rows.first < first + count; group++, rows.first += rows.count) {
      rows.low = Math.max(0, borders[group] - origin) | 0;
      rows.high = Math.min(held, borders[group + 1] - origin) | 0;
      rows.count = Math.min(first + count, rows.high) - rows.first;
      rows.at = starts + rows.first - first;
      this.#start.write(site, rows);
      rows.at = ends + rows.first - first;
      this.#end.write(site, rows);
    }
    putInOrder(integers.subarray(starts, starts + count), integers.subarray(ends, ends + count), first);
  }

  #groupOf(row: number): number {
    return search(1, this.#borders.length, (group) => this.#borders[group] <= row) - 1;
  }
}
