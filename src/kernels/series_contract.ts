/**
 * What the series kernels are asked, and what they answer: the twin of native/contract.zig and native/series/job.zig.
 * @module
 */

export const SUM_FIGURE = 0;
export const MEAN_FIGURE = 1;
export const RMS_FIGURE = 2;
export const COUNT_FIGURE = 3;
export const MIN_FIGURE = 4;
export const MAX_FIGURE = 5;
export const ARGMIN_FIGURE = 6;
export const ARGMAX_FIGURE = 7;
export const VARIANCE_FIGURE = 8;
export const STDEV_FIGURE = 9;
export const COVARIANCE_FIGURE = 10;
export const CORRELATION_FIGURE = 11;
export const SLOPE_FIGURE = 12;
export const INTERCEPT_FIGURE = 13;
export const SKEWNESS_FIGURE = 14;
export const KURTOSIS_FIGURE = 15;
export const WEIGHTED_MEAN_FIGURE = 16;
export const QUANTILE_FIGURE = 17;
export const RANK_FIGURE = 18;
export const MAD_FIGURE = 19;
/** A user's function, which no native kernel can call. */
export const CALLBACK_FIGURE = -1;

export const DONE = 0;
/** A step on the way to some results may have left the range of float64. */
export const OUT_OF_RANGE = 1;
/** The native kernel leaves the piece to its pure twin. */
export const DECLINED = 2;
/** @internal */
export type Outcome = typeof DONE | typeof OUT_OF_RANGE;

/**
 * What to compute, which is the same for every piece of a series.
 * @internal
 */
export interface Settings {
  readonly figure: number;
  /** The fewest samples that must be present. */
  readonly least: number;
  readonly skipsNaN: boolean;
  /** The ddof; a quantile's method; 1 if the newest of equal extremes wins; or the weights before a window's own. */
  readonly option: number;
  /** The quantile, or the sum of the weights. */
  readonly q: number;
}

/**
 * Where the parts of a work area start, in cells. Without pairs, `ys` is `xs`.
 * @internal
 */
export interface Places {
  readonly xs: number;
  readonly ys: number;
  readonly out: number;
  readonly weights: number;
  readonly starts: number;
  readonly ends: number;
  readonly scratch: number;
}

/**
 * The rows of one piece: `held` samples, of which the first has the index `origin` in the series, and `count` results.
 * Result k belongs to the sample `first + k`, and is of the `window` samples from k on. If `window` is 0, it is of
 * those from `starts[k]` up to `ends[k]`, which are int32 and never fall.
 * @internal
 */
export interface Piece {
  readonly origin: number;
  readonly held: number;
  readonly first: number;
  readonly count: number;
  readonly window: number;
}

/** @internal */
export type Job = Settings & Places & Piece;

/**
 * The pure twin of the native kernel for some figures. Each function brings its own, so that a bundle holds no other.
 * @internal
 */
export interface PureKernel {
  roll(cells: Float64Array, job: Job): Outcome;
  /** The cells of scratch for a piece of at most `held` samples. */
  scratchFor(held: number, window: number): number;
}

/** `length` integers in a work area, from a cell on. */
export function integersAt(cells: Float64Array, cell: number, length: number): Int32Array {
  return new Int32Array(cells.buffer, cells.byteOffset + 8 * cell, length);
}
