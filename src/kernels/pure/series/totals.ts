// Sum, mean and RMS. A state is the count and the sum.
import { FLAT_WITHIN } from "../../figures.ts";
import { type Job, RMS_FIGURE, SUM_FIGURE } from "../../series.ts";
import { endOf, fixedLength, scan, type Scanner, startsOf } from "./scan.ts";

/** Up to here no term passes through more than about 610 additions. */
const LONGEST_SLIDE = 90_000;

/** Whether some mean was too near its newest term to rule out a flat window, or was not finite. */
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
  const { count, figure } = job, isSquared = figure === RMS_FIGURE, isMean = figure !== SUM_FIGURE;
  let isNumber = true;
  for (
    let k = 0, from = job.xs + job.first - job.behind, out = job.out;
    k < count;
    k += length, from += length, out += length
  ) {
    for (let index = length - 1, sum = 0, settled = 0; index >= 0; index--) {
      const sample = cells[from + index];
      sum += isSquared ? sample * sample : sample;
      cells[out + index] = sum + settled;
      if ((index & 255) === 0) {
        settled += sum;
        sum = 0;
      }
    }
    const last = cells[from + length - 1], witness = isSquared ? last * last : last;
    for (let index = 0, sum = 0, settled = 0; index < Math.min(length, count - k); index++) {
      const sample = cells[from + length + index],
        total = cells[out + index] + sum + settled,
        result = isMean ? total / length : total;
      if (!(Math.abs(result - witness) > FLAT_WITHIN * Math.abs(result))) {
        isDoubtful = isMean;
        isNumber &&= result === result;
      }
      cells[out + index] = isSquared ? Math.sqrt(result) : result;
      sum += isSquared ? sample * sample : sample;
      if ((index & 255) === 0) {
        settled += sum;
        sum = 0;
      }
    }
    if (!isNumber && job.skipsNaN) break;
  }
  return isNumber;
}

export function rollTotals(cells: Float64Array, job: Job): boolean {
  const length = fixedLength(job);
  isDoubtful = false;
  if (length === 0 || length > LONGEST_SLIDE || (!slide(cells, job, length) && job.skipsNaN)) scan(TOTALS, cells, job);
  if (isDoubtful) mendFlatWindows(cells, job, startsOf(cells, job, job.scratch));
  return isDoubtful;
}
