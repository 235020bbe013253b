/**
 * What the pure kernels share in reading the windows of a job.
 * @module
 */
import type { Job, PureKernel, Settings } from "../../series/job.ts";

/** Gives the rows from `from` up to `to` their bounds, if the job's windows have one length and so come with none. */
export function writeBounds({ starts, ends, window, rowCount }: Job, from = 0, to = rowCount): void {
  if (window === 0) return;
  for (let row = from; row < to; row++) {
    starts[row] = row;
    ends[row] = row + window;
  }
}

/** How many samples must be present in a window of this length. */
export function neededIn({ skipsGaps, minCount }: Settings, length: number): number {
  return skipsGaps || minCount > length ? minCount : length;
}

/** Makes NaN of each result whose window has too few samples present. */
export function blankSparse(job: Job): void {
  countPresent(job, false);
}

export const PURE_COUNTS: PureKernel = { scratchFor: () => 0, write: (job) => countPresent(job, true) };

function countPresent(job: Job, writesCounts: boolean): void {
  const { xs, out, starts, ends, settings } = job;
  let start = 0;
  let end = 0;
  let count = 0;
  writeBounds(job);
  for (let row = 0; row < out.length; row++) {
    for (; end < ends[row]; end++) if (xs[end] === xs[end]) count++;
    for (; start < starts[row]; start++) if (xs[start] === xs[start]) count--;
    if (count < neededIn(settings, end - start)) out[row] = NaN;
    else if (writesCounts) out[row] = count;
  }
}
