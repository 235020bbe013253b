/**
 * The indicators of whether there is a trend, and which way it goes.
 * @module
 */
import type { FormulaContext, FormulaInput } from "../pure.ts";
import { wilderOf } from "./averages.ts";
import { arePresent, barOf, checkLength, FADED, HIGH_LOW, HIGH_LOW_CLOSE, numberOf } from "./inputs.ts";
import { trueRangeOf } from "./volatility.ts";

const NEWEST_OF_TIES = /* @__PURE__ */ Object.freeze({ ties: "newest" });
// A formula need not check a frozen initial record again in every row.
const NO_STOP: Readonly<Record<"side" | "stop" | "nextStop" | "extreme" | "acceleration", number>> =
  /* @__PURE__ */ Object.freeze({ side: 0, stop: NaN, nextStop: NaN, extreme: NaN, acceleration: NaN });
const NO_BANDS: Readonly<{ isUp: boolean; lower: number; upper: number }> = /* @__PURE__ */ Object.freeze({
  isUp: true,
  lower: NaN,
  upper: NaN,
});

/** Chande's Aroon, which looks at this bar and the n before it, as TA-Lib's `AROON`. */
export function aroon(
  f: FormulaContext,
  bar: Record<"high" | "low", FormulaInput>,
  n: number = 14,
): { up: number; down: number } {
  const { high, low } = barOf("aroon", f, bar, HIGH_LOW);
  return f.when(arePresent(high, low), () => {
    // Adding 0 turns -0 into 0, which is the same price, and so must tie with it.
    const sinceHighest = f.index - f.rollingArgmax(high + 0, checkLength(n) + 1, NEWEST_OF_TIES);
    const sinceLowest = f.index - f.rollingArgmin(low + 0, n + 1, NEWEST_OF_TIES);
    return { up: 100 * (n - sinceHighest) / n, down: 100 * (n - sinceLowest) / n };
  }) ?? { up: NaN, down: NaN };
}

/** Wilder's average directional index and its two directions, as TA-Lib's `ADX`, `PLUS_DI` and `MINUS_DI`. */
export function adx(
  f: FormulaContext,
  bar: Record<"high" | "low" | "close", FormulaInput>,
  n: number = 14,
): { adx: number; plus: number; minus: number } {
  const { high, low, close } = barOf("adx", f, bar, HIGH_LOW_CLOSE);
  return f.when(arePresent(high, low, close), () => {
    const rise = high - f.lag(high);
    const fall = f.lag(low) - low;
    // The first bar counts in these means, with no movement and no range.
    const range = wilderOf(f, trueRangeOf(f, high, low, close) || 0, n);
    const up = wilderOf(f, rise > fall && rise > 0 ? rise : 0, n);
    const down = wilderOf(f, fall > rise && fall > 0 ? fall : 0, n);
    const hasFaded = rise <= 0 && fall <= 0 && up + down < FADED;
    const percentOf = (move: number): number => f.index < n ? NaN : 100 * move / range || 0;
    const plus = percentOf(hasFaded ? 0 : up);
    const minus = percentOf(hasFaded ? 0 : down);
    // A bar with neither direction counts as 0 in the first mean. Later, it leaves the index as it is.
    const spread = plus + minus === 0 && f.index < 2 * n ? 0 : 100 * Math.abs(plus - minus) / (plus + minus);
    return { adx: f.hold(wilderOf(f, spread, n)), plus, minus };
  }) ?? { adx: NaN, plus: NaN, minus: NaN };
}

/** Wilder's parabolic stop and reverse, as TA-Lib's `SAR`. Each new extreme adds `step` to its acceleration. */
export function sar(
  f: FormulaContext,
  bar: Record<"high" | "low", FormulaInput>,
  step: number = 0.02,
  maximum: number = 0.2,
): number {
  const { high, low } = barOf("sar", f, bar, HIGH_LOW);
  step = numberOf("sar", "step", step);
  maximum = numberOf("sar", "maximum", maximum);
  return f.when(arePresent(high, low), () => {
    const previousHigh = f.lag(high);
    const previousLow = f.lag(low);
    const isSecond = f.index === 1;
    // The side is 1 while the price rises, and -1 while it falls. The stop never comes within the last two bars.
    const bestOn = (side: number): number => side > 0 ? high : low;
    const keptOut = (side: number, stop: number): number =>
      side > 0
        ? Math.min(stop, low, isSecond ? low : previousLow)
        : Math.max(stop, high, isSecond ? high : previousHigh);
    const start = (side: number, nextStop: number) => (
      { side, stop: NaN, nextStop, extreme: bestOn(side), acceleration: Math.min(step, maximum) }
    );
    return f.carry(NO_STOP, (state) => {
      if (f.index === 0) return state;
      if (isSecond) {
        state = previousLow - low > Math.max(high - previousHigh, 0) ? start(-1, previousHigh) : start(1, previousLow);
      }
      const isStopped = state.side * (bestOn(-state.side) - state.nextStop) <= 0;
      if (isStopped) state = start(-state.side, keptOut(-state.side, state.extreme));
      const { side, nextStop: stop } = state;
      const isNewExtreme = side * (bestOn(side) - state.extreme) > 0;
      const extreme = isNewExtreme ? bestOn(side) : state.extreme;
      const acceleration = isNewExtreme ? Math.min(state.acceleration + step, maximum) : state.acceleration;
      return { side, stop, nextStop: keptOut(side, stop + acceleration * (extreme - stop)), extreme, acceleration };
    }).stop;
  }) ?? NaN;
}

/**
 * Seban's SuperTrend, as TA-Lib's `SUPERTREND`. Its line trails the middle of the bars by so many average true ranges,
 * and changes sides when a close passes it.
 */
export function superTrend(
  f: FormulaContext,
  bar: Record<"high" | "low" | "close", FormulaInput>,
  n: number = 10,
  multiplier: number = 3,
): { line: number; isUp: boolean } {
  const { high, low, close } = barOf("superTrend", f, bar, HIGH_LOW_CLOSE);
  const width = numberOf("superTrend", "multiplier", multiplier) * wilderOf(f, trueRangeOf(f, high, low, close), n);
  return f.when(arePresent(width), () => {
    const middle = (high + low) / 2;
    const previousClose = f.lag(close);
    const { isUp, lower, upper } = f.carry(NO_BANDS, (earlier) => {
      // A band only moves towards the price, until a close has passed it.
      const lower = previousClose >= earlier.lower ? Math.max(middle - width, earlier.lower) : middle - width;
      const upper = previousClose <= earlier.upper ? Math.min(middle + width, earlier.upper) : middle + width;
      return { isUp: f.index === 0 || (earlier.isUp ? close >= lower : close > upper), lower, upper };
    });
    return { line: isUp ? lower : upper, isUp };
  }) ?? { line: NaN, isUp: false };
}
