/**
 * The twin of native/series/bounded.zig: a window is a suffix of its front, a body and a prefix. The loops over samples
 * are each statistic's own, since a call for every sample would take several times as long.
 * @module
 */
import type { Job } from "../../series_contract.ts";
import { type Windows, windowsOf } from "./windows.ts";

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
   * Writes results from `k` on, up to `stop`, and takes the samples after the first window into a prefix. The suffix of
   * the last n samples before `frontEnd` is n states after `job.scratch`.
   */
  results(cells: Float64Array, job: Job, windows: Windows, k: number, stop: number, frontEnd: number): void;
}

/** The cells of scratch that `scan` needs: the suffixes, and two nodes for each leaf. */
export function scanNeed({ width }: Scanner, held: number): number {
  return (LONGEST_FRONT + 1 + 2 * Math.ceil(held / LEAF)) * width;
}

export function scan(scanner: Scanner, cells: Float64Array, job: Job): void {
  const { width, suffixes, merge } = scanner, { scratch, count } = job;
  const windows = windowsOf(cells, job), { starts, ends } = windows;
  // The leaves' states lie under a binary tree, in order: each node is between its children.
  const nodeOf = (level: number, index: number): number => scratch + (LONGEST_FRONT + (2 * index + 1 << level)) * width;
  const fold = (from: number, to: number, at: number): void => {
    for (let cell = at; cell < at + width; cell++) cells[cell] = 0;
    if (from < to) suffixes(cells, job, from, to, at, 0);
  };
  for (let k = 0, built = 0; k < count;) {
    const start = starts[k], end = ends[k], leaves = end / LEAF | 0;
    if (start === end) {
      cells[job.out + k++] = NaN;
      continue;
    }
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
    let stop = k + 1;
    while (stop < count && starts[stop] < frontEnd && ends[stop] < end + LONGEST_PREFIX) stop++;
    scanner.results(cells, job, windows, k, stop, frontEnd);
    k = stop;
  }
}
