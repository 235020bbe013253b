/**
 * Dividing a sum by a count can miss the value of a constant window, and the sum can overflow where the mean does
 * not. Both are rare, and one comparison with any sample of the window rules them out.
 * @module
 */
import { COUNT, MAX, MIN, SUM } from "../kernels/contract.ts";
import { FLAT_WITHIN } from "../kernels/figures.ts";
import { MOMENTS, SQUARES, SUMS } from "../kernels/statistics.ts";
import { reduce, RESULT } from "./reduce.ts";
import type { Ring } from "./ring.ts";

/** Whether a mean is certainly right as it is. `witness` is one of its terms, or NaN if none is at hand. */
function isSafeMean(mean: number, witness: number): boolean {
  return Math.abs(mean - witness) > FLAT_WITHIN * Math.abs(mean) || mean === witness;
}

/** The mean of a channel's samples, or of their squares, in O(length). */
export function meanOf(ring: Ring, channel: number, isSquared: boolean): number {
  const { length } = ring, variant = +ring.skipsNaN;
  const cells = reduce((isSquared ? SQUARES : SUMS)[variant], ring, 0, length, channel);
  const count = cells[RESULT + COUNT], mean = cells[RESULT + SUM] / count;
  if (count === 0) return mean;
  const newest = Number(ring.get(channel * ring.size + ring.slot(length - 1)));
  if (isSafeMean(mean, isSquared ? newest * newest : newest)) return mean;
  reduce(MOMENTS[variant], ring, 0, length, channel);
  const min = cells[RESULT + MIN], max = cells[RESULT + MAX];
  if (min === max) return isSquared ? min * min : min + 0;
  const hasOverflowed = !Number.isFinite(mean) && min > -Infinity && max < Infinity;
  return hasOverflowed ? meanOfHuge(ring, channel, isSquared) : mean;
}

/** The mean of finite samples whose sum overflows, in O(length). They are scaled down on the way. */
export function meanOfHuge(ring: Ring, channel: number, isSquared: boolean): number {
  let count = 0, sum = 0, lost = 0;
  for (let index = 0; index < ring.length; index++) {
    const sample = ring.get(channel * ring.size + ring.slot(index));
    if (sample !== sample) continue;
    const term = sample / 2 ** 32 * (isSquared ? sample : 1), next = sum + term, taken = next - sum;
    lost += (sum - (next - taken)) + (term - taken);
    sum = next;
    count++;
  }
  const mean = (sum === Infinity ? sum : sum + lost) / count * 2 ** 32;
  return isSquared ? mean : Math.max(-Number.MAX_VALUE, Math.min(mean, Number.MAX_VALUE));
}
