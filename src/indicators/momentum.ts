/**
 * The indicators of how fast a price moves, and of where it stands in its range.
 * @module
 */
import type { FormulaContext, FormulaInput } from "../pure.ts";
import { emaOf, sma, wilderOf } from "./averages.ts";
import { arePresent, barOf, checkLength, FADED, HIGH_LOW_CLOSE, inputOf } from "./inputs.ts";

/** A range that is at most this share of its values comes from rounding alone. */
const ROUNDING = 1e-14;

/** Stands for the strength of a price whose moves have left no trace. No strength is negative. */
const NO_MOVES = -1;
const NEUTRAL = 50;

function strengthOf(f: FormulaContext, price: number, n: number): number {
  const change = price - f.lag(f.hold(price));
  const gain = wilderOf(f, Math.max(change, 0), n);
  const loss = wilderOf(f, Math.max(-change, 0), n);
  const hasNoMoves = gain + loss === 0 || (change === 0 && gain + loss < FADED);
  return hasNoMoves ? NO_MOVES : 100 * (gain / (gain + loss));
}

/**
 * Wilder's relative strength index, as TA-Lib's `RSI`. It is 50 while the price has never moved. It keeps its value
 * while the price is flat, until float64 can hold no trace of the moves, and is then 50 again. At a length of 14, that
 * takes about 9,000 rows.
 */
export function rsi(f: FormulaContext, x: FormulaInput, n: number = 14): number {
  const strength = strengthOf(f, inputOf("rsi", f, x), n);
  return strength === NO_MOVES ? NEUTRAL : strength;
}

/** The change over n values, in percent, as TA-Lib's `ROC`. A change from 0 counts as 0. */
export function roc(f: FormulaContext, x: FormulaInput, n: number = 10): number {
  const value = inputOf("roc", f, x);
  const earlier = f.when(arePresent(value), () => f.lag(value, checkLength(n))) ?? NaN;
  return earlier === 0 ? 0 : 100 * (value / earlier - 1);
}

/** Appel's moving average convergence and divergence, as TA-Lib's `MACD`. All three start when the signal does. */
export function macd(
  f: FormulaContext,
  x: FormulaInput,
  fast: number = 12,
  slow: number = 26,
  smoothing: number = 9,
): { line: number; signal: number; histogram: number } {
  const value = inputOf("macd", f, x);
  if (checkLength(slow) < checkLength(fast)) return macd(f, value, slow, fast, smoothing);
  // The fast average starts late, so that both have their first value in the same row.
  const line = f.when(arePresent(value), () => {
    const fastMean = emaOf(f, f.index < slow - fast ? NaN : value, fast);
    return fastMean - emaOf(f, value, slow);
  }) ?? NaN;
  const signal = emaOf(f, line, smoothing);
  return { line: arePresent(signal) ? line : NaN, signal, histogram: line - signal };
}

/** Where a value stands between the lowest low and the highest high of n rows, from 0 to 100. With no range it is 0. */
function placeInRange(f: FormulaContext, high: number, low: number, value: number, n: number): number {
  const lowest = f.rollingMin(low, n);
  const highest = f.rollingMax(high, n);
  const range = highest - lowest;
  return range <= ROUNDING * (Math.abs(highest) + Math.abs(lowest)) ? 0 : 100 * (value - lowest) / range;
}

/** The sum of the distances of some prices from their mean. */
function distanceOf(prices: Float64Array, mean: number): number {
  let sum = 0;
  for (let place = 0; place < prices.length; place++) sum += Math.abs(prices[place] - mean);
  return sum;
}

/** Both lines start when the slower does. */
function withSignal(f: FormulaContext, k: number, smoothing: number): { k: number; d: number } {
  const d = sma(f, k, smoothing);
  return { k: arePresent(d) ? k : NaN, d };
}

/** Lane's slow stochastic, as TA-Lib's `STOCH` with plain means. A window with no range counts as 0. */
export function stochastic(
  f: FormulaContext,
  bar: Record<"high" | "low" | "close", FormulaInput>,
  n: number = 14,
  smoothing: number = 3,
): { k: number; d: number } {
  const { high, low, close } = barOf("stochastic", f, bar, HIGH_LOW_CLOSE);
  const k = f.when(arePresent(high, low, close), () => f.rollingMean(placeInRange(f, high, low, close, n), smoothing));
  return withSignal(f, k ?? NaN, smoothing);
}

/**
 * Chande and Kroll's stochastic of an RSI of n, over `lookback` rows, as TA-Lib's `STOCHRSI`. `k` is not smoothed, and
 * `d` is its mean. A window with no range counts as 0.
 */
export function stochasticRsi(
  f: FormulaContext,
  x: FormulaInput,
  n: number = 14,
  lookback: number = 14,
  smoothing: number = 3,
): { k: number; d: number } {
  const strength = strengthOf(f, inputOf("stochasticRsi", f, x), n);
  const level = strength === NO_MOVES ? NEUTRAL : strength;
  const k = f.when(arePresent(level), () => {
    const place = placeInRange(f, level, level, level, lookback);
    // The RSI's step to 50 after a long flat run is no move of the price. At a length of 1, any flat row gives 50.
    return strength === NO_MOVES && n > 1 && arePresent(place) ? 0 : place;
  });
  return withSignal(f, k ?? NaN, smoothing);
}

/** Williams' %R, from −100 to 0, as TA-Lib's `WILLR`. A window with no range counts as 0. */
export function williamsR(
  f: FormulaContext,
  bar: Record<"high" | "low" | "close", FormulaInput>,
  n: number = 14,
): number {
  const { high, low, close } = barOf("williamsR", f, bar, HIGH_LOW_CLOSE);
  // It is the place in the range, seen from the top.
  return 0 - (f.when(arePresent(high, low, close), () => placeInRange(f, -low, -high, -close, n)) ?? NaN);
}

/** Lambert's commodity channel index, as TA-Lib's `CCI`. A window that has not moved counts as 0. */
export function cci(f: FormulaContext, bar: Record<"high" | "low" | "close", FormulaInput>, n: number = 20): number {
  const { high, low, close } = barOf("cci", f, bar, HIGH_LOW_CLOSE);
  return f.when(arePresent(high, low, close), () => {
    const price = (high + low + close) / 3;
    const mean = f.rollingMean(price, n);
    const deviation = f.rollingApply(price, n, (prices) => distanceOf(prices, mean) / n);
    return deviation <= ROUNDING * Math.abs(mean) ? 0 : (price - mean) / (0.015 * deviation);
  }) ?? NaN;
}
