/**
 * The rolling extremes, and where they lie.
 * @module
 */
import type { PlainArray } from "../common/dtypes.ts";
import type { TieOptions } from "../common/statistics_options.ts";
import { PURE_EXTREMES } from "../kernels/pure/series/extremes.ts";
import { ARGMAX_FIGURE, ARGMIN_FIGURE, MAX_FIGURE, MIN_FIGURE } from "../kernels/series_contract.ts";
import type { Series, SeriesOutput } from "./arguments.ts";
import { computeRolling, type Rolling } from "./compute.ts";
import type { RollingOptions, RollingWindow } from "./window.ts";

const EXTREMES = { pure: PURE_EXTREMES };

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
  const rolling: Rolling = { name: "rollingMin", figure: MIN_FIGURE, kernel: EXTREMES };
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
  const rolling: Rolling = { name: "rollingMax", figure: MAX_FIGURE, kernel: EXTREMES };
  return computeRolling(rolling, [values], window, options);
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
  const rolling: Rolling = { name: "rollingArgmin", figure: ARGMIN_FIGURE, kernel: EXTREMES, own: "ties" };
  return computeRolling(rolling, [values], window, options);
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
  const rolling: Rolling = { name: "rollingArgmax", figure: ARGMAX_FIGURE, kernel: EXTREMES, own: "ties" };
  return computeRolling(rolling, [values], window, options);
}
