/**
 * The figures that both a view and a `TraceBuffer` give, of `count` samples of a channel from `index` on.
 * @module
 */
import { isFloat } from "../common/dtypes.ts";
import { ExactSum } from "../kernels/arithmetic/exact_sum.ts";
import { COMMON, COUNT, HIGHEST, LOWEST, MAX, MIN, SUM } from "../kernels/contract.ts";
import { SHRINK } from "../kernels/pure/series/rescale.ts";
import { EXTREMES, MOMENTS, SQUARES } from "../kernels/statistics.ts";
import { reduce, RESULT, sumSamples } from "./reduce.ts";
import type { Ring } from "./ring.ts";

// These are used again, so that a query makes no garbage.
const total = /* @__PURE__ */ new ExactSum();
const extremes = /* @__PURE__ */ new Float64Array(2);

/** Picks the variant of a statistic. Integers have no gaps, and so no kernel that skips them. */
export function skippingOf(ring: Ring): 0 | 1 {
  return ring.skipsNaN && isFloat(ring.type) ? 1 : 0;
}

/** It lasts until the next call, and is `undefined` while a NaN counts. Not for 64-bit integers. */
export function totalOf(ring: Ring, index: number, count: number, channel: number): ExactSum | undefined {
  total.clear();
  sumSamples(total, 1, ring, index, count, channel);
  return total.gaps > 0 && !ring.skipsNaN ? undefined : total;
}

/** NaN of no samples. */
export function meanSquareOf(ring: Ring, index: number, count: number, channel: number): number {
  const cells = reduce(SQUARES[skippingOf(ring)], ring, index, count, channel);
  const counted = cells[RESULT + COUNT];
  const common = cells[RESULT + COMMON];
  return counted > 0 && common === common ? common : cells[RESULT + SUM] / counted;
}

/** NaN of no samples. As in a series, samples whose squares overflow are first scaled down, which is exact. */
export function rmsOf(ring: Ring, index: number, count: number, channel: number): number {
  const meanSquare = meanSquareOf(ring, index, count, channel);
  if (meanSquare !== Infinity) return Math.sqrt(meanSquare);
  total.clear();
  for (const part of ring.parts(ring.slot(index), count, channel)) {
    for (const sample of part) total.add((sample * SHRINK) * (sample * SHRINK));
  }
  return Math.sqrt(total.mean()) / SHRINK;
}

/** They are at `LOWEST` and `HIGHEST` until the next call. `undefined` of no samples. Not for 64-bit integers. */
export function extremesOf(ring: Ring, index: number, count: number, channel: number): Float64Array | undefined {
  if (count === 0) return undefined;
  const skipsGaps = skippingOf(ring) === 1;
  const cells = reduce(skipsGaps ? MOMENTS[1] : EXTREMES, ring, index, count, channel);
  if (skipsGaps && cells[RESULT + COUNT] === 0) return undefined;
  extremes[LOWEST] = cells[RESULT + (skipsGaps ? MIN : LOWEST)];
  extremes[HIGHEST] = cells[RESULT + (skipsGaps ? MAX : HIGHEST)];
  return extremes;
}
