/**
 * What the pure kernels share in reading the windows of a job.
 * @module
 */
import { integersAt, type Job } from "../../series_contract.ts";

/** @internal */
export interface Windows {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** The bounds of each result's window, whether or not they have one length. */
export function windowsOf(cells: Float64Array, job: Job): Windows {
  const { count, window } = job;
  const starts = integersAt(cells, job.starts, count);
  const ends = integersAt(cells, job.ends, count);
  for (let k = 0; window > 0 && k < count; k++) {
    starts[k] = k;
    ends[k] = k + window;
  }
  return { starts, ends };
}

/** How many samples must be present in a window of this length. */
export function neededIn(job: Job, length: number): number {
  return job.skipsNaN ? job.least : Math.max(job.least, length);
}

/** Whether so many samples present, in a window of this length, give a result. */
export function isEnough(job: Job, present: number, length: number): boolean {
  return present >= job.least && (job.skipsNaN || present === length);
}

/**
 * Makes NaN of each result whose window has too few samples present. With `writesCounts`, the others become that
 * number.
 */
export function applyGapRules(cells: Float64Array, job: Job, writesCounts = false): void {
  const { xs, out, count } = job, { starts, ends } = windowsOf(cells, job);
  for (let k = 0, start = 0, end = 0, present = 0; k < count; k++) {
    for (; end < ends[k]; end++) present += +(cells[xs + end] === cells[xs + end]);
    for (; start < starts[k]; start++) present -= +(cells[xs + start] === cells[xs + start]);
    if (!isEnough(job, present, end - start)) cells[out + k] = NaN;
    else if (writesCounts) cells[out + k] = present;
  }
}

/** The largest size but for NaN, and the smallest but for zero. */
export function sizesOf(cells: Float64Array, { xs, held }: Job): { peak: number; least: number } {
  let peak = 0, least = Infinity;
  for (let at = xs; at < xs + held; at++) {
    const size = Math.abs(cells[at]);
    if (size > peak) peak = size;
    if (size < least && size > 0) least = size;
  }
  return { peak, least };
}
