/**
 * The kernels that find where windows by age start and end. Each row's edge is the first time of its group that is not
 * before the row's own time plus a shift.
 * @module
 */
import { lengthOf, tagOf } from "../../common/typed_arrays.ts";
import { predecessorOf, successorOf } from "../arithmetic/rounding.ts";
import { type Memory, nativeFor } from "../memory.ts";
import * as contract from "./generated/contract.ts";

const INT64_LIMIT = 2n ** 63n;

/**
 * The rows of one group in a piece, whose edges are wanted. Samples are counted from the piece's first.
 * @internal
 */
export interface EdgeSearch {
  readonly work: Memory;
  /** The work area as 32-bit integers, and where the first edge goes among them. */
  readonly integers: Int32Array;
  edgesAt: number;
  /** The index of the piece's first sample in the series, and its cell in the plane of times, if there is one. */
  readonly origin: number;
  readonly timesAt: number;
  firstOwn: number;
  rowCount: number;
  /** The group's samples lie from `low` up to `high`. */
  low: number;
  high: number;
}

/**
 * A row's own time plus the shift. Beside a very large time the shift may be rounded away, and an open end would then
 * leave out the rows of that very time. So such a limit moves on to the next float.
 */
export function limitOf(time: number, shift: number, countsEqual: boolean): number {
  const limit = time + shift;
  if (limit !== time) return limit;
  if (countsEqual) return shift < 0 ? predecessorOf(time) : time;
  return shift > 0 ? successorOf(time) : time;
}

/** For times that are in the work area. With `countsEqual`, a time that equals the limit is before it. */
export function findEdges(search: EdgeSearch, shift: number, countsEqual: boolean): void {
  const { work, integers, edgesAt, timesAt, firstOwn, rowCount, high } = search;
  const native = nativeFor(work, rowCount);
  const cells = work.data;
  if (native !== undefined) {
    writeSearch(search, timesAt, shift, countsEqual);
    return native.findEdges(work.address, cells);
  }
  let next = search.low;
  for (let row = 0; row < rowCount; row++) {
    const limit = limitOf(cells[timesAt + firstOwn + row], shift, countsEqual);
    while (next < high && (countsEqual ? cells[timesAt + next] <= limit : cells[timesAt + next] < limit)) next++;
    integers[edgesAt + row] = next;
  }
}

/** For the integer times of a whole series. A time is before the edge if it is at most `reach` above the row's own. */
export function findExactEdges(search: EdgeSearch, times: ArrayLike<bigint>, reach: bigint): void {
  const { work, integers, edgesAt, origin, firstOwn, rowCount, high } = search;
  const native = nativeFor(work, rowCount);
  const fitsKernel = tagOf(times) === "BigInt64Array" && lengthOf(times) >= origin + high &&
    reach >= -INT64_LIMIT && reach < INT64_LIMIT;
  if (native !== undefined && fitsKernel) {
    // The kernel's limits stop at the ends of the 64-bit range. Compared in this way, they are right even so.
    const countsEqual = reach >= 0n;
    const shift = countsEqual ? reach : reach + 1n;
    writeSearch(search, origin, Number(BigInt.asUintN(32, shift)), countsEqual);
    work.data[contract.EDGE_SEARCH_SHIFT_HIGH] = Number(shift >> 32n);
    return native.findExactEdges(work.address, times as BigInt64Array);
  }
  let next = search.low;
  for (let row = 0; row < rowCount; row++) {
    const limit = times[origin + firstOwn + row] + reach;
    while (next < high && times[origin + next] <= limit) next++;
    integers[edgesAt + row] = next;
  }
}

function writeSearch(search: EdgeSearch, timesAt: number, shift: number, countsEqual: boolean): void {
  const cells = search.work.data;
  cells[contract.EDGE_SEARCH_TIMES_AT] = timesAt;
  cells[contract.EDGE_SEARCH_LOW] = search.low;
  cells[contract.EDGE_SEARCH_HIGH] = search.high;
  cells[contract.EDGE_SEARCH_FIRST_OWN] = search.firstOwn;
  cells[contract.EDGE_SEARCH_ROW_COUNT] = search.rowCount;
  cells[contract.EDGE_SEARCH_EDGES_AT] = search.edgesAt;
  cells[contract.EDGE_SEARCH_COUNTS_EQUAL] = countsEqual ? 1 : 0;
  cells[contract.EDGE_SEARCH_SHIFT] = shift;
}
