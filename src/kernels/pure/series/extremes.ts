// Minimum, maximum and their indexes. A state is the count, the lowest sample and its oldest index. For a maximum the
// samples are negated.
import { ARGMAX_FIGURE, ARGMIN_FIGURE, type Job, MAX_FIGURE } from "../../series.ts";
import { endOf, fixedLength, scan, type Scanner } from "./scan.ts";

const signOf = ({ figure }: Job): number => figure === MAX_FIGURE || figure === ARGMAX_FIGURE ? -1 : 1;

/** As `Math.min` orders them, with -0 below 0. */
function isBelow(a: number, b: number): boolean {
  return a < b || (a === 0 && b === 0 && 1 / a < 1 / b);
}

const EXTREMES: Scanner = {
  width: 3,

  suffixes(cells, job, from, to, at, step) {
    const { xs } = job, sign = signOf(job);
    let count = cells[at], lowest = cells[at + 1], place = cells[at + 2];
    for (let index = to - 1; index >= from; index--) {
      const sample = sign * cells[xs + index];
      if (sample === sample && (count++ === 0 || !isBelow(lowest, sample))) {
        lowest = sample;
        place = index;
      }
      cells[at += step] = count;
      cells[at + 1] = lowest;
      cells[at + 2] = place;
    }
  },

  merge(cells, to, a, b) {
    const isTie = !isBelow(cells[a + 1], cells[b + 1]) && cells[b + 2] < cells[a + 2];
    const winner = cells[a] === 0 || (cells[b] > 0 && (isTie || isBelow(cells[b + 1], cells[a + 1]))) ? b : a;
    cells[to] = cells[a] + cells[b];
    cells[to + 1] = cells[winner + 1];
    cells[to + 2] = cells[winner + 2];
  },

  results(cells, job, starts, k, stop, frontEnd) {
    const { xs, out, held, least, skipsNaN, origin } = job, table = job.scratch + 3 * frontEnd, sign = signOf(job);
    const wantsIndex = job.figure >= ARGMIN_FIGURE;
    let end = endOf(job, k), count = 0, lowest = Infinity, place = 0;
    for (; k < stop && starts[k] < frontEnd; k++) {
      const start = starts[k], at = table - 3 * start, present = cells[at] + count;
      if (present < least || (skipsNaN === false && present < end - start)) cells[out + k] = NaN;
      else if (cells[at] === 0 || isBelow(lowest, cells[at + 1])) {
        cells[out + k] = wantsIndex ? origin + place : sign * lowest;
      } else cells[out + k] = wantsIndex ? origin + cells[at + 2] : sign * cells[at + 1];
      if (end === held) continue;
      const sample = sign * cells[xs + end++];
      if (sample === sample && (count++ === 0 || isBelow(sample, lowest))) {
        lowest = sample;
        place = end - 1;
      }
    }
    return k;
  },
};

/**
 * For windows of one length. Says whether no result was NaN. `Math.min` is slow, and so is left for ties and NaN. The
 * last block's suffixes may run on into the scratch.
 */
function slide(cells: Float64Array, job: Job, length: number): boolean {
  const out = job.out | 0, end = out + job.count | 0, sign = signOf(job), { skipsNaN } = job;
  const older = job.xs + job.first - job.behind - out | 0, newer = older + length | 0;
  let isNumber = true;
  for (let first = out; first < end && (isNumber || !skipsNaN); first += length) {
    for (let at = first + length - 1, lowest = Infinity; at >= first; at--) {
      const sample = sign * cells[older + at];
      if (!(sample > lowest)) lowest = sample < lowest ? sample : Math.min(lowest, sample);
      cells[at] = lowest;
    }
    for (let at = first, stop = Math.min(first + length, end), lowest = Infinity; at < stop; at++) {
      const suffix = cells[at], sample = sign * cells[newer + at];
      if (suffix < lowest) cells[at] = sign * suffix;
      else if (suffix > lowest) cells[at] = sign * lowest;
      else if (Number.isNaN(cells[at] = sign * Math.min(suffix, lowest))) isNumber = false;
      if (!(sample > lowest)) lowest = sample < lowest ? sample : Math.min(lowest, sample);
    }
  }
  return isNumber;
}

export function rollExtremes(cells: Float64Array, job: Job): boolean {
  const length = job.figure < ARGMIN_FIGURE ? fixedLength(job) : 0;
  if (length === 0 || (!slide(cells, job, length) && job.skipsNaN)) scan(EXTREMES, cells, job);
  return false;
}
