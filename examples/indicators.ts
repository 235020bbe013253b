// Technical indicators as small functions of a formula's `f`. Copy the ones that you need. Where TA-Lib has an
// indicator, these give its values. Run it with `deno run examples/indicators.ts`.
import { Formula, type FormulaContext } from "numring";

export interface Candle {
  high: number;
  low: number;
  close: number;
  volume: number;
}

export function sma(f: FormulaContext, x: number, n: number): number {
  return f.rollingMean(x, n);
}

/** It starts from the plain mean of the first n values. An input that starts with NaN is fine. */
export function ema(f: FormulaContext, x: number, n: number): number {
  return f.ewmMean(x, { span: n }, { seed: n, nan: "skip" });
}

/** Wilder's smoothing, which the RSI and the ATR use. */
export function wilder(f: FormulaContext, x: number, n: number): number {
  return f.ewmMean(x, 1 / n, { seed: n, nan: "skip" });
}

/** The newest value weighs n, and the oldest 1. */
export function wma(f: FormulaContext, x: number, n: number): number {
  return f.rollingWeightedMean(x, Array.from({ length: n }, (_, place) => place + 1));
}

export function macd(f: FormulaContext, x: number, fast = 12, slow = 26, smoothing = 9) {
  // TA-Lib starts the fast average late, so that both have their first value at the same bar.
  const line = ema(f, f.index < slow - fast ? NaN : x, fast) - ema(f, x, slow);
  const signal = ema(f, line, smoothing);
  return { line, signal, histogram: line - signal };
}

export function bollingerBands(f: FormulaContext, x: number, n = 20, deviations = 2) {
  const middle = f.rollingMean(x, n);
  const width = deviations * f.rollingStdev(x, n, { ddof: 0 });
  return { lower: middle - width, middle, upper: middle + width };
}

/** It is NaN while the price has never moved, where TA-Lib gives 0. */
export function rsi(f: FormulaContext, x: number, n = 14): number {
  const change = x - f.lag(x);
  const gain = wilder(f, Math.max(change, 0), n);
  const loss = wilder(f, Math.max(-change, 0), n);
  return 100 * gain / (gain + loss);
}

export function atr(f: FormulaContext, { high, low, close }: Candle, n = 14): number {
  const previousClose = f.lag(close);
  return wilder(f, Math.max(high, previousClose) - Math.min(low, previousClose), n);
}

/** The slow stochastic. As in TA-Lib, a window with no range counts as 0. */
export function stochastic(f: FormulaContext, { high, low, close }: Candle, n = 14, smoothing = 3) {
  const lowest = f.rollingMin(low, n);
  const range = f.rollingMax(high, n) - lowest;
  const k = f.rollingMean(range === 0 ? 0 : 100 * (close - lowest) / range, smoothing);
  return { k, d: f.rollingMean(k, smoothing) };
}

/** It looks at this bar and the n before it. */
export function aroon(f: FormulaContext, { high, low }: Candle, n = 14) {
  const sinceHighest = f.index - f.rollingArgmax(high, n + 1, { ties: "newest" });
  const sinceLowest = f.index - f.rollingArgmin(low, n + 1, { ties: "newest" });
  return { up: 100 * (n - sinceHighest) / n, down: 100 * (n - sinceLowest) / n };
}

/** On-balance volume. The first bar counts as a rise. */
export function obv(f: FormulaContext, { close, volume }: Candle): number {
  const change = close - f.lag(close);
  const direction = f.index === 0 ? 1 : Math.sign(change);
  return f.carry(0, (total) => total + direction * volume);
}

/** The mean of the typical prices of the last n bars, weighted by their volumes. */
export function vwap(f: FormulaContext, { high, low, close, volume }: Candle, n: number): number {
  return f.rollingSum((high + low + close) / 3 * volume, n) / f.rollingSum(volume, n);
}

/** It is NaN for a window in which the value has not moved. */
export function zScore(f: FormulaContext, x: number, n: number): number {
  return (x - f.rollingMean(x, n)) / f.rollingStdev(x, n, { ddof: 0 });
}

/** How far the returns of a price move with those of a benchmark. */
export function beta(f: FormulaContext, price: number, benchmark: number, n: number): number {
  return f.rollingSlope(benchmark / f.lag(benchmark) - 1, price / f.lag(price) - 1, n);
}

/** The share that is lost since the highest value so far. */
export function drawdown(f: FormulaContext, x: number): number {
  return 1 - x / f.carry(-Infinity, (peak) => Math.max(peak, x));
}

if (import.meta.main) {
  const candleAt = (close: number): Candle => ({ high: close + 1, low: close - 2, close, volume: 1000 });
  const signals = new Formula((bar: Candle, f) => ({ rsi: rsi(f, bar.close), atr: atr(f, bar) }));
  const history = signals.extend(Array.from({ length: 40 }, (_, bar) => candleAt(100 + bar + 3 * (bar % 3))));
  console.log("The last bar of the backtest:", history.at(-1));
  console.log("A new bar opens:", signals.append(candleAt(141)));
  console.log("Its price falls:", signals.replaceLast(candleAt(132)));
}
