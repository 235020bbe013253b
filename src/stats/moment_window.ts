import { CENTRE, COUNT, MAX, MIN, OFFSET, SPREAD, SUM } from "../kernels/contract.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { MOMENTS, MOMENTS_WIDTH, varianceOf } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

// Worked out here, since V8 folds a local constant into the code but loads an import at every use.
const WIDTH = MOMENTS_WIDTH,
  COUNTS = SUFFIXES + COUNT,
  SUMS = SUFFIXES + SUM,
  MINS = SUFFIXES + MIN,
  MAXES = SUFFIXES + MAX;
const CENTRES = SUFFIXES + CENTRE, OFFSETS = SUFFIXES + OFFSET, SPREADS = SUFFIXES + SPREAD;

/** The figures of a window. While it is empty, `sum` is 0 and the rest, but for `window`, are NaN. */
export interface Summary {
  /** The capacity. */
  window: number;
  /** The sum. */
  sum: number;
  /** The mean. */
  mean: number;
  /** The sample variance. */
  variance: number;
  /** The square root of the variance. */
  stdev: number;
  /** The smallest sample. */
  min: number;
  /** The largest sample. */
  max: number;
  /** `max - min`. */
  range: number;
  /** Halfway between `min` and `max`. */
  midrange: number;
}

/**
 * The moving count, sum, extremes and spread.
 * @internal
 */
export class MomentWindow extends MovingWindow {
  readonly #figures = {} as Summary;
  // Of the whole window, as of the last merge.
  #count = 0;
  #spread = NaN;
  // The prefix, as sums of deviations from its first sample.
  #prefixCount = 0;
  #prefixSum = 0;
  #prefixMin = Infinity;
  #prefixMax = -Infinity;
  #centre = NaN;
  #deviations = 0;
  #squares = 0;

  constructor(ring: Ring, skipsNaN: boolean, isEager: boolean) {
    super(ring, MOMENTS, skipsNaN, isEager);
  }

  append(value: unknown): void {
    const sample = this.ring.appendFloat(value);
    if (--this.left < 0) {
      if (this.isEager === true) this.settle();
    } else if (sample === sample || this.skipsNaN !== true) {
      if (this.#prefixCount++ === 0) this.#centre = sample;
      const deviation = sample - this.#centre;
      this.#prefixSum += sample;
      this.#deviations += deviation;
      this.#squares += deviation * deviation;
      if (!(sample > this.#prefixMin)) this.#prefixMin = Math.min(this.#prefixMin, sample);
      if (!(sample < this.#prefixMax)) this.#prefixMax = Math.max(this.#prefixMax, sample);
    }
  }

  count(): number {
    if (!this.skipsNaN) return this.ring.length;
    this.merged();
    return this.#count;
  }

  variance(ddof: number): number {
    this.merged();
    return varianceOf(this.#count, this.#spread, ddof);
  }

  /** The figures of the window, in an object that is reused. */
  merged(): Summary {
    if (this.left < 0 || this.mergedAt !== this.left) {
      this.summarise(this.#figures);
      this.mergedAt = this.left;
    }
    return this.#figures;
  }

  /** Chan's formula, as for partials, but on fields: going through cells took twice as long ("summary" benchmark). */
  summarise(out: Summary): Summary {
    if (this.left < 0) this.settle();
    const { cells } = this,
      prefixCount = this.#prefixCount,
      deviations = this.#deviations,
      at = WIDTH * this.left,
      suffixCount = cells[COUNTS + at];
    let min = NaN, max = NaN, spread = 0;
    if (suffixCount > 0) {
      min = cells[MINS + at];
      max = cells[MAXES + at];
      spread = cells[SPREADS + at];
    }
    if (prefixCount > 0) {
      const offset = deviations / prefixCount, prefixSpread = this.#squares - deviations * offset;
      if (!(prefixSpread < 0)) spread += prefixSpread;
      min = suffixCount > 0 ? Math.min(min, this.#prefixMin) : this.#prefixMin;
      max = suffixCount > 0 ? Math.max(max, this.#prefixMax) : this.#prefixMax;
      const gap = (this.#centre - cells[CENTRES + at]) + (offset - cells[OFFSETS + at]);
      if (suffixCount > 0) spread += gap * gap * (prefixCount * suffixCount / (prefixCount + suffixCount));
    }
    const count = this.#count = prefixCount + suffixCount, sum = this.#prefixSum + cells[SUMS + at];
    const variance = varianceOf(count, this.#spread = spread, 1);
    out.window = this.ring.capacity;
    out.sum = sum;
    // A constant window has exactly its value as its mean, which dividing the sum can miss.
    out.mean = min === max ? min + 0 : sum / count;
    out.variance = variance;
    out.stdev = Math.sqrt(variance);
    out.min = min;
    out.max = max;
    out.range = max - min;
    out.midrange = (min + max) / 2;
    return out;
  }

  protected clearPrefix(): void {
    this.#prefixCount =
      this.#prefixSum =
      this.#deviations =
      this.#squares =
        0;
    this.#prefixMin = Infinity;
    this.#prefixMax = -Infinity;
  }

  protected buildSuffixes(end: number, count: number): void {
    FLOAT_LOOPS[this.ring.code].suffixMoments(this.ring.data, end, count, this.cells, COUNTS, this.skipsNaN);
  }
}
