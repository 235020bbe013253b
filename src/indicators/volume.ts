/**
 * The indicators that weigh prices by their volumes.
 * @module
 */
import type { FormulaContext, FormulaInput } from "../pure.ts";
import { arePresent, barOf, type Candle, CLOSE_VOLUME, WHOLE_BAR } from "./inputs.ts";

/** A change that is at most this share of a typical price comes from rounding alone. */
const ROUNDING = 2e-14;

/** Granville's on-balance volume, as TA-Lib's `OBV`. The first bar counts as a rise. */
export function obv(f: FormulaContext, bar: Record<"close" | "volume", FormulaInput>): number {
  const { close, volume } = barOf("obv", f, bar, CLOSE_VOLUME);
  return f.when(arePresent(close, volume), () => {
    const change = close - f.lag(close);
    return f.rollingSum(f.index === 0 ? volume : Math.sign(change) * volume, Infinity);
  }) ?? NaN;
}

/**
 * The mean of the typical prices of the last n bars, weighted by their volumes. With `Infinity` it is TA-Lib's `VWAP`,
 * which `f.since` makes that of a session. It is NaN while there is no volume.
 */
export function vwap(f: FormulaContext, bar: Record<keyof Candle, FormulaInput>, n: number): number {
  const { high, low, close, volume } = barOf("vwap", f, bar, WHOLE_BAR);
  return f.when(
    arePresent(high, low, close, volume),
    () => f.rollingSum((high + low + close) / 3 * volume, n) / f.rollingSum(volume, n),
  ) ?? NaN;
}

/** Quong and Soudack's money flow index, as TA-Lib's `MFI`. A window with no flow counts as 0. */
export function mfi(f: FormulaContext, bar: Record<keyof Candle, FormulaInput>, n: number = 14): number {
  const { high, low, close, volume } = barOf("mfi", f, bar, WHOLE_BAR);
  return f.when(arePresent(high, low, close, volume), () => {
    const price = (high + low + close) / 3;
    const change = price - f.lag(price);
    const flow = Math.abs(change) <= ROUNDING * Math.abs(price) ? 0 : Math.sign(change) * price * volume;
    const inflow = f.rollingSum(Math.max(flow, 0), n);
    const total = f.rollingSum(Math.abs(flow), n);
    return total === 0 ? 0 : 100 * (inflow / total);
  }) ?? NaN;
}
