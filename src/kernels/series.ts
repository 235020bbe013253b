/**
 * The kernels of the series functions. A series goes through them in pieces, with a work area of numring's own.
 * @module
 */
import type { Weighting } from "../common/decay.ts";
import { lengthOf, mayShareBuffer, reaches, tagOf } from "../common/typed_arrays.ts";
import type { Address } from "./contract.ts";
import type { Memory } from "./memory.ts";
import { MEAN, STATE_SIZE, VARIANCE, weighAll } from "./pure/exponential.ts";

// The figures, as in native/contract.zig.
export const SUM_FIGURE = 0;
export const MEAN_FIGURE = 1;
export const RMS_FIGURE = 2;
export const MIN_FIGURE = 3;
export const MAX_FIGURE = 4;
export const ARGMIN_FIGURE = 5;
export const ARGMAX_FIGURE = 6;
export const VARIANCE_FIGURE = 7;
export const STDEV_FIGURE = 8;
export const COVARIANCE_FIGURE = 9;
export const CORRELATION_FIGURE = 10;
export const QUANTILE_FIGURE = 11;
export const RANK_FIGURE = 12;

// How a kernel ended, as in native/contract.zig.
export const DONE = 0;
/** Some results may have overflowed on the way. */
export const OVERFLOWED = 1;
/** The native kernel leaves the piece to its pure twin. */
const DECLINED = 2;
/** @internal */
export type Outcome = typeof DONE | typeof OVERFLOWED;

/** The cells at the start of a work area, which hold a job's numbers for the native kernel. */
export const HEADER_SIZE = 24;
/** A kernel may read this far beyond the samples of a plane, and write this far beyond the results. */
export const SLACK = 1304;

/** The cells of scratch that a kernel needs beside planes of this size. */
export function scratchSize(figure: number, plane: number): number {
  return 18432 + (figure >= QUANTILE_FIGURE ? 6 : figure <= RMS_FIGURE ? 4 : 1) * plane;
}

/**
 * One piece of a series: `held` samples, and `count` results, of which the first is for the window around sample
 * `first`. native/series/job.zig describes the rest.
 * @internal
 */
export interface Job {
  figure: number;
  // Where the planes start in the work area.
  xs: number;
  ys: number;
  times: number;
  out: number;
  scratch: number;
  held: number;
  first: number;
  count: number;
  origin: number;
  behind: number;
  ahead: number;
  /** 0 for a count window. */
  duration: number;
  least: number;
  skipsNaN: boolean;
  option: number;
  q: number;
}

/**
 * The pure twin of `roll` for some figures. Each function brings its own, so that a bundle holds no other.
 * @internal
 */
export type PureRoll = (cells: Float64Array, job: Job) => Outcome;

/** Writes a job's results. A work area is never lent, so its address stays good. */
export function roll(work: Memory, job: Job, pure: PureRoll): Outcome {
  const outcome = work.native()?.roll(job.figure, described(work, job)) ?? DECLINED;
  return outcome === DECLINED ? pure(work.data, job) : outcome as Outcome;
}

/**
 * `roll` with no copies. Says whether it has done the job, which takes the native backend, a count window, and float64
 * arrays that do not overlap `out` and go on for `SLACK` cells.
 */
export function rollDirectly(work: Memory, job: Job, xs: unknown, ys: unknown, out: Float64Array): boolean {
  const native = work.native(), end = job.origin + job.held + SLACK;
  if (native === undefined || job.duration > 0 || !reaches(out, end)) return false;
  if (![xs, ys].every((array) => reaches(array, end) && !mayShareBuffer(array, out))) return false;
  job.xs = job.ys = job.origin;
  job.times = 0;
  job.out = job.origin + job.first;
  return native.rollDirectly(job.figure, described(work, job), xs as Float64Array, ys as Float64Array, out) === DONE;
}

/** Writes the `Header` of native/series/job.zig. */
function described(work: Memory, job: Job): Address {
  const { xs, ys, times, out, scratch, held, first, count, origin, behind, ahead, duration, least, option, q } = job;
  const skips = +job.skipsNaN, { data } = work;
  data.set([xs, ys, times, out, scratch, held, first, count, origin, behind, ahead, duration, least, skips, option, q]);
  return work.address;
}

/** Copies part of a typed array into the work area, from cell `at` on. */
export function widen(values: Float64Array, from: number, to: number, work: Memory, at: number): void {
  const native = work.native();
  if (native !== undefined && tagOf(values) === "Float32Array" && from < to && to <= lengthOf(values)) {
    native.widen(values, from, to - from, work.address, at);
  } else work.data.set(values.subarray(from, to), at);
}

/** The cells that `weigh` needs: the state, and the weighting. */
export const WEIGHING_SIZE = 8;

/**
 * Writes the exponential mean, variance or stdev so far at each of `count` samples. The state, at the start of the
 * work area, carries over to the next piece. A result may take the place of its sample.
 */
export function weigh(
  figure: number,
  weighting: Weighting,
  work: Memory,
  values: Float64Array,
  from: number,
  out: Float64Array,
  to: number,
  count: number,
): void {
  const native = work.native(), cells = work.data;
  if (native !== undefined) {
    cells.set([weighting.alpha, weighting.seed, +weighting.adjusts, +weighting.skipsNaN], STATE_SIZE);
    return native.weigh(figure, work.address, values, from, out, to, count);
  }
  weighAll(weighting, cells, figure === MEAN_FIGURE ? MEAN : VARIANCE, values, from, out, to, count);
  if (figure === STDEV_FIGURE) { for (let at = to; at < to + count; at++) out[at] = Math.sqrt(out[at]); }
}
