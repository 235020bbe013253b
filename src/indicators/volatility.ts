/**
 * The indicators of how widely a price swings, and the bands that follow from that.
 * @module
 */
import type { FormulaContext, Reading } from "../pure.ts";
import { ema, wilder } from "./averages.ts";
import { arePresent, type Candle, checkLength, numbersOf, OF_POPULATION } from "./inputs.ts";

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
export function trueRange(f: FormulaContext, bar: Pick<Candle, "high" | "low" | "close">): number {
  const { high, low, close } = numbersOf(bar);
  const previousClose = f.when(arePresent(high, low, close), () => f.lag(close)) ?? NaN;
  return Math.max(high, previousClose) - Math.min(low, previousClose);
}

/** Wilder's average true range, as TA-Lib's `ATR`. */
export function atr(f: FormulaContext, bar: Pick<Candle, "high" | "low" | "close">, n: number = 14): number {
  return wilder(f, trueRange(f, bar), n);
}

/** Bollinger's bands, so many deviations of the population from the mean, as TA-Lib's `BBANDS`. */
export function bollingerBands(f: FormulaContext, x: Reading, n: number = 20, deviations: number = 2): Bands {
  return f.when(
    arePresent(x ?? NaN),
    () => bandsAround(f.rollingMean(x, n), deviations * f.rollingStdev(x, n, OF_POPULATION)),
  ) ?? bandsAround(NaN, NaN);
}

/** Keltner's channels, so many average true ranges from an exponential mean of the typical price, as TA-Lib's `KC`. */
export function keltnerChannels(
  f: FormulaContext,
  bar: Pick<Candle, "high" | "low" | "close">,
  n: number = 20,
  multiplier: number = 2,
  atrLength: number = 10,
): Bands {
  const { high, low, close } = numbersOf(bar);
  return f.when(arePresent(high, low, close), () => {
    // The average that needs fewer bars starts late, so that both have their first value in the same row.
    const first = Math.max(checkLength(n) - 1, atrLength);
    const middle = ema(f, f.index > first - n ? (high + low + close) / 3 : NaN, n);
    const range = trueRange(f, bar);
    return bandsAround(middle, multiplier * wilder(f, f.index > first - atrLength ? range : NaN, atrLength));
  }) ?? bandsAround(NaN, NaN);
}

/** Donchian's channels, at the lowest low and the highest high of n bars with this one, as TA-Lib's `DONCHIAN`. */
export function donchianChannels(f: FormulaContext, bar: Pick<Candle, "high" | "low">, n: number = 20): Bands {
  const { high, low } = numbersOf(bar);
  return f.when(arePresent(high, low), () => {
    const lower = f.rollingMin(low, n);
    const upper = f.rollingMax(high, n);
    return { lower, middle: (lower + upper) / 2, upper };
  }) ?? bandsAround(NaN, NaN);
}
