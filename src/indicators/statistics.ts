/**
 * The indicators that compare a value with its own past, or with another.
 * @module
 */
import type { FormulaContext, Reading } from "../pure.ts";
import { arePresent, OF_POPULATION } from "./inputs.ts";

/** How many deviations of the population a value lies above the mean of the last n. It is NaN if those have not moved. */
export function zScore(f: FormulaContext, x: Reading, n: number): number {
  x ??= NaN;
  return f.when(arePresent(x), () => (x - f.rollingMean(x, n)) / f.rollingStdev(x, n, OF_POPULATION)) ?? NaN;
}

/** The share that is lost since the highest value so far. */
export function drawdown(f: FormulaContext, x: Reading): number {
  x ??= NaN;
  return f.when(arePresent(x), () => 1 - x / f.rollingMax(x, Infinity)) ?? NaN;
}

/**
 * The slope of the last n returns of a price on those of a benchmark, as TA-Lib's `BETA` with its arguments swapped. It
 * is NaN if the benchmark has not moved, where TA-Lib gives 0.
 */
export function beta(f: FormulaContext, price: Reading, benchmark: Reading, n: number): number {
  price ??= NaN;
  benchmark ??= NaN;
  return f.when(
    arePresent(price, benchmark),
    () => f.rollingSlope(benchmark / f.lag(benchmark) - 1, price / f.lag(price) - 1, n),
  ) ?? NaN;
}

/** Whether x is above y, and in the row before was not, as Pine Script's `ta.crossover`. */
export function crossesAbove(f: FormulaContext, x: Reading, y: Reading): boolean {
  x ??= NaN;
  y ??= NaN;
  return f.when(arePresent(x, y), () => f.lag(x) <= f.lag(y) && x > y) ?? false;
}

/** Whether x is below y, and in the row before was not, as Pine Script's `ta.crossunder`. */
export function crossesBelow(f: FormulaContext, x: Reading, y: Reading): boolean {
  return crossesAbove(f, y, x);
}
