/**
 * The rolling figures that come from the order of the samples.
 * @module
 */
import type { QuantileOptions } from "../common/checks/statistics_options.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { MAD, MEDIAN, QUANTILE, RANK } from "../figures/catalogue.ts";
import type { Series, SeriesOutput } from "./arguments.ts";
import { computeRolling } from "./compute.ts";
import type { RollingOptions } from "./options.ts";
import type { RollingWindow } from "./window.ts";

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
  return computeRolling(MEDIAN, values, values, window, options);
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
  return computeRolling(QUANTILE, values, values, window, options, { q });
}

/**
 * The median of the distances of each window's samples from its median, unscaled. It is NaN if that median is infinite.
 *
 * ```ts
 * import { rollingMad } from "numring";
 *
 * console.log(...rollingMad([1, 2, 4, 7, 50, 11], 5)); // NaN NaN NaN NaN 3 4
 * ```
 */
export function rollingMad<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  return computeRolling(MAD, values, values, window, options);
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
  options?: Omit<RollingOptions<Out>, "center" | "closed">,
): NoInfer<Out> {
  return computeRolling(RANK, values, values, window, options);
}
