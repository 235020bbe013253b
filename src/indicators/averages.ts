/**
 * The moving averages.
 * @module
 */
import type { FormulaContext, FormulaInput } from "../pure.ts";
import { arePresent, checkLength, inputOf, onceForEachLength } from "./inputs.ts";

const seededBy = /* @__PURE__ */ onceForEachLength((n) => ({ seed: n, nan: "skip" as const }));
const risingWeights = /* @__PURE__ */ onceForEachLength((n) => Array.from({ length: n }, (_, place) => place + 1));

/** The shares of the new value in the quickest and the slowest of Kaufman's averages, whose spans are 2 and 30. */
const FASTEST = 2 / 3;
const SLOWEST = 2 / 31;

/** The mean of the last n values, as TA-Lib's `SMA`. */
export function sma(f: FormulaContext, x: FormulaInput, n: number): number {
  const value = inputOf("sma", f, x);
  return f.when(arePresent(value), () => f.rollingMean(value, n)) ?? NaN;
}

/** The exponential mean with a span of n, which starts from the plain mean of the first n values, as TA-Lib's `EMA`. */
export function ema(f: FormulaContext, x: FormulaInput, n: number): number {
  return emaOf(f, inputOf("ema", f, x), n);
}

/** `ema` of a value that has been checked. */
export function emaOf(f: FormulaContext, value: number, n: number): number {
  const options = seededBy(n);
  const mean = f.ewmMean(value, 2 / (n + 1), options);
  return value === value ? mean : NaN;
}

/** Wilder's smoothing, in which each new value has a share of 1 / n, as TA-Lib's `RMA`. */
export function wilder(f: FormulaContext, x: FormulaInput, n: number): number {
  return wilderOf(f, inputOf("wilder", f, x), n);
}

/** `wilder` of a value that has been checked. */
export function wilderOf(f: FormulaContext, value: number, n: number): number {
  const options = seededBy(n);
  const mean = f.ewmMean(value, 1 / n, options);
  return value === value ? mean : NaN;
}

/** The mean in which the newest value weighs n and the oldest 1, as TA-Lib's `WMA`. */
export function wma(f: FormulaContext, x: FormulaInput, n: number): number {
  const value = inputOf("wma", f, x);
  return f.when(arePresent(value), () => f.rollingWeightedMean(value, risingWeights(n))) ?? NaN;
}

/** Mulloy's double exponential mean, as TA-Lib's `DEMA`. */
export function dema(f: FormulaContext, x: FormulaInput, n: number): number {
  const value = inputOf("dema", f, x);
  const once = emaOf(f, value, n);
  return 2 * once - emaOf(f, once, n);
}

/** Mulloy's triple exponential mean, as TA-Lib's `TEMA`. */
export function tema(f: FormulaContext, x: FormulaInput, n: number): number {
  const value = inputOf("tema", f, x);
  const once = emaOf(f, value, n);
  const twice = emaOf(f, once, n);
  return 3 * (once - twice) + emaOf(f, twice, n);
}

/** Hull's moving average, as TA-Lib's `HMA`. Half of n and its square root are rounded down. */
export function hma(f: FormulaContext, x: FormulaInput, n: number): number {
  const value = inputOf("hma", f, x);
  const half = Math.max(Math.floor(checkLength(n) / 2), 1);
  return wma(f, 2 * wma(f, value, half) - wma(f, value, n), Math.floor(Math.sqrt(n)));
}

/** Kaufman's adaptive mean, which is quicker the straighter the last n moves were, as TA-Lib's `KAMA`. */
export function kama(f: FormulaContext, x: FormulaInput, n: number = 10): number {
  const value = inputOf("kama", f, x);
  return f.when(arePresent(value), () => {
    const previous = f.lag(value);
    const path = f.rollingSum(Math.abs(value - previous), checkLength(n));
    const distance = Math.abs(value - f.lag(value, n));
    const efficiency = path <= distance ? 1 : distance / path;
    const root = SLOWEST + efficiency * (FASTEST - SLOWEST);
    return f.when(f.index >= n, () => f.carry(previous, (mean) => mean + root * root * (value - mean)));
  }) ?? NaN;
}
