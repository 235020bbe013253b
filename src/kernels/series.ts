/**
 * The kernels of the rolling functions. A work area is never lent, so its address stays good.
 * @module
 */
import { lengthOf, mayShareBuffer, reaches, tagOf } from "../common/typed_arrays.ts";
import { type Address, PARAMETER } from "./contract.ts";
import { type Memory, nativeFor } from "./memory.ts";
import { DECLINED, DONE, type Job, type Outcome, type PureKernel } from "./series_contract.ts";
import { SLACK } from "./series_layout.ts";

/** Writes a job's results. */
export function roll(work: Memory, job: Job, pure: PureKernel): Outcome {
  const outcome = work.native()?.roll(job.figure, described(work, job, 0)) ?? DECLINED;
  return outcome === DECLINED ? pure.roll(work.data, job) : outcome as Outcome;
}

/**
 * `roll` with no copies. Says whether it has done the job, which takes the native backend, windows of one length, and
 * float64 arrays that do not overlap `out` and go on for `SLACK` cells.
 */
export function rollDirectly(work: Memory, job: Job, xs: unknown, ys: unknown, out: Float64Array): boolean {
  const native = work.native(), { origin } = job, end = origin + job.held + 1 + SLACK;
  if (native === undefined || job.window === 0 || !reaches(out, end)) return false;
  if (![xs, ys].every((array) => reaches(array, end) && !mayShareBuffer(array, out))) return false;
  const later = lengthOf(xs as Float64Array) - origin - job.held;
  const address = described(work, { ...job, xs: origin, ys: origin, out: origin + job.first }, later);
  return native.rollDirectly(job.figure, address, xs as Float64Array, ys as Float64Array, out) === DONE;
}

/** Writes the `Header` of native/series/job.zig. */
function described(work: Memory, job: Job, later: number): Address {
  const { xs, ys, out, weights, starts, ends, scratch, held, count, window, first, origin } = job;
  const settings = [job.least, +job.skipsNaN, job.option, job.q];
  work.data.set([xs, ys, out, weights, starts, ends, scratch, held, count, window, first, origin, ...settings, later]);
  return work.address;
}

/**
 * Some rows of one group in a piece, whose bounds are wanted: `count` of them from the sample `first` on. The samples
 * of the group lie from `low` up to `high`.
 * @internal
 */
export interface Rows {
  first: number;
  count: number;
  low: number;
  high: number;
  /** Where the first bound goes, among the work area's integers. */
  at: number;
}

/**
 * For each row, finds the first time that is not earlier than the row's own plus `shift`. With `countsEqual`, the first
 * that is later. The times start at the cell `times`. It may write a few more integers than there are rows.
 */
export function countEarlier(
  { work, integers, times }: { work: Memory; integers: Int32Array; times: number },
  { first, count, low, high, at }: Rows,
  shift: number,
  countsEqual: boolean,
): void {
  const native = nativeFor(work, count), cells = work.data;
  cells[PARAMETER] = shift;
  if (native !== undefined) return native.countEarlier(work.address, times, first, count, low, high, at, +countsEqual);
  for (let k = 0, next = low; k < count; k++) {
    const limit = cells[times + first + k] + shift;
    while (next < high && (countsEqual ? cells[times + next] <= limit : cells[times + next] < limit)) next++;
    integers[at + k] = next;
  }
}

/** Copies part of a typed array of numbers into the work area, from cell `at` on. */
export function widen(values: Float64Array, from: number, to: number, work: Memory, at: number): void {
  const native = work.native();
  if (native !== undefined && tagOf(values) === "Float32Array" && from < to && to <= lengthOf(values)) {
    native.widen(values, from, to - from, work.address, at);
  } else work.data.set(values.subarray(from, to), at);
}
