import { SIEVE_KEPT } from "../kernels/contract.ts";
import { interpolate, positionOf } from "../kernels/figures.ts";
import { sift } from "../kernels/search.ts";
import type { Ring } from "../ring/ring.ts";

/** So many samples are drawn to guess where a quantile lies. */
const DRAWS = 256;

/** An index below `length` for each turn. Steps of the golden ratio follow no pattern that data has. */
const scattered = (turn: number, length: number): number => Math.floor(turn * 0.6180339887 % 1 * length);

/**
 * A quantile of a ring of floats in O(length), with no order kept. A zero may have either sign. It selects among the
 * few samples near a guess, or among all if the guess was bad.
 */
export function selectQuantile(ring: Ring, q: number, method: number): number {
  for (let sieve = guess(ring, q);; sieve = sieveOf(-Infinity, Infinity, ring.length)) {
    const slot = ring.slot(0), run = ring.run(slot, ring.length);
    sift(ring.memory, slot, run, sieve);
    sift(ring.memory, 0, ring.length - run, sieve);
    const [low, high, below, gaps, within] = sieve, kept = sieve.subarray(SIEVE_KEPT), numbers = ring.length - gaps;
    if (numbers === 0 || (gaps > 0 && !ring.skipsNaN)) return NaN;
    const position = positionOf(q, numbers, method), rank = (position | 0) - below, fraction = position % 1;
    const isCaught = rank >= 0 && rank + fraction <= within - 1;
    if (isCaught && low === high) return low;
    if (isCaught && within <= kept.length) {
      const sample = select(kept, 0, within, rank);
      return fraction === 0 ? sample : interpolate(sample, select(kept, rank + 1, within, rank + 1), fraction);
    }
  }
}

function sieveOf(low: number, high: number, room: number): Float64Array {
  const sieve = new Float64Array(SIEVE_KEPT + room);
  sieve.set([low, high]);
  return sieve;
}

/** Its bounds are three standard deviations to each side of where the quantile lies among the draws. */
function guess(ring: Ring, q: number): Float64Array {
  const draws = new Float64Array(DRAWS);
  let count = 0;
  for (let turn = 1; turn <= DRAWS; turn++) {
    const draw = draws[count] = ring.get(ring.slot(scattered(turn, ring.length)));
    count += +(draw === draw);
  }
  const sorted = draws.subarray(0, count).sort(), margin = 3 * Math.sqrt(count * q * (1 - q)) + 2;
  const low = sorted[Math.floor(q * count - margin)] ?? -Infinity;
  const high = sorted[Math.ceil(q * count + margin)] ?? Infinity;
  return sieveOf(low, high, ring.length * 3 * margin / DRAWS | 0);
}

/** Hoare's selection: puts at `rank` what sorting would, with nothing larger before it and nothing smaller after. */
function select(samples: Float64Array, from: number, to: number, rank: number): number {
  for (let turn = 1; to - from > 1; turn++) {
    // If the pivots keep failing, sorting ends it.
    if (turn > 128) return samples.subarray(from, to).sort()[rank - from];
    const pivot = samples[from + scattered(turn, to - from)];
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
