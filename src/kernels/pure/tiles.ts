// The loops over the tiers of a pyramid. Like moves.ts, this file is copied into generated/ for the other dtypes.
import type { Samples } from "../../common/dtypes.ts";

export const float64Tiles = {
  /** Updates the minimum and the maximum in `extremes` with these values. */
  takeIn(values: Samples, from: number, to: number, skipsGaps: boolean, extremes: Float64Array): void {
    while (skipsGaps && from < to && values[from] !== values[from]) from++;
    if (from === to) return;
    // Starting from a value, and not from an infinity, lets an engine keep integers as integers.
    let min = values[from];
    let max = min;
    for (let index = from + 1; index < to; index++) {
      const value = values[index];
      if (value !== value && skipsGaps) continue;
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
    extremes[0] = Math.min(extremes[0], min);
    extremes[1] = Math.max(extremes[1], max);
  },

  store(tiers: Samples, at: number, extremes: Float64Array): void {
    tiers[at] = extremes[0];
    tiers[at + 1] = extremes[1];
  },
};
