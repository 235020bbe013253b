// Quantiles, ranks and the MAD: the twin of native/series/ranks.zig. A stretch of three windows is sorted once, and a
// window is then the set of its samples' places in that order, counted by a Fenwick tree.
import { FIRST_SORTED } from "../../contract.ts";
import { interpolate, madOf, positionOf } from "../../figures.ts";
import { DONE, integersAt, type Job, MAD_FIGURE, type PureKernel, QUANTILE_FIGURE } from "../../series_contract.ts";
import { exchangePure } from "../exchange.ts";
import { heapsNeed, quantilesByHeaps } from "./heaps.ts";
import { isEnough, windowsOf } from "./windows.ts";

/** A stretch has at least this many samples, so that short windows share the cost of starting a sort. */
const SHORTEST_STRETCH = 128;
/** Up to here, one sorted array is quicker than the heaps. */
const LONGEST_SLIDE = 64;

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

/** A quantile from one sorted array, in short windows of one length. It gives up, and says so, at a gap or a -0. */
function slide(cells: Float64Array, job: Job): boolean {
  const { xs, count, out, window } = job;
  if (window === 0 || window > LONGEST_SLIDE || job.least > window) return false;
  const position = positionOf(job.q, window, job.option), at = FIRST_SORTED + (position | 0), fraction = position % 1;
  const sorted = cells.subarray(job.scratch, job.scratch + FIRST_SORTED + window + 1).fill(Infinity);
  for (let k = 1 - window; k < count; k++) {
    const sample = sorted[1] = cells[xs + k + window - 1];
    if (sample !== sample || Object.is(sample, -0)) return false;
    if (k > 0) sorted[0] = cells[xs + k - 1];
    exchangePure(sorted, window);
    if (k >= 0) cells[out + k] = fraction === 0 ? sorted[at] : interpolate(sorted[at], sorted[at + 1], fraction);
  }
  return true;
}

/** The scratch holds the sorted samples, their places and the tree, each in as many cells as there are samples. */
function rankStretches(cells: Float64Array, job: Job): void {
  const { xs, out, held, count, scratch } = job, { starts, ends } = windowsOf(cells, job), hint = { start: 0 };
  for (let k = 0; k < count;) {
    const base = starts[k], size = Math.min(held - base, Math.max(SHORTEST_STRETCH, 3 * (ends[k] - base)));
    const samples = cells.subarray(xs + base, xs + base + size), sorted = cells.subarray(scratch, scratch + size);
    const places = integersAt(cells, scratch + held, size);
    const tree = integersAt(cells, scratch + 2 * held, 2 ** (32 - Math.clz32(size))).fill(0);
    const at = (rank: number): number => sorted[select(tree, rank)];
    sorted.set(samples);
    findPlaces(samples, sorted.sort(), places, tree);
    for (let start = 0, end = 0, present = 0; k < count && ends[k] <= base + size; k++) {
      while (base + end < ends[k]) present += change(tree, places[end++], 1);
      while (base + start < starts[k]) present += change(tree, places[start++], -1);
      if (!isEnough(job, present, end - start)) cells[out + k] = NaN;
      else if (job.figure === MAD_FIGURE) cells[out + k] = madOf(present, at, hint);
      else if (job.figure === QUANTILE_FIGURE) {
        const position = positionOf(job.q, present, job.option), rank = position | 0;
        cells[out + k] = position === rank ? at(rank) : interpolate(at(rank), at(rank + 1), position - rank);
      } else {
        const own = cells[xs + job.first + k], below = membersBelow(tree, countBelow(sorted, own, false));
        cells[out + k] = own === own ? (below + membersBelow(tree, countBelow(sorted, own, true)) + 1) / 2 : NaN;
      }
    }
  }
}

export const PURE_RANKS: PureKernel = {
  scratchFor: (held, window) => Math.max(3 * held + 1, heapsNeed(held, window)),

  roll(cells, job) {
    if (job.figure !== QUANTILE_FIGURE || !(slide(cells, job) || quantilesByHeaps(cells, job))) {
      rankStretches(cells, job);
    }
    return DONE;
  },
};
