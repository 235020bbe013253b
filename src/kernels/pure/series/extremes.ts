// Minima, maxima and where they lie. A maximum is the minimum of the negated samples.
import { ARGMAX_FIGURE, ARGMIN_FIGURE, MAX_FIGURE } from "../../series/generated/contract.ts";
import type { Job, PureKernel, Settings } from "../../series/job.ts";
import { blankSparse, neededIn } from "./bounds.ts";
import { type Partial, scan } from "./scan.ts";

/** Up to here, `writeByDoubling` is quicker than `writeByBlocks`. */
const SHORT_WINDOW = 32;

function signOf({ figure }: Settings): number {
  return figure === MAX_FIGURE || figure === ARGMAX_FIGURE ? -1 : 1;
}

/** As `Math.min` orders them, with -0 below 0. */
function isBelow(a: number, b: number): boolean {
  return a < b || (a === 0 && b === 0 && 1 / a < 1 / b);
}

/** The twin of native/series/statistics/place.zig. */
class Place implements Partial<Place> {
  count = 0;
  lowest = Infinity;
  /** The sample's index in the job, which is negated if the newest is preferred. Of equal samples, the lowest wins. */
  rank = 0;

  setToExtended(other: Place, { xs, settings }: Job, index: number): void {
    const sample = signOf(settings) * xs[index];
    const rank = settings.prefersNewest ? 0 - index : index;
    const isPresent = sample === sample;
    const wins = isPresent && (other.count === 0 || beats(sample, rank, other));
    this.count = isPresent ? other.count + 1 : other.count;
    this.lowest = wins ? sample : other.lowest;
    this.rank = wins ? rank : other.rank;
  }

  setToJoined(first: Place, second: Place): void {
    const secondWins = first.count === 0 || (second.count > 0 && beats(second.lowest, second.rank, first));
    const { lowest, rank } = secondWins ? second : first;
    this.count = first.count + second.count;
    this.lowest = lowest;
    this.rank = rank;
  }

  recentre(): void {}

  writeFigure({ out, origin, settings }: Job, row: number): void {
    const wantsIndex = settings.figure === ARGMIN_FIGURE || settings.figure === ARGMAX_FIGURE;
    out[row] = wantsIndex ? origin + Math.abs(this.rank) : signOf(settings) * this.lowest;
  }
}

function beats(sample: number, rank: number, other: Place): boolean {
  return isBelow(sample, other.lowest) || (rank < other.rank && !isBelow(other.lowest, sample));
}

function writePlaces(job: Job): void {
  scan(job, () => new Place());
}

/** Writes the samples times the sign into the scratch, with one that cannot win for each gap. */
function writeKeys({ xs, scratch, settings }: Job): { gaps: number; hasNegativeZero: boolean } {
  const sign = signOf(settings);
  let gaps = 0;
  let hasNegativeZero = false;
  for (let index = 0; index < xs.length; index++) {
    const sample = xs[index];
    scratch[index] = sign * sample;
    if (sample !== sample) {
      scratch[index] = Infinity;
      gaps++;
    } else if (sample === 0 && 1 / sample < 0) hasNegativeZero = true;
  }
  return { gaps, hasNegativeZero };
}

/** The scan of van Herk, Gil and Werman. It leaves each block's suffixes in the place of its results. */
function writeByBlocks({ scratch: keys, out, window, rowCount, settings }: Job): void {
  const sign = signOf(settings);
  for (let first = 0; first < rowCount; first += window) {
    const end = Math.min(first + window, rowCount);
    let suffix = Infinity;
    for (let index = first + window - 1; index >= first; index--) {
      suffix = Math.min(suffix, keys[index]);
      if (index < end) out[index] = suffix;
    }
    let prefix = Infinity;
    out[first] *= sign;
    for (let row = first + 1; row < end; row++) {
      prefix = Math.min(prefix, keys[row + window - 1]);
      out[row] = sign * Math.min(out[row], prefix);
    }
  }
}

/**
 * As in native/series/extremes.zig, each pass doubles what a key covers. In a short window a branch would be
 * mispredicted every few samples, so the comparison picks an index instead. It cannot tell -0 from 0.
 */
function writeByDoubling({ scratch: keys, out, window, sampleCount, rowCount, settings }: Job): void {
  const sign = signOf(settings);
  let covered = 1;
  for (; 2 * covered < window; covered *= 2) {
    const count = sampleCount + 1 - 2 * covered;
    for (let at = 0; at < count; at++) keys[at] = keys[at + covered * Number(keys[at + covered] < keys[at])];
  }
  const step = window - covered;
  for (let row = 0; row < rowCount; row++) out[row] = sign * keys[row + step * Number(keys[row + step] < keys[row])];
}

export const PURE_PLACES: PureKernel = { scratchFor: () => 0, write: writePlaces };

export const PURE_EXTREMES: PureKernel = {
  scratchFor: (sampleCount) => sampleCount,

  write(job) {
    const { window, settings } = job;
    if (window === 0) return writePlaces(job);
    const { gaps, hasNegativeZero } = writeKeys(job);
    if (window <= SHORT_WINDOW && !hasNegativeZero) writeByDoubling(job);
    else writeByBlocks(job);
    if (window - gaps < neededIn(settings, window)) blankSparse(job);
  },
};
