/**
 * The exponentially weighted functions: an array in, and the figure so far at each sample out.
 * @module
 */
import type { Decay, ExponentialVarianceOptions } from "../common/checks/decay.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { EWM_CORRELATION, EWM_COVARIANCE, EWM_MEAN, EWM_STDEV, EWM_VARIANCE } from "../figures/catalogue.ts";
import type { Series, SeriesOutput } from "./arguments.ts";
import { computeExponential, type EwmOptions, type TimedDecay } from "./weighing.ts";

/**
 * The exponentially weighted mean at each sample. A gap that is not skipped makes every later result NaN.
 *
 * ```ts
 * import { ewmMean } from "numring";
 *
 * console.log(...ewmMean([10, 14, 12, 20, 16], { span: 4 }, { seed: 4 })); // NaN NaN NaN 14 14.8
 * ```
 */
export function ewmMean<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  decay: Decay | TimedDecay,
  options?: EwmOptions<Out>,
): NoInfer<Out> {
  return computeExponential(EWM_MEAN, values, values, decay, options);
}

/**
 * The exponentially weighted variance at each sample. By default it is that of the population, as pandas'
 * `var(bias=True)`.
 *
 * ```ts
 * import { ewmVariance } from "numring";
 *
 * console.log(...ewmVariance([0, 4, 2], 0.5)); // 0 4 2
 * ```
 */
export function ewmVariance<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  decay: Decay | TimedDecay,
  options?: EwmOptions<Out> & ExponentialVarianceOptions,
): NoInfer<Out> {
  return computeExponential(EWM_VARIANCE, values, values, decay, options);
}

/**
 * The square root of `ewmVariance`.
 *
 * ```ts
 * import { ewmStdev } from "numring";
 *
 * console.log(...ewmStdev([0, 4], 0.5)); // 0 2
 * ```
 */
export function ewmStdev<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  decay: Decay | TimedDecay,
  options?: EwmOptions<Out> & ExponentialVarianceOptions,
): NoInfer<Out> {
  return computeExponential(EWM_STDEV, values, values, decay, options);
}

/**
 * The exponentially weighted covariance of the pairs so far. By default it is that of the population.
 *
 * ```ts
 * import { ewmCovariance } from "numring";
 *
 * console.log(...ewmCovariance([0, 4], [2, 0], 0.5)); // 0 -2
 * ```
 */
export function ewmCovariance<Out extends SeriesOutput = PlainArray<"float64">>(
  xs: Series,
  ys: Series,
  decay: Decay | TimedDecay,
  options?: EwmOptions<Out> & ExponentialVarianceOptions,
): NoInfer<Out> {
  return computeExponential(EWM_COVARIANCE, xs, ys, decay, options);
}

/**
 * The exponentially weighted correlation of the pairs so far, from −1 to 1. It is NaN while either side is constant.
 *
 * ```ts
 * import { ewmCorrelation } from "numring";
 *
 * console.log(...ewmCorrelation([0, 4], [2, 0], 0.5)); // NaN -1
 * ```
 */
export function ewmCorrelation<Out extends SeriesOutput = PlainArray<"float64">>(
  xs: Series,
  ys: Series,
  decay: Decay | TimedDecay,
  options?: EwmOptions<Out>,
): NoInfer<Out> {
  return computeExponential(EWM_CORRELATION, xs, ys, decay, options);
}
