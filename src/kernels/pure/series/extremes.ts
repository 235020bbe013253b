// Minimum, maximum and their indexes. A state is the count, the lowest sample and its index. For a maximum the samples
// are negated.
import { ARGMAX_FIGURE, ARGMIN_FIGURE, DONE, type Job, MAX_FIGURE, type PureKernel } from "../../series_contract.ts";
import { scan, scanNeed, type Scanner } from "./scan.ts";
import { applyGapRules, isEnough } from "./windows.ts";

/** At twice this, `slideShort` no longer gains on `slide` ("series max" benchmarks). */
const SHORT_UP_TO = 64;

const signOf = ({ figure }: Job): number => figure === MAX_FIGURE || figure === ARGMAX_FIGURE ? -1 : 1;

/** As `Math.min` orders them, with -0 below 0. */
function isBelow(a: number, b: number): boolean {
  return a < b || (a === 0 && b === 0 && 1 / a < 1 / b);
}

/** Of equal samples the lowest place wins, and a place is the index times this. */
const directionOf = ({ option }: Job): number => 1 - 2 * option;

function wins(sample: number, place: number, other: number, otherPlace: number): boolean {
  return isBelow(sample, other) || (place < otherPlace && !isBelow(other, sample));
}

const EXTREMES: Scanner = {
  width: 3,

  suffixes(cells, job, from, to, at, step) {
    const { xs } = job, sign = signOf(job), direction = directionOf(job);
    let count = cells[at], lowest = cells[at + 1], place = cells[at + 2];
    for (let index = to - 1; index >= from; index--) {
      const sample = sign * cells[xs + index];
      if (sample === sample && (count++ === 0 || wins(sample, direction * index, lowest, place))) {
        lowest = sample;
        place = direction * index;
      }
      cells[at += step] = count;
      cells[at + 1] = lowest;
      cells[at + 2] = place;
    }
  },

  merge(cells, to, a, b) {
    const winner = cells[a] === 0 || (cells[b] > 0 && wins(cells[b + 1], cells[b + 2], cells[a + 1], cells[a + 2]))
      ? b
      : a;
    cells[to] = cells[a] + cells[b];
    cells[to + 1] = cells[winner + 1];
    cells[to + 2] = cells[winner + 2];
  },

  results(cells, job, { starts, ends }, k, stop, frontEnd) {
    const { xs, out, origin } = job;
    const table = job.scratch + 3 * frontEnd;
    const sign = signOf(job);
    const direction = directionOf(job);
    const wantsIndex = job.figure >= ARGMIN_FIGURE;
    for (let end = ends[k], count = 0, lowest = Infinity, place = 0; k < stop; k++) {
      for (; end < ends[k]; end++) {
        const sample = sign * cells[xs + end];
        if (sample === sample && (count++ === 0 || wins(sample, direction * end, lowest, place))) {
          lowest = sample;
          place = direction * end;
        }
      }
      const at = table - 3 * starts[k];
      if (!isEnough(job, cells[at] + count, end - starts[k])) cells[out + k] = NaN;
      else if (cells[at] === 0 || (count > 0 && wins(lowest, place, cells[at + 1], cells[at + 2]))) {
        cells[out + k] = wantsIndex ? origin + Math.abs(place) : sign * lowest;
      } else cells[out + k] = wantsIndex ? origin + Math.abs(cells[at + 2]) : sign * cells[at + 1];
    }
  },
};

/**
 * For windows of one length and no gaps: the scan of van Herk, Gil and Werman. It leaves each block's suffixes in the
 * place of its results.
 */
function slide(cells: Float64Array, job: Job, samples: number): void {
  const out = job.out | 0, end = out + job.count | 0, sign = signOf(job), length = job.window | 0;
  const older = samples - out | 0, newer = older + length | 0;
  for (let first = out; first < end; first += length) {
    for (let at = first + length - 1, lowest = Infinity; at >= first; at--) {
      cells[at] = lowest = Math.min(lowest, sign * cells[older + at]);
    }
    for (let at = first, stop = Math.min(first + length, end), lowest = Infinity; at < stop; at++) {
      cells[at] = sign * Math.min(cells[at], lowest);
      lowest = Math.min(lowest, sign * cells[newer + at]);
    }
  }
}

/** Of two cells, that of the lower sample. With a `flip` of -1 it is the higher. */
function pick(cells: Float64Array, a: number, b: number, flip: number): number {
  return a ^ (a ^ b) & (-(cells[b] < cells[a]) ^ flip);
}

/**
 * `slide` with no branch on the data, which a short window would mispredict every few samples. Each pick waits for the
 * last, so the job's two halves go side by side.
 */
function slideShort(cells: Float64Array, job: Job, samples: number): void {
  const { out, count } = job, start = samples | 0, sign = signOf(job), flip = sign >> 1, length = job.window | 0;
  const half = length * Math.ceil(count / length / 2) | 0, toSuffix = job.scratch - start | 0;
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
}

/** The cells that `slideShort` reads from its samples on, and writes from the scratch on. */
const reachOf = (held: number): number => held + 3 * SHORT_UP_TO;

/** Copies the samples to the cell `to`, with one that cannot win for each gap. */
function fillGaps(cells: Float64Array, job: Job, to: number): void {
  const { xs, held } = job, loser = signOf(job) * Infinity;
  for (let index = 0; index < held; index++) {
    const sample = cells[xs + index];
    cells[to + index] = sample === sample ? sample : loser;
  }
}

/** How many samples are gaps, and whether one is -0, which a comparison cannot tell from 0. */
function survey(cells: Float64Array, { xs, held }: Job): { gaps: number; hasNegativeZero: boolean } {
  let gaps = 0, hasNegativeZero = false;
  for (let at = xs; at < xs + held; at++) {
    if (cells[at] !== cells[at]) gaps++;
    else if (cells[at] === 0 && 1 / cells[at] < 0) hasNegativeZero = true;
  }
  return { gaps, hasNegativeZero };
}

export const PURE_EXTREMES: PureKernel = {
  scratchFor: (held, window) => Math.max(scanNeed(EXTREMES, held), window > 0 ? 2 * reachOf(held) : 0),

  roll(cells, job) {
    if (job.window === 0 || job.figure >= ARGMIN_FIGURE) {
      scan(EXTREMES, cells, job);
      return DONE;
    }
    const { gaps, hasNegativeZero } = survey(cells, job), samples = gaps > 0 ? job.scratch + reachOf(job.held) : job.xs;
    if (gaps > 0) fillGaps(cells, job, samples);
    if (job.window <= SHORT_UP_TO && !hasNegativeZero) slideShort(cells, job, samples);
    else slide(cells, job, samples);
    if (!isEnough(job, job.window - gaps, job.window)) applyGapRules(cells, job);
    return DONE;
  },
};
