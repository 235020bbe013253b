// Quantiles and ranks: the twin of native/series/ranks.zig. A stretch of three windows is sorted once, and a window is
// then the set of its samples' places in that order, counted by a Fenwick tree.
import { FIRST_SORTED } from "../../contract.ts";
import { interpolate, positionOf } from "../../figures.ts";
import { DONE, type Job, type Outcome, RANK_FIGURE } from "../../series.ts";
import { exchangePure } from "../exchange.ts";
import { endOf, fixedLength, startsOf } from "./scan.ts";

/** Up to here, one sorted array is quicker ("series median" benchmarks). */
const LONGEST_SLIDE = 512;

/** How many of the sorted samples are below `sample`, or also equal to it. NaN is above all. */
function countBelow(sorted: Float64Array, sample: number, countsEqual: boolean): number {
  let low = 0;
  for (let span = sorted.length + 1, half = span >> 1; half > 0; span -= half, half = span >> 1) {
    const other = sorted[low + half - 1];
    low += half & (0 - +(countsEqual ? other <= sample : other < sample));
  }
  return low;
}

/** Gives each sample its own place in the order, or -1 for a gap. `ties` must be all zeros, and is left so. */
function findPlaces(samples: Float64Array, sorted: Float64Array, places: Int32Array, ties: Int32Array): void {
  // Sorting puts -0 before 0, which comparing does not see.
  let positiveZeros = countBelow(sorted, 0, false);
  while (Object.is(sorted[positiveZeros], -0)) positiveZeros++;
  for (let index = 0; index < samples.length; index++) {
    const sample = samples[index], first = Object.is(sample, 0) ? positiveZeros : countBelow(sorted, sample, false);
    places[index] = sample === sample ? first + ties[first]++ : -1;
  }
  ties.fill(0);
}

/** Gives the change in the number of members. */
function change(tree: Int32Array, place: number, delta: number): number {
  if (place < 0) return 0;
  for (let node = place + 1; node < tree.length; node += node & -node) tree[node] += delta;
  return delta;
}

/** How many members are below `place`. */
function membersBelow(tree: Int32Array, place: number): number {
  let count = 0;
  for (let node = place; node > 0; node &= node - 1) count += tree[node];
  return count;
}

/** The member that has `order` smaller ones. The tree's length is a power of two. */
function select(tree: Int32Array, order: number): number {
  let place = 0;
  for (let step = tree.length >> 1; step > 0; step >>= 1) {
    const count = tree[place + step], passes = 0 - +(count <= order);
    place += step & passes;
    order -= count & passes;
  }
  return place;
}

/** A quantile in short windows of one length. It gives up, and says so, at a sample that is NaN or -0. */
function slide(cells: Float64Array, job: Job, length: number): boolean {
  const { count, out } = job, from = job.xs + job.first - job.behind;
  const position = positionOf(job.q, length, job.option), at = FIRST_SORTED + (position | 0), fraction = position % 1;
  const sorted = cells.subarray(job.scratch, job.scratch + FIRST_SORTED + length + 1).fill(Infinity);
  for (let k = 1 - length; k < count; k++) {
    const sample = sorted[1] = cells[from + k + length - 1];
    if (sample !== sample || Object.is(sample, -0)) return false;
    if (k > 0) sorted[0] = cells[from + k - 1];
    exchangePure(sorted, length);
    if (k >= 0) cells[out + k] = fraction === 0 ? sorted[at] : interpolate(sorted[at], sorted[at + 1], fraction);
  }
  return true;
}

export function rollRanks(cells: Float64Array, job: Job): Outcome {
  const length = job.figure === RANK_FIGURE ? 0 : fixedLength(job);
  if (length > 0 && length <= LONGEST_SLIDE && slide(cells, job, length)) return DONE;
  const { xs, out, held, count, scratch, least, skipsNaN } = job, starts = startsOf(cells, job, scratch);
  const integersAt = (cell: number, length: number): Int32Array =>
    new Int32Array(cells.buffer, cells.byteOffset + 8 * cell, length);
  for (let k = 0; k < count;) {
    const base = starts[k], size = Math.min(held - base, Math.max(128, 3 * (endOf(job, k) - base)));
    const samples = cells.subarray(xs + base, xs + base + size),
      sorted = cells.subarray(scratch + held, scratch + held + size);
    const places = integersAt(scratch + 2 * held, size),
      tree = integersAt(scratch + 3 * held, 2 ** (32 - Math.clz32(size))).fill(0);
    sorted.set(samples);
    findPlaces(samples, sorted.sort(), places, tree);
    for (let start = 0, end = 0, present = 0; k < count && endOf(job, k) <= base + size; k++) {
      while (base + end < endOf(job, k)) present += change(tree, places[end++], 1);
      while (base + start < starts[k]) present += change(tree, places[start++], -1);
      const newest = samples[end - 1];
      if (present < least || (!skipsNaN && present < end - start)) cells[out + k] = NaN;
      else if (job.figure === RANK_FIGURE) {
        const below = membersBelow(tree, countBelow(sorted, newest, false));
        cells[out + k] = newest === newest
          ? (below + membersBelow(tree, countBelow(sorted, newest, true)) + 1) / 2
          : NaN;
      } else {
        const position = positionOf(job.q, present, job.option),
          order = position | 0,
          low = sorted[select(tree, order)];
        cells[out + k] = position === order ? low : interpolate(low, sorted[select(tree, order + 1)], position - order);
      }
    }
  }
  return DONE;
}
