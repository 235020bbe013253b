// Minimum, maximum and their indexes. A state is the count, the lowest sample and its oldest index. For a maximum the
// samples are negated.
import { ARGMAX_FIGURE, ARGMIN_FIGURE, DONE, type Job, MAX_FIGURE, type Outcome } from "../../series.ts";
import { endOf, fixedLength, scan, type Scanner } from "./scan.ts";

/** At twice this, `slideShort` no longer gains on `slide` ("series max" benchmarks). */
const SHORT_UP_TO = 64;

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

/** For windows of one length. Says whether no result was NaN. The last block's suffixes may run on into the scratch. */
function slide(cells: Float64Array, job: Job, length: number): boolean {
  const out = job.out | 0, end = out + job.count | 0, sign = signOf(job);
  const older = job.xs + job.first - job.behind - out | 0, newer = older + length | 0;
  let isNumber = true;
  for (let first = out; first < end && (isNumber || !job.skipsNaN); first += length) {
    for (let at = first + length - 1, lowest = Infinity; at >= first; at--) {
      cells[at] = lowest = Math.min(lowest, sign * cells[older + at]);
    }
    for (let at = first, stop = Math.min(first + length, end), lowest = Infinity; at < stop; at++) {
      if (Number.isNaN(cells[at] = sign * Math.min(cells[at], lowest))) isNumber = false;
      lowest = Math.min(lowest, sign * cells[newer + at]);
    }
  }
  return isNumber;
}

/** Of two cells, that of the lower sample. With a `flip` of -1 it is the higher. */
function pick(cells: Float64Array, a: number, b: number, flip: number): number {
  return a ^ (a ^ b) & (-(cells[b] < cells[a]) ^ flip);
}

/**
 * `slide` with no branch on the data, which a short window would mispredict every few samples. Says whether it has done
 * the job, which it leaves if a sample is NaN. Each pick waits for the last, so the job's two halves go side by side.
 */
function slideShort(cells: Float64Array, job: Job, length: number): boolean {
  const { out, count } = job, start = job.xs + job.first - job.behind | 0, sign = signOf(job), flip = sign >> 1;
  const half = length * Math.ceil(count / length / 2) | 0, toSuffix = job.scratch - start | 0;
  let hasNegativeZero = false;
  for (let at = start + count + length - 2 | 0; at >= start; at--) {
    if (cells[at] !== cells[at]) return false;
    hasNegativeZero ||= Object.is(cells[at], -0);
  }
  for (let first = start; first <= start + half; first += length) {
    // The first block only gives suffixes, and its results are written over.
    const toResult = out - start - (first === start ? 0 : length) | 0, toOlder = toSuffix - length | 0;
    let down = first + length - 1, suffix = down, farSuffix = down + half;
    let prefix = first - 1, farPrefix = prefix + half;
    for (let up = first; down >= first; up++, down--) {
      cells[down + toSuffix] = cells[suffix = pick(cells, suffix, down, flip)];
      cells[down + half + toSuffix] = cells[farSuffix = pick(cells, farSuffix, down + half, flip)];
      cells[up + toResult] = cells[pick(cells, prefix, up + toOlder, flip)];
      cells[up + half + toResult] = cells[pick(cells, farPrefix, up + half + toOlder, flip)];
      prefix = pick(cells, prefix, up, flip);
      farPrefix = pick(cells, farPrefix, up + half, flip);
    }
  }
  // A comparison cannot tell the zeros apart. `winner` is the newest sample seen that is the zero that wins.
  for (let k = 0, seen = 0, winner = -1; hasNegativeZero && k < count; k++) {
    if (cells[out + k] !== 0) continue;
    for (seen = Math.max(seen, k); seen < k + length; seen++) {
      if (Object.is(sign * cells[start + seen], -0)) winner = seen;
    }
    cells[out + k] = sign * (winner < k ? 0 : -0);
  }
  return true;
}

export function rollExtremes(cells: Float64Array, job: Job): Outcome {
  const length = job.figure < ARGMIN_FIGURE ? fixedLength(job) : 0;
  if (length > 0 && length <= SHORT_UP_TO && slideShort(cells, job, length)) return DONE;
  if (length === 0 || (!slide(cells, job, length) && job.skipsNaN)) scan(EXTREMES, cells, job);
  return DONE;
}
