/**
 * The rolling figures that come from powers of the deviations, of one series or of two.
 * @module
 */
import type { VarianceOptions } from "../common/checks/statistics_options.ts";
import type { PlainArray } from "../common/dtypes.ts";
import {
  CORRELATION,
  COVARIANCE,
  INTERCEPT,
  KURTOSIS,
  SKEWNESS,
  SLOPE,
  STDEV,
  VARIANCE,
} from "../figures/catalogue.ts";
import type { Series, SeriesOutput } from "./arguments.ts";
import { computeRolling } from "./compute.ts";
import type { RollingOptions } from "./options.ts";
import type { RollingWindow } from "./window.ts";

/**
 * The variance of each window: 0 for one sample, and never negative.
 *
 * ```ts
 * import { rollingVariance } from "numring";
 *
 * console.log(...rollingVariance([1, 3, 3], 2)); // NaN 2 0
 * ```
 */
export function rollingVariance<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out> & VarianceOptions,
): NoInfer<Out> {
  return computeRolling(VARIANCE, values, values, window, options);
}

/**
 * The standard deviation of each window: the square root of its variance.
 *
 * ```ts
 * import { rollingStdev } from "numring";
 *
 * console.log(...rollingStdev([1, 3, 3], 2, { ddof: 0 })); // NaN 1 0
 * ```
 */
export function rollingStdev<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out> & VarianceOptions,
): NoInfer<Out> {
  return computeRolling(STDEV, values, values, window, options);
}

/**
 * The skewness of each window, corrected for bias as in pandas. It is NaN below 3 samples, and for a constant window.
 *
 * ```ts
 * import { rollingSkewness } from "numring";
 *
 * console.log(...rollingSkewness([1, 1, 1, 5], 4)); // NaN NaN NaN 2
 * ```
 */
export function rollingSkewness<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  return computeRolling(SKEWNESS, values, values, window, options);
}

/**
 * The excess kurtosis of each window, corrected for bias as in pandas. It is NaN below 4 samples, and for a constant
 * window.
 *
 * ```ts
 * import { rollingKurtosis } from "numring";
 *
 * console.log(...rollingKurtosis([1, 1, 1, 5], 4)); // NaN NaN NaN 4
 * ```
 */
export function rollingKurtosis<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  return computeRolling(KURTOSIS, values, values, window, options);
}

/**
 * The covariance of each window of pairs. Under `nan: "skip"` a pair counts only if both its sides are present.
 *
 * ```ts
 * import { rollingCovariance } from "numring";
 *
 * console.log(...rollingCovariance([1, 2, 4], [2, 1, 6], 3)); // NaN NaN 3.5
 * ```
 */
export function rollingCovariance<Out extends SeriesOutput = PlainArray<"float64">>(
  xs: Series,
  ys: Series,
  window: RollingWindow,
  options?: RollingOptions<Out> & VarianceOptions,
): NoInfer<Out> {
  return computeRolling(COVARIANCE, xs, ys, window, options);
}

/**
 * Pearson's correlation of each window of pairs, from −1 to 1. It is NaN where either side is constant.
 *
 * ```ts
 * import { rollingCorrelation } from "numring";
 *
 * console.log(...rollingCorrelation([1, 2, 3, 3], [5, 7, 4, 9], 2)); // NaN 1 -1 NaN
 * ```
 */
export function rollingCorrelation<Out extends SeriesOutput = PlainArray<"float64">>(
  xs: Series,
  ys: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  return computeRolling(CORRELATION, xs, ys, window, options);
}

/**
 * The slope of the least-squares line of y on x, in each window of pairs. It is NaN where x is constant.
 *
 * ```ts
 * import { rollingSlope } from "numring";
 *
 * console.log(...rollingSlope([0, 1, 3, 3], [1, 3, 4, 9], 2)); // NaN 2 0.5 NaN
 * ```
 */
export function rollingSlope<Out extends SeriesOutput = PlainArray<"float64">>(
  xs: Series,
  ys: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  return computeRolling(SLOPE, xs, ys, window, options);
}

/**
 * The value at x = 0 of the least-squares line of y on x, in each window of pairs. It is NaN where x is constant.
 *
 * ```ts
 * import { rollingIntercept } from "numring";
 *
 * console.log(...rollingIntercept([0, 1, 3, 3], [1, 3, 4, 9], 2)); // NaN 1 2.5 NaN
 * ```
 */
export function rollingIntercept<Out extends SeriesOutput = PlainArray<"float64">>(
  xs: Series,
  ys: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  return computeRolling(INTERCEPT, xs, ys, window, options);
}
