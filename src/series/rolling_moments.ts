/**
 * The rolling figures that come from powers of the deviations, of one series or of two.
 * @module
 */
import type { PlainArray } from "../common/dtypes.ts";
import type { VarianceOptions } from "../common/statistics_options.ts";
import { PURE_SHAPE } from "../kernels/pure/series/shape.ts";
import { PURE_SPREADS } from "../kernels/pure/series/spreads.ts";
import {
  CORRELATION_FIGURE,
  COVARIANCE_FIGURE,
  INTERCEPT_FIGURE,
  KURTOSIS_FIGURE,
  SKEWNESS_FIGURE,
  SLOPE_FIGURE,
  STDEV_FIGURE,
  VARIANCE_FIGURE,
} from "../kernels/series_contract.ts";
import type { Series, SeriesOutput } from "./arguments.ts";
import { computeRolling, type Rolling } from "./compute.ts";
import { mendRoot, mendShape, mendVariance } from "./rescale.ts";
import type { RollingOptions, RollingWindow } from "./window.ts";

const VARIANCE = { pure: PURE_SPREADS, mend: mendVariance };
const STDEV = { pure: PURE_SPREADS, mend: mendRoot };
const SHAPE = { pure: PURE_SHAPE, mend: mendShape };
const PAIRS = { pure: PURE_SPREADS };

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
  const rolling: Rolling = { name: "rollingVariance", figure: VARIANCE_FIGURE, kernel: VARIANCE, own: "ddof" };
  return computeRolling(rolling, [values], window, options);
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
  const rolling: Rolling = { name: "rollingStdev", figure: STDEV_FIGURE, kernel: STDEV, own: "ddof" };
  return computeRolling(rolling, [values], window, options);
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
  const rolling: Rolling = { name: "rollingSkewness", figure: SKEWNESS_FIGURE, kernel: SHAPE, fewest: 3 };
  return computeRolling(rolling, [values], window, options);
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
  const rolling: Rolling = { name: "rollingKurtosis", figure: KURTOSIS_FIGURE, kernel: SHAPE, fewest: 4 };
  return computeRolling(rolling, [values], window, options);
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
  const rolling: Rolling = { name: "rollingCovariance", figure: COVARIANCE_FIGURE, kernel: PAIRS, own: "ddof" };
  return computeRolling(rolling, [xs, ys], window, options);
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
  const rolling: Rolling = { name: "rollingCorrelation", figure: CORRELATION_FIGURE, kernel: PAIRS };
  return computeRolling(rolling, [xs, ys], window, options);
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
  const rolling: Rolling = { name: "rollingSlope", figure: SLOPE_FIGURE, kernel: PAIRS };
  return computeRolling(rolling, [xs, ys], window, options);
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
  const rolling: Rolling = { name: "rollingIntercept", figure: INTERCEPT_FIGURE, kernel: PAIRS };
  return computeRolling(rolling, [xs, ys], window, options);
}
