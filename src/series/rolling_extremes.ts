/**
 * The rolling extremes, and where they lie.
 * @module
 */
import type { TieOptions } from "../common/checks/statistics_options.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { ARGMAX, ARGMIN, MAX, MIN } from "../figures/catalogue.ts";
import type { Series, SeriesOutput } from "./arguments.ts";
import { computeRolling } from "./compute.ts";
import { computeIndexes } from "./indexes.ts";
import type { RollingOptions } from "./options.ts";
import type { RollingWindow } from "./window.ts";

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
  return computeRolling(MIN, values, values, window, options);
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
  return computeRolling(MAX, values, values, window, options);
}

/**
 * The index in `values` of each window's smallest sample.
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
  options?: RollingOptions<Out> & TieOptions,
): NoInfer<Out> {
  return computeIndexes(ARGMIN, values, window, options);
}

/**
 * The index in `values` of each window's largest sample.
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
  options?: RollingOptions<Out> & TieOptions,
): NoInfer<Out> {
  return computeIndexes(ARGMAX, values, window, options);
}
