/**
 * The indicators of how widely a price swings, and the bands that follow from that.
 * @module
 */
import type { FormulaContext, FormulaInput } from "../pure.ts";
import { emaOf, wilderOf } from "./averages.ts";
import {
  arePresent,
  barOf,
  checkLength,
  HIGH_LOW,
  HIGH_LOW_CLOSE,
  inputOf,
  numberOf,
  OF_POPULATION,
} from "./inputs.ts";

/** Three lines, with the price usually between the outer two. */
export interface Bands {
  /** The lowest line. */
  lower: number;
  /** The line half way between the others. */
  middle: number;
  /** The highest line. */
  upper: number;
}

function bandsAround(middle: number, width: number): Bands {
  return { lower: middle - width, middle, upper: middle + width };
}

/** Wilder's true range, which reaches to the close before, as TA-Lib's `TRANGE`. The first bar has none. */
export function trueRange(f: FormulaContext, bar: Record<"high" | "low" | "close", FormulaInput>): number {
  const { high, low, close } = barOf("trueRange", f, bar, HIGH_LOW_CLOSE);
  return trueRangeOf(f, high, low, close);
}

/** `trueRange` of prices that have been checked. */
export function trueRangeOf(f: FormulaContext, high: number, low: number, close: number): number {
  const previousClose = f.when(arePresent(high, low, close), () => f.lag(close)) ?? NaN;
  return Math.max(high, previousClose) - Math.min(low, previousClose);
}

/** Wilder's average true range, as TA-Lib's `ATR`. */
export function atr(f: FormulaContext, bar: Record<"high" | "low" | "close", FormulaInput>, n: number = 14): number {
  const { high, low, close } = barOf("atr", f, bar, HIGH_LOW_CLOSE);
  return wilderOf(f, trueRangeOf(f, high, low, close), n);
}

/** Bollinger's bands, so many deviations of the population from the mean, as TA-Lib's `BBANDS`. */
export function bollingerBands(f: FormulaContext, x: FormulaInput, n: number = 20, deviations: number = 2): Bands {
  const value = inputOf("bollingerBands", f, x);
  deviations = numberOf("bollingerBands", "deviations", deviations);
  return f.when(
    arePresent(value),
    () => bandsAround(f.rollingMean(value, n), deviations * f.rollingStdev(value, n, OF_POPULATION)),
  ) ?? bandsAround(NaN, NaN);
}

/** Keltner's channels, so many average true ranges from an exponential mean of the typical price, as TA-Lib's `KC`. */
export function keltnerChannels(
  f: FormulaContext,
  bar: Record<"high" | "low" | "close", FormulaInput>,
  n: number = 20,
  multiplier: number = 2,
  atrLength: number = 10,
): Bands {
  const { high, low, close } = barOf("keltnerChannels", f, bar, HIGH_LOW_CLOSE);
  multiplier = numberOf("keltnerChannels", "multiplier", multiplier);
  return f.when(arePresent(high, low, close), () => {
    // The average that needs fewer bars starts late, so that both have their first value in the same row.
    const first = Math.max(checkLength(n) - 1, checkLength(atrLength));
    const middle = emaOf(f, f.index > first - n ? (high + low + close) / 3 : NaN, n);
    const range = trueRangeOf(f, high, low, close);
    return bandsAround(middle, multiplier * wilderOf(f, f.index > first - atrLength ? range : NaN, atrLength));
  }) ?? bandsAround(NaN, NaN);
}

/** Donchian's channels, at the lowest low and the highest high of n bars with this one, as TA-Lib's `DONCHIAN`. */
export function donchianChannels(f: FormulaContext, bar: Record<"high" | "low", FormulaInput>, n: number = 20): Bands {
  const { high, low } = barOf("donchianChannels", f, bar, HIGH_LOW);
  return f.when(arePresent(high, low), () => {
    const lower = f.rollingMin(low, n);
    const upper = f.rollingMax(high, n);
    return { lower, middle: (lower + upper) / 2, upper };
  }) ?? bandsAround(NaN, NaN);
}
