import { interpolate, positionOf } from "../kernels/figures.ts";
import type { Ring } from "../ring/ring.ts";

/** A quantile of a ring of floats in O(length), with no order kept. A zero may have either sign. */
export function selectQuantile(ring: Ring, q: number, method: number): number {
  const samples = ring.copy(0, ring.length);
  let count = 0;
  for (let index = 0; index < samples.length; index++) {
    const sample = samples[count] = samples[index];
    count += +(sample === sample);
  }
  if (count === 0 || (count < samples.length && !ring.skipsNaN)) return NaN;
  const position = positionOf(q, count, method), rank = position | 0, low = select(samples, 0, count, rank);
  return position === rank ? low : interpolate(low, select(samples, rank + 1, count, rank + 1), position - rank);
}

/** Hoare's selection: puts at `rank` what sorting would, with nothing larger before it and nothing smaller after. */
function select(samples: Float64Array, from: number, to: number, rank: number): number {
  for (let turn = 1; to - from > 1; turn++) {
    // Steps of the golden ratio follow no pattern that data has. If they fail even so, sorting ends it.
    if (turn > 128) return samples.subarray(from, to).sort()[rank - from];
    const pivot = samples[from + Math.floor(turn * 0.6180339887 % 1 * (to - from))];
    const below = partition(samples, from, to, pivot, false);
    if (rank < below) to = below;
    else if (below > from) from = below;
    else if (rank < (from = partition(samples, from, to, pivot, true))) break;
  }
  return samples[rank];
}

/** Moves what is below the pivot, or also equal to it, to the front, with no branch to mispredict. Gives its end. */
function partition(samples: Float64Array, from: number, to: number, pivot: number, takesEqual: boolean): number {
  let end = from;
  for (let index = from; index < to; index++) {
    const sample = samples[index];
    samples[index] = samples[end];
    samples[end] = sample;
    end += takesEqual ? +(sample <= pivot) : +(sample < pivot);
  }
  return end;
}
