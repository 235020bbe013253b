// Sum, mean and RMS. A state is the count and the sum.
import { FLAT_WITHIN } from "../../figures.ts";
import { type Job, RMS_FIGURE, SUM_FIGURE } from "../../series.ts";
import { endOf, fixedLength, scan, type Scanner, startsOf } from "./scan.ts";

/** Up to here no term passes through more than about 610 additions. */
const LONGEST_SLIDE = 90_000;

/** Whether some result was not finite, or in `scan` was a mean too near its newest term to rule out a flat window. */
let isDoubtful = false;

const TOTALS: Scanner = {
  width: 2,

  suffixes(cells, { xs, figure }, from, to, at, step) {
    const isSquared = figure === RMS_FIGURE;
    let count = cells[at], sum = cells[at + 1];
    for (let index = xs + to - 1; index >= xs + from; index--) {
      const sample = cells[index];
      if (sample === sample) {
        count++;
        sum += isSquared ? sample * sample : sample;
      }
      cells[at += step] = count;
      cells[at + 1] = sum;
    }
  },

  merge(cells, to, a, b) {
    cells[to] = cells[a] + cells[b];
    cells[to + 1] = cells[a + 1] + cells[b + 1];
  },

  results(cells, job, starts, k, stop, frontEnd) {
    const { xs, out, held, least, skipsNaN, figure } = job, table = job.scratch + 2 * frontEnd;
    const isSquared = figure === RMS_FIGURE, isMean = figure !== SUM_FIGURE;
    let end = endOf(job, k), count = 0, sum = 0, newest = cells[xs + end - 1];
    for (; k < stop && starts[k] < frontEnd; k++) {
      const start = starts[k], present = cells[table - 2 * start] + count;
      let result = cells[table - 2 * start + 1] + sum;
      if (present < least || (skipsNaN === false && present < end - start)) result = NaN;
      else if (isMean) {
        result = isSquared ? Math.sqrt(result / present) : result / present;
        if (!(Math.abs(Math.abs(result) - Math.abs(newest)) > FLAT_WITHIN * Math.abs(result))) isDoubtful = true;
      }
      cells[out + k] = result;
      if (end === held) continue;
      const sample = cells[xs + end++];
      if (sample === sample) {
        count++;
        sum += isSquared ? sample * sample : sample;
        newest = sample;
      }
    }
    return k;
  },
};

/** Gives each window whose samples are all equal exactly their value. */
function mendFlatWindows(cells: Float64Array, job: Job, starts: Int32Array): void {
  const { xs, out, figure } = job;
  for (let k = 0, end = 0, value = NaN, valueAt = -1, flatFrom = 0; k < job.count; k++) {
    for (const next = endOf(job, k); end < next; end++) {
      const sample = cells[xs + end];
      if (sample !== sample) continue;
      if (sample !== value) flatFrom = valueAt + 1;
      value = sample;
      valueAt = end;
    }
    if (flatFrom <= starts[k] && cells[out + k] === cells[out + k]) {
      cells[out + k] = figure === RMS_FIGURE ? Math.abs(value) : value + 0;
    }
  }
}

/**
 * For windows of one length. Says whether no result was NaN. A sum is settled after every 256 terms, so that none has a
 * long chain of roundings. The last block's suffixes may run on into the scratch.
 */
function slide(cells: Float64Array, job: Job, length: number): boolean {
  const { figure } = job, out = job.out | 0, end = out + job.count | 0, isSquared = figure === RMS_FIGURE;
  const older = job.xs + job.first - job.behind - out | 0, newer = older + length | 0;
  const divisor = figure === SUM_FIGURE ? 1 : length;
  let check = 0;
  for (let first = out; first < end && (check === check || !job.skipsNaN); first += length) {
    for (let at = first + length - 1, settled = 0, sum = 0; at >= first; settled += sum, sum = 0) {
      for (const last = Math.max(first, at - 255); at >= last; at--) {
        const sample = cells[older + at];
        cells[at] = (sum += isSquared ? sample * sample : sample) + settled;
      }
    }
    const stop = Math.min(first + length, end);
    for (let at = first, settled = 0, sum = 0; at < stop; settled += sum, sum = 0) {
      for (const next = Math.min(stop, at + 256); at < next; at++) {
        const sample = cells[newer + at], mean = (cells[at] + sum + settled) / divisor;
        cells[at] = isSquared ? Math.sqrt(mean) : mean;
        check += mean;
        sum += isSquared ? sample * sample : sample;
      }
    }
    if (figure === SUM_FIGURE) continue;
    // Every one of these windows holds the block's last sample.
    const value = cells[newer + first - 1];
    let from = first + length - 1, to = first + 1;
    while (from > first && cells[older + from - 1] === value) from--;
    while (to < stop && cells[newer + to - 1] === value) to++;
    while (from < to) cells[from++] = isSquared ? Math.abs(value) : value + 0;
  }
  isDoubtful = !Number.isFinite(check);
  return check === check;
}

export function rollTotals(cells: Float64Array, job: Job): boolean {
  const length = fixedLength(job);
  if (length > 0 && length <= LONGEST_SLIDE && (slide(cells, job, length) || !job.skipsNaN)) return isDoubtful;
  isDoubtful = false;
  scan(TOTALS, cells, job);
  if (isDoubtful) mendFlatWindows(cells, job, startsOf(cells, job, job.scratch));
  return isDoubtful;
}
