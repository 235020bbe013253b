import { READ } from "../common/actions.ts";
import { FLOAT64_TYPE } from "../common/dtypes.ts";
import { SIEVE_KEPT } from "../kernels/contract.ts";
import { interpolate, positionOf } from "../kernels/arithmetic/figures.ts";
import { allocate } from "../kernels/memory.ts";
import { sift } from "../kernels/search.ts";
import { indexOfSample } from "../ring/reduce.ts";
import { Ring } from "../ring/ring.ts";

/** A guess draws this many times the root of the length. More draws cost more than they spare. */
const DRAWS_PER_ROOT = 4;
/** How many standard deviations a guess allows to each side. About one in 15,000 then misses. */
const DEVIATIONS = 4;
/** So many samples stay in the cache from one sieve to the next. */
const SIFTED_AT_ONCE = 16384;
/** Good pivots finish any window in far fewer turns. */
const MOST_TURNS = 128;

/** An index below `length` for each turn. Steps of the golden ratio follow no pattern that data has. */
const scattered = (turn: number, length: number): number => Math.floor(turn * 0.6180339887 % 1 * length);

/** A quantile of a ring of floats in O(length), with no order kept. It selects among the few samples near a guess. */
export function selectQuantile(ring: Ring, q: number, method: number): number {
  return selectQuantiles(ring, [q], method)[0];
}

/** Several, which share their draws and one pass over the ring. */
export function selectQuantiles(ring: Ring, qs: readonly number[], method: number): number[] {
  const draws = drawFrom(ring);
  const sieves = qs.map((q) => guess(ring, draws, q));
  siftAll(ring, sieves);
  return qs.map((q, index) => selectIn(ring, sieves[index], q, method));
}

/** If the guess has missed, it sifts again. */
function selectIn(ring: Ring, sieve: Float64Array, q: number, method: number): number {
  for (;; sifted(ring, sieve)) {
    const [low, high, below, gaps, within] = sieve;
    const numbers = ring.length - gaps;
    if (numbers === 0 || (gaps > 0 && !ring.skipsNaN)) return NaN;
    const position = positionOf(q, numbers, method);
    const rank = (position | 0) - below;
    const fraction = position % 1;
    const kept = sieve.subarray(SIEVE_KEPT);
    if (rank < 0 || rank + fraction > within - 1) sieve = sieveOf(-Infinity, Infinity, ring.length);
    else if (low < high && within > kept.length) sieve = sieveOf(low, high, within);
    else {
      const first = low === high ? low : select(kept, 0, within, rank);
      const second = low === high || fraction === 0 ? first : select(kept, rank + 1, within, rank + 1);
      return first === 0 && second === 0 ? zeroAt(ring, Math.ceil(position)) : interpolate(first, second, fraction);
    }
  }
}

/** The median of the distances from the median, in O(length). */
export function selectMad(ring: Ring): number {
  const median = selectQuantile(ring, 0.5, 0);
  const { length, owner, memory } = ring;
  if (!Number.isFinite(median)) return NaN;
  const distances = new Ring(allocate(owner, FLOAT64_TYPE, length, memory.library, READ), length, 1, true);
  for (let index = 0; index < length; index++) distances.data[index] = Math.abs(ring.get(ring.slot(index)) - median);
  distances.advance(length);
  return selectQuantile(distances, 0.5, 0);
}

/** How many samples are not NaN. */
export function countNumbers(ring: Ring): number {
  const [, , , gaps] = sifted(ring, sieveOf(Infinity, Infinity, 0));
  return ring.length - gaps;
}

/** The zero that has `rank` samples before it. A comparison cannot tell that -0 comes first. */
function zeroAt(ring: Ring, rank: number): number {
  const firstNegative = indexOfSample(ring, 0, -0);
  if (firstNegative === ring.length) return 0;
  let [, , before] = sifted(ring, sieveOf(0, -1, 0));
  for (let index = firstNegative; index < ring.length; index++) before += +Object.is(ring.get(ring.slot(index)), -0);
  return rank < before ? -0 : 0;
}

function sieveOf(low: number, high: number, room: number): Float64Array {
  const sieve = new Float64Array(SIEVE_KEPT + room);
  sieve.set([low, high]);
  return sieve;
}

function sifted(ring: Ring, sieve: Float64Array): Float64Array {
  siftAll(ring, [sieve]);
  return sieve;
}

function siftAll(ring: Ring, sieves: Float64Array[]): void {
  for (let index = 0, count = 0; index < ring.length; index += count) {
    count = ring.run(ring.slot(index), Math.min(SIFTED_AT_ONCE, ring.length - index));
    for (const sieve of sieves) sift(ring.memory, ring.slot(index), count, sieve);
  }
}

const drawCountOf = ({ length }: Ring): number => Math.ceil(DRAWS_PER_ROOT * Math.sqrt(length));

/** Some of the samples that are not NaN, in order. */
function drawFrom(ring: Ring): Float64Array {
  const draws = new Float64Array(drawCountOf(ring));
  let count = 0;
  for (let turn = 1; turn <= draws.length; turn++) {
    const draw = draws[count] = ring.get(ring.slot(scattered(turn, ring.length)));
    count += +(draw === draw);
  }
  return draws.subarray(0, count).sort();
}

/** A sieve whose bounds lie to each side of where the quantile is among the draws. */
function guess(ring: Ring, sorted: Float64Array, q: number): Float64Array {
  // Near either end the deviation is too small to go by, so two more draws are allowed.
  const count = sorted.length;
  const margin = DEVIATIONS * Math.sqrt(count * q * (1 - q)) + 2;
  const low = sorted[Math.floor(q * count - margin)] ?? -Infinity;
  const high = sorted[Math.ceil(q * count + margin)] ?? Infinity;
  // Two margins lie between the bounds, and a third is room to spare.
  return sieveOf(low, high, ring.length * 3 * margin / drawCountOf(ring) | 0);
}

/** Hoare's selection: puts at `rank` what sorting would, with nothing larger before it and nothing smaller after. */
function select(samples: Float64Array, from: number, to: number, rank: number): number {
  for (let turn = 1; to - from > 1; turn++) {
    // If the pivots keep failing, sorting ends it.
    if (turn > MOST_TURNS) return samples.subarray(from, to).sort()[rank - from];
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
