/**
 * The rolling functions: an array in, and one result per sample out.
 * @module
 */
import type { PlainArray } from "../common/dtypes.ts";
import {
  checkDdof,
  checkMethod,
  checkQuantile,
  type QuantileOptions,
  type VarianceOptions,
} from "../common/statistics_options.ts";
import { rollExtremes } from "../kernels/pure/series/extremes.ts";
import { rollRanks } from "../kernels/pure/series/ranks.ts";
import { rollSpreads } from "../kernels/pure/series/spreads.ts";
import { rollTotals } from "../kernels/pure/series/totals.ts";
import {
  ARGMAX_FIGURE,
  ARGMIN_FIGURE,
  CORRELATION_FIGURE,
  COVARIANCE_FIGURE,
  MAX_FIGURE,
  MEAN_FIGURE,
  MIN_FIGURE,
  QUANTILE_FIGURE,
  RANK_FIGURE,
  RMS_FIGURE,
  STDEV_FIGURE,
  SUM_FIGURE,
  VARIANCE_FIGURE,
} from "../kernels/series.ts";
import { COMPUTE, type Series, type SeriesOutput } from "./arguments.ts";
import { computeRolling, type Rolling, type RollingOptions, type RollingWindow } from "./window.ts";

const checkSpread: Rolling["checkOwn"] = (owner, { ddof }) => [checkDdof(owner, COMPUTE, ddof), 0];

function checkOrder(q: number): Rolling["checkOwn"] {
  return (owner, { method }) => [checkMethod(owner, COMPUTE, method), checkQuantile(owner, COMPUTE, q)];
}

/**
 * The exact sum of each window, rounded once.
 *
 * ```ts
 * import { rollingSum } from "numring";
 *
 * console.log(...rollingSum([1, 2, 3, 4], 2)); // NaN 3 5 7
 * ```
 */
export function rollingSum<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingSum", figure: SUM_FIGURE, pure: rollTotals, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The exact mean of each window, rounded once.
 *
 * ```ts
 * import { rollingMean } from "numring";
 *
 * console.log(...rollingMean([1e17, 1, 2, 3], 2)); // NaN 50000000000000000 1.5 2.5
 * ```
 */
export function rollingMean<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingMean", figure: MEAN_FIGURE, pure: rollTotals, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The root of the mean square of each window.
 *
 * ```ts
 * import { rollingRms } from "numring";
 *
 * console.log(...rollingRms([1, -7, 7], 2)); // NaN 5 7
 * ```
 */
export function rollingRms<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingRms", figure: RMS_FIGURE, power: 1, pure: rollTotals, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The smallest sample of each window.
 *
 * ```ts
 * import { rollingMin } from "numring";
 *
 * console.log(...rollingMin([4, 2, 5, 6], 2)); // NaN 2 2 5
 * ```
 */
export function rollingMin<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingMin", figure: MIN_FIGURE, pure: rollExtremes, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The largest sample of each window.
 *
 * ```ts
 * import { rollingMax } from "numring";
 *
 * console.log(...rollingMax([4, 2, 5, 6], 2)); // NaN 4 5 6
 * ```
 */
export function rollingMax<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingMax", figure: MAX_FIGURE, pure: rollExtremes, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The index in `values` of each window's smallest sample: the oldest, if there are several.
 *
 * ```ts
 * import { rollingArgmin } from "numring";
 *
 * console.log(...rollingArgmin([4, 2, 2, 6], 2)); // NaN 1 1 2
 * ```
 */
export function rollingArgmin<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingArgmin", figure: ARGMIN_FIGURE, pure: rollExtremes, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The index in `values` of each window's largest sample: the oldest, if there are several.
 *
 * ```ts
 * import { rollingArgmax } from "numring";
 *
 * console.log(...rollingArgmax([4, 2, 2, 6], 2)); // NaN 0 1 3
 * ```
 */
export function rollingArgmax<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingArgmax", figure: ARGMAX_FIGURE, pure: rollExtremes, options: ["center"] };
  return computeRolling(rolling, [values], window, options);
}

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
  const rolling: Rolling = {
    name: "rollingVariance",
    figure: VARIANCE_FIGURE,
    power: 2,
    pure: rollSpreads,
    options: ["center", "ddof"],
    checkOwn: checkSpread,
  };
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
  const rolling: Rolling = {
    name: "rollingStdev",
    figure: STDEV_FIGURE,
    power: 1,
    pure: rollSpreads,
    options: ["center", "ddof"],
    checkOwn: checkSpread,
  };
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
  const rolling: Rolling = {
    name: "rollingCovariance",
    figure: COVARIANCE_FIGURE,
    pure: rollSpreads,
    options: ["center", "ddof"],
    checkOwn: checkSpread,
  };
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
  const rolling: Rolling = {
    name: "rollingCorrelation",
    figure: CORRELATION_FIGURE,
    pure: rollSpreads,
    options: ["center"],
  };
  return computeRolling(rolling, [xs, ys], window, options);
}

/**
 * The middle sample of each window, or the mean of the middle two.
 *
 * ```ts
 * import { rollingMedian } from "numring";
 *
 * console.log(...rollingMedian([1, 9, 2, 3], 3)); // NaN NaN 2 3
 * ```
 */
export function rollingMedian<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const rolling: Rolling = {
    name: "rollingMedian",
    figure: QUANTILE_FIGURE,
    pure: rollRanks,
    options: ["center"],
    checkOwn: checkOrder(0.5),
  };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The value below which a share `q`, from 0 to 1, of each window's samples lie.
 *
 * ```ts
 * import { rollingQuantile } from "numring";
 *
 * console.log(...rollingQuantile([1, 9, 2, 3], 3, 0.75)); // NaN NaN 5.5 6
 * ```
 */
export function rollingQuantile<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  q: number,
  options?: RollingOptions<Out> & QuantileOptions,
): NoInfer<Out> {
  const rolling: Rolling = {
    name: "rollingQuantile",
    figure: QUANTILE_FIGURE,
    pure: rollRanks,
    options: ["center", "method"],
    checkOwn: checkOrder(q),
  };
  return computeRolling(rolling, [values], window, options);
}

/**
 * The rank of each sample in its own window, from 1, with ties averaged. That of a gap is NaN.
 *
 * ```ts
 * import { rollingRank } from "numring";
 *
 * console.log(...rollingRank([5, 9, 7, 7], 3)); // NaN NaN 2 1.5
 * ```
 */
export function rollingRank<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: Omit<RollingOptions<Out>, "center">,
): NoInfer<Out> {
  const rolling: Rolling = { name: "rollingRank", figure: RANK_FIGURE, pure: rollRanks, options: [] };
  return computeRolling(rolling, [values], window, options);
}
