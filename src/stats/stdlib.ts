/**
 * Drop-in replacements for three of stdlib's accumulators. Like those, they take any value without a check, and
 * throw a `TypeError` or `RangeError` where those do.
 * @module
 */
import { CREATE } from "../common/checks/actions.ts";
import { checkSetting, complaint, FRACTION, ownerNamed, refuseOptions } from "../common/checks/arguments.ts";
import { FLOAT64_TYPE } from "../common/dtypes.ts";
import { DataTypeError } from "../common/errors.ts";
import { BareMean } from "../kernels/arithmetic/exponential.ts";
import type { Ring } from "../ring/ring.ts";
import { createRing } from "../ring/sample_buffer.ts";
import { SteadySumWindow } from "../windows/steady_sum_window.ts";
import { SummaryWindow } from "../windows/summary_window.ts";
import { summarise, type Summary } from "./summary.ts";

/** With a value it updates and gives the result. Without one it gives the current result, or `Empty`. */
export interface Accumulator<Result, Empty> {
  /** Takes in a value. */
  (value: number): Result;
  /** Gives the current result. */
  (value?: number): Result | Empty;
}

function ringFor(name: string, window: number): Ring {
  const owner = ownerNamed(name);
  if (!Number.isInteger(window) || window < 1) {
    throw complaint(DataTypeError, owner, CREATE, "window must be a positive integer", window);
  }
  return createRing(owner, FLOAT64_TYPE, window, "auto");
}

/**
 * `@stdlib/stats-incr-msum`, without the drift.
 *
 * ```ts
 * import { incrmsum } from "numring";
 *
 * const sum = incrmsum(2);
 * console.log(sum(), sum(1e17), sum(1), sum(1)); // null 100000000000000000 100000000000000000 2
 * ```
 */
export function incrmsum(window: number): Accumulator<number, null> {
  if (arguments.length > 1) refuseOptions("incrmsum", arguments[1]);
  const totals = new SteadySumWindow(ringFor("incrmsum", window));
  return function accumulator(value?: number): number | null {
    if (arguments.length === 0) return totals.ring.length === 0 ? null : totals.sum();
    totals.append(+value!);
    // The unary plus keeps this from being a tail call, which is slower on Bun.
    return +totals.sum();
  } as Accumulator<number, null>;
}

/** `@stdlib/stats-incr-msummary`, without the drift. Every call gives the same object, empty until the first value. */
export function incrmsummary(window: number): Accumulator<Summary, Partial<Summary>> {
  if (arguments.length > 1) refuseOptions("incrmsummary", arguments[1]);
  const figures = new SummaryWindow(new SteadySumWindow(ringFor("incrmsummary", window)));
  const summary = {} as Summary;
  return function accumulator(value?: number): Summary {
    if (arguments.length === 0) return summary;
    figures.append(+value!);
    return summarise(figures, summary, 1);
  };
}

/** `@stdlib/stats-incr-ewmean`. */
export function increwmean(alpha: number): Accumulator<number, null> {
  if (arguments.length > 1) refuseOptions("increwmean", arguments[1]);
  const owner = ownerNamed("increwmean");
  if (typeof alpha !== "number" || !(alpha >= 0)) {
    throw complaint(DataTypeError, owner, CREATE, "alpha must be a non-negative number", alpha);
  }
  const average = new BareMean(checkSetting(owner, CREATE, "alpha", alpha, FRACTION));
  return function accumulator(value?: number): number | null {
    if (arguments.length === 0) return average.isEmpty ? null : average.mean;
    average.take(+value!);
    return average.mean;
  } as Accumulator<number, null>;
}
