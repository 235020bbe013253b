/**
 * The indicators that compare a value with its own past, or with another.
 * @module
 */
import type { FormulaContext, FormulaInput } from "../pure.ts";
import { arePresent, inputOf, numberOf, OF_POPULATION } from "./inputs.ts";

/** How many deviations of the population a value lies above the mean of the last n. It is NaN if those have not moved. */
export function zScore(f: FormulaContext, x: FormulaInput, n: number): number {
  const value = inputOf("zScore", f, x);
  return f.when(arePresent(value), () => (value - f.rollingMean(value, n)) / f.rollingStdev(value, n, OF_POPULATION)) ??
    NaN;
}

/** The share that is lost since the highest value so far. */
export function drawdown(f: FormulaContext, x: FormulaInput): number {
  const value = inputOf("drawdown", f, x);
  return f.when(arePresent(value), () => 1 - value / f.rollingMax(value, Infinity)) ?? NaN;
}

/**
 * The slope of the last n returns of a price on those of a benchmark, as TA-Lib's `BETA` with its arguments swapped. It
 * is NaN if the benchmark has not moved, where TA-Lib gives 0.
 */
export function beta(f: FormulaContext, price: FormulaInput, benchmark: FormulaInput, n: number): number {
  const own = inputOf("beta", f, price, "price");
  const other = numberOf("beta", "benchmark", benchmark);
  return f.when(
    arePresent(own, other),
    () => f.rollingSlope(other / f.lag(other) - 1, own / f.lag(own) - 1, n),
  ) ?? NaN;
}

/** Whether x is above y, and in the row before was not, as Pine Script's `ta.crossover`. */
export function crossesAbove(f: FormulaContext, x: FormulaInput, y: FormulaInput): boolean {
  return hasOvertaken(f, inputOf("crossesAbove", f, x), numberOf("crossesAbove", "y", y));
}

/** Whether x is below y, and in the row before was not, as Pine Script's `ta.crossunder`. */
export function crossesBelow(f: FormulaContext, x: FormulaInput, y: FormulaInput): boolean {
  const value = inputOf("crossesBelow", f, x);
  return hasOvertaken(f, numberOf("crossesBelow", "y", y), value);
}

function hasOvertaken(f: FormulaContext, x: number, y: number): boolean {
  return f.when(arePresent(x, y), () => f.lag(x) <= f.lag(y) && x > y) ?? false;
}
