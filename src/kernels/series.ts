/**
 * The kernels of the series functions. A series goes through them in pieces, with a work area of numring's own.
 * @module
 */
import type { Weighting } from "../common/decay.ts";
import type { Memory } from "./memory.ts";
import { MEAN, VARIANCE, weighAll } from "./pure/exponential.ts";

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

/** The cells at the start of a work area, which hold a job's numbers for the native kernel. */
export const HEADER_SIZE = 24;
/** A kernel may read this far beyond the samples of a plane, and write this far beyond the results. */
export const SLACK = 1304;

/** The cells of scratch that a kernel needs beside planes of this size. */
export function scratchSize(figure: number, plane: number): number {
  return 18432 + (figure >= QUANTILE_FIGURE ? 6 : 1) * plane;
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
export type PureRoll = (cells: Float64Array, job: Job) => boolean;

/**
 * What a native library does for a series. A work area is never lent, so its address stays good.
 * @internal
 */
export interface NativeSeries {
  roll(work: Memory, job: Job): boolean;
  /**
   * `roll` with no copies. Says whether it has done the job, which takes a vector scan over a count window, and float64
   * arrays that do not overlap `out` and go on for `SLACK` cells.
   */
  rollDirectly(work: Memory, job: Job, xs: unknown, ys: unknown, out: Float64Array): boolean;
  weigh: typeof weigh;
  /** Copies part of a `Float32Array` into the work area, and says whether `values` was one. */
  widen(values: unknown, from: number, to: number, work: Memory, at: number): boolean;
}

/** Writes a job's results, and says whether a sum may have overflowed. */
export function roll(work: Memory, job: Job, pure: PureRoll): boolean {
  return work.library?.series.roll(work, job) ?? pure(work.data, job);
}

/** The cells that `weigh` needs: the state, and the weighting. */
export const WEIGHING_SIZE = 8;
export { STATE_SIZE } from "./pure/exponential.ts";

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
  const { library, data: cells } = work;
  if (library) return library.series.weigh(figure, weighting, work, values, from, out, to, count);
  weighAll(weighting, cells, figure === MEAN_FIGURE ? MEAN : VARIANCE, values, from, out, to, count);
  if (figure === STDEV_FIGURE) { for (let at = to; at < to + count; at++) out[at] = Math.sqrt(out[at]); }
}
