/**
 * The moving averages.
 * @module
 */
import type { FormulaContext, Reading } from "../pure.ts";
import { arePresent, checkLength, onceForEachLength } from "./inputs.ts";

const seededBy = /* @__PURE__ */ onceForEachLength((n) => ({ seed: n, nan: "skip" as const }));
const risingWeights = /* @__PURE__ */ onceForEachLength((n) => Array.from({ length: n }, (_, place) => place + 1));

/** The shares of the new value in the quickest and the slowest of Kaufman's averages, whose spans are 2 and 30. */
const FASTEST = 2 / 3;
const SLOWEST = 2 / 31;

/** The mean of the last n values, as TA-Lib's `SMA`. */
export function sma(f: FormulaContext, x: Reading, n: number): number {
  x ??= NaN;
  return f.when(arePresent(x), () => f.rollingMean(x, n)) ?? NaN;
}

/** The exponential mean with a span of n, which starts from the plain mean of the first n values, as TA-Lib's `EMA`. */
export function ema(f: FormulaContext, x: Reading, n: number): number {
  const mean = f.ewmMean(x, 2 / (n + 1), seededBy(n));
  return arePresent(x ?? NaN) ? mean : NaN;
}

/** Wilder's smoothing, in which each new value has a share of 1 / n, as TA-Lib's `RMA`. */
export function wilder(f: FormulaContext, x: Reading, n: number): number {
  const mean = f.ewmMean(x, 1 / n, seededBy(n));
  return arePresent(x ?? NaN) ? mean : NaN;
}

/** The mean in which the newest value weighs n and the oldest 1, as TA-Lib's `WMA`. */
export function wma(f: FormulaContext, x: Reading, n: number): number {
  x ??= NaN;
  return f.when(arePresent(x), () => f.rollingWeightedMean(x, risingWeights(n))) ?? NaN;
}

/** Mulloy's double exponential mean, as TA-Lib's `DEMA`. */
export function dema(f: FormulaContext, x: Reading, n: number): number {
  const once = ema(f, x, n);
  return 2 * once - ema(f, once, n);
}

/** Mulloy's triple exponential mean, as TA-Lib's `TEMA`. */
export function tema(f: FormulaContext, x: Reading, n: number): number {
  const once = ema(f, x, n);
  const twice = ema(f, once, n);
  return 3 * (once - twice) + ema(f, twice, n);
}

/** Hull's moving average, as TA-Lib's `HMA`. Half of n and its square root are rounded down. */
export function hma(f: FormulaContext, x: Reading, n: number): number {
  const half = Math.max(Math.floor(checkLength(n) / 2), 1);
  return wma(f, 2 * wma(f, x, half) - wma(f, x, n), Math.floor(Math.sqrt(n)));
}

/** Kaufman's adaptive mean, which is quicker the straighter the last n moves were, as TA-Lib's `KAMA`. */
export function kama(f: FormulaContext, x: Reading, n: number = 10): number {
  x ??= NaN;
  return f.when(arePresent(x), () => {
    const previous = f.lag(x);
    const path = f.rollingSum(Math.abs(x - previous), checkLength(n));
    const distance = Math.abs(x - f.lag(x, n));
    const efficiency = path <= distance ? 1 : distance / path;
    const root = SLOWEST + efficiency * (FASTEST - SLOWEST);
    return f.when(f.index >= n, () => f.carry(previous, (mean) => mean + root * root * (x - mean)));
  }) ?? NaN;
}
