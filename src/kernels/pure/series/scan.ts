/**
 * The twin of native/series/span.zig: a window is a suffix of its front, a body and a prefix. The loops over samples
 * are each statistic's own, since a call for every sample would take several times as long.
 * @module
 */
import type { Job } from "../../series.ts";

const LEAF = 64;
const LONGEST_FRONT = 2 * LEAF;
export const LONGEST_PREFIX = 256;

/**
 * A state is `width` cells, of which the first is the count. All zeros is the state of no samples.
 * @internal
 */
export interface Scanner {
  readonly width: number;
  /** Takes the samples from `to - 1` down to `from` into the state at `at`, writing each result `step` cells on. */
  suffixes(cells: Float64Array, job: Job, from: number, to: number, at: number, step: number): void;
  merge(cells: Float64Array, to: number, a: number, b: number): void;
  /**
   * Writes results from `k` on, up to `stop` or to the first whose window starts at `frontEnd` or later, and gives the
   * next. The suffix of the last n samples of the front is n states after `job.scratch`.
   */
  results(cells: Float64Array, job: Job, starts: Int32Array, k: number, stop: number, frontEnd: number): number;
}

/** Where the window of result `k` ends. */
export function endOf(job: Job, k: number): number {
  return Math.min(job.first + k + job.ahead + 1, job.held);
}

/**
 * The length of the job's windows if all have the same, and otherwise 0. Such windows can take the plain scan of
 * van Herk, Gil and Werman, which leaves each block's suffixes in the place of its results.
 */
export function fixedLength({ duration, first, count, behind, ahead, held, least }: Job): number {
  const length = behind + ahead + 1;
  return duration === 0 && first >= behind && first + count + ahead <= held && least <= length ? length | 0 : 0;
}

/** Where each result's window starts, in the part of the scratch from `at` on. */
export function startsOf(cells: Float64Array, job: Job, at: number): Int32Array {
  const { first, count, behind, duration, times } = job,
    starts = new Int32Array(cells.buffer, cells.byteOffset + 8 * at, count);
  for (let k = 0, start = 0; k < count; k++) {
    if (duration === 0) start = Math.max(0, first + k - behind);
    else while (start < first + k && cells[times + start] <= cells[times + first + k] - duration) start++;
    starts[k] = start;
  }
  return starts;
}

export function scan(scanner: Scanner, cells: Float64Array, job: Job): void {
  const { width, suffixes, merge } = scanner, { scratch, count } = job;
  const startsAt = scratch + (LONGEST_FRONT + 1) * width, starts = startsOf(cells, job, startsAt);
  // The leaves' states lie under a binary tree, in order: each node is between its children.
  const nodeOf = (level: number, index: number): number => startsAt + (count >> 1) + (2 * index + 1 << level) * width;
  const fold = (from: number, to: number, at: number): void => {
    for (let cell = at; cell < at + width; cell++) cells[cell] = 0;
    if (from < to) suffixes(cells, job, from, to, at, 0);
  };
  for (let k = 0, built = 0; k < count;) {
    const start = starts[k], end = endOf(job, k), leaves = end / LEAF | 0;
    let low = (start / LEAF | 0) + 2;
    const frontEnd = Math.min(end, low * LEAF);
    fold(Math.max(frontEnd, leaves * LEAF), end, scratch);
    for (; low < leaves && built < leaves; built++) {
      fold(built * LEAF, (built + 1) * LEAF, nodeOf(0, built));
      for (let level = 0, index = built; index & 1; level++, index >>= 1) {
        merge(cells, nodeOf(level + 1, index >> 1), nodeOf(level, index - 1), nodeOf(level, index));
      }
    }
    while (low < leaves) {
      const level = 31 - Math.clz32(Math.min(low & -low, leaves - low));
      merge(cells, scratch, scratch, nodeOf(level, low >> level));
      low += 1 << level;
    }
    suffixes(cells, job, start, frontEnd, scratch, width);
    k = scanner.results(cells, job, starts, k, Math.min(count, k + LONGEST_PREFIX), frontEnd);
  }
}
