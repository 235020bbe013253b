/**
 * The indicators of how fast a price moves, and of where it stands in its range.
 * @module
 */
import type { FormulaContext, Reading } from "../pure.ts";
import { ema, sma, wilder } from "./averages.ts";
import { arePresent, type Candle, checkLength, numbersOf } from "./inputs.ts";

/** A range that is at most this share of its values comes from rounding alone. */
const ROUNDING = 1e-14;

/** Wilder's relative strength index, as TA-Lib's `RSI`. It is 50 while the price has never moved. */
export function rsi(f: FormulaContext, x: Reading, n: number = 14): number {
  const change = (x ?? NaN) - f.lag(f.hold(x));
  const gain = wilder(f, Math.max(change, 0), n);
  const loss = wilder(f, Math.max(-change, 0), n);
  return gain + loss === 0 ? 50 : 100 * (gain / (gain + loss));
}

/** The change over n values, in percent, as TA-Lib's `ROC`. A change from 0 counts as 0. */
export function roc(f: FormulaContext, x: Reading, n: number = 10): number {
  x ??= NaN;
  const earlier = f.when(arePresent(x), () => f.lag(x, checkLength(n))) ?? NaN;
  return earlier === 0 ? 0 : 100 * (x / earlier - 1);
}

/** Appel's moving average convergence and divergence, as TA-Lib's `MACD`. All three start when the signal does. */
export function macd(
  f: FormulaContext,
  x: Reading,
  fast: number = 12,
  slow: number = 26,
  smoothing: number = 9,
): { line: number; signal: number; histogram: number } {
  if (slow < fast) return macd(f, x, slow, fast, smoothing);
  // The fast average starts late, so that both have their first value in the same row.
  const line = f.when(arePresent(x ?? NaN), () => ema(f, f.index < slow - fast ? NaN : x, fast) - ema(f, x, slow)) ??
    NaN;
  const signal = ema(f, line, smoothing);
  return { line: arePresent(signal) ? line : NaN, signal, histogram: line - signal };
}

/** Where a value stands between the lowest low and the highest high of n rows, from 0 to 100. With no range it is 0. */
function placeInRange(f: FormulaContext, high: number, low: number, value: number, n: number): number {
  const lowest = f.rollingMin(low, n);
  const highest = f.rollingMax(high, n);
  const range = highest - lowest;
  return range <= ROUNDING * (Math.abs(highest) + Math.abs(lowest)) ? 0 : 100 * (value - lowest) / range;
}

/** Both lines start when the slower does. */
function withSignal(f: FormulaContext, k: number, smoothing: number): { k: number; d: number } {
  const d = sma(f, k, smoothing);
  return { k: arePresent(d) ? k : NaN, d };
}

/** Lane's slow stochastic, as TA-Lib's `STOCH` with plain means. A window with no range counts as 0. */
export function stochastic(
  f: FormulaContext,
  bar: Pick<Candle, "high" | "low" | "close">,
  n: number = 14,
  smoothing: number = 3,
): { k: number; d: number } {
  const { high, low, close } = numbersOf(bar);
  const k = f.when(arePresent(high, low, close), () => f.rollingMean(placeInRange(f, high, low, close, n), smoothing));
  return withSignal(f, k ?? NaN, smoothing);
}

/**
 * Chande and Kroll's stochastic of an RSI of n, over `lookback` rows, as TA-Lib's `STOCHRSI`. `k` is not smoothed, and
 * `d` is its mean. A window with no range counts as 0.
 */
export function stochasticRsi(
  f: FormulaContext,
  x: Reading,
  n: number = 14,
  lookback: number = 14,
  smoothing: number = 3,
): { k: number; d: number } {
  const strength = rsi(f, x, n);
  const k = f.when(arePresent(strength), () => placeInRange(f, strength, strength, strength, lookback));
  return withSignal(f, k ?? NaN, smoothing);
}

/** Williams' %R, from −100 to 0, as TA-Lib's `WILLR`. A window with no range counts as 0. */
export function williamsR(f: FormulaContext, bar: Pick<Candle, "high" | "low" | "close">, n: number = 14): number {
  const { high, low, close } = numbersOf(bar);
  // It is the place in the range, seen from the top.
  return 0 - (f.when(arePresent(high, low, close), () => placeInRange(f, -low, -high, -close, n)) ?? NaN);
}

/** Lambert's commodity channel index, as TA-Lib's `CCI`. A window that has not moved counts as 0. */
export function cci(f: FormulaContext, bar: Pick<Candle, "high" | "low" | "close">, n: number = 20): number {
  const { high, low, close } = numbersOf(bar);
  return f.when(arePresent(high, low, close), () => {
    const price = (high + low + close) / 3;
    const mean = f.rollingMean(price, n);
    const deviation = f.rollingApply(
      price,
      n,
      (prices) => prices.reduce((sum, each) => sum + Math.abs(each - mean), 0) / n,
    );
    return deviation <= ROUNDING * Math.abs(mean) ? 0 : (price - mean) / (0.015 * deviation);
  }) ?? NaN;
}
