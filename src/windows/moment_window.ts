import { complaint, type Owner } from "../common/checks.ts";
import { ConfigurationError, DataTypeError } from "../common/errors.ts";
import { CENTRE, COUNT, MAX, MIN, OFFSET, SPREAD, SUM } from "../kernels/contract.ts";
import { varianceOf } from "../kernels/figures.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { MOMENTS, MOMENTS_WIDTH } from "../kernels/statistics.ts";
import { meanOfHuge } from "../ring/mean.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

const WIDTH = MOMENTS_WIDTH,
  COUNTS = SUFFIXES + COUNT,
  SUMS = SUFFIXES + SUM,
  MINS = SUFFIXES + MIN,
  MAXES = SUFFIXES + MAX;
const CENTRES = SUFFIXES + CENTRE, OFFSETS = SUFFIXES + OFFSET, SPREADS = SUFFIXES + SPREAD;
const NOT_CACHED = -1024;

/** Queries of one window tend to come together, and a cache for each would be a fifth of its objects. */
const cache = { figures: {} as Summary, id: 0, ddof: 1 };
let windowCount = 0;

/** The figures of a window. While it is empty, `sum` is 0 and the rest, but for `window`, are NaN. */
export interface Summary {
  /** The capacity, or the duration of a `TimeWindow`. */
  window: number;
  /** The sum. */
  sum: number;
  /** The mean. */
  mean: number;
  /** The variance: by default that of a sample, with n − 1. */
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
  // The prefix, with its spread as sums of deviations from its first sample.
  private prefixCount = 0;
  private prefixSum = 0;
  private prefixMin = Infinity;
  private prefixMax = -Infinity;
  private centre = NaN;
  private deviations = 0;
  private squares = 0;
  /** Every append and every sample that leaves raises `head - front`, which is the key of the cached figures. */
  #cacheKey = NOT_CACHED;
  readonly #id = windowCount++;

  constructor(ring: Ring, isEager = false) {
    super(ring, MOMENTS, isEager);
  }

  append(value: unknown): void {
    if (typeof value !== "number") return this.appendGap(value);
    const { ring } = this, { head } = ring, sample = ring.putFloat(head, value);
    if (head >= this.limit) return this.passLimit();
    ring.head = head + 1;
    if (sample !== sample && ring.skipsNaN === true) return;
    if (this.prefixCount++ === 0) this.centre = sample;
    const deviation = sample - this.centre;
    this.prefixSum += sample;
    this.deviations += deviation;
    this.squares += deviation * deviation;
    if (!(sample > this.prefixMin)) this.prefixMin = Math.min(this.prefixMin, sample);
    if (!(sample < this.prefixMax)) this.prefixMax = Math.max(this.prefixMax, sample);
  }

  count(): number {
    if (this.ring.skipsNaN !== true) return this.ring.length;
    const at = WIDTH * this.front();
    return this.prefixCount + this.cells[COUNTS + at];
  }

  /** The figures of the window, in an object that all windows reuse. */
  figures(ddof = 1): Summary {
    const key = this.ring.head - this.front();
    if (key !== this.#cacheKey || this.#id !== cache.id || ddof !== cache.ddof) {
      this.summarise(cache.figures, ddof);
      this.#cacheKey = key;
      cache.id = this.#id;
      cache.ddof = ddof;
    }
    return cache.figures;
  }

  override clearCache(): void {
    this.#cacheKey = NOT_CACHED;
  }

  /** Chan's formula, as for partials, but on fields: going through cells took twice as long ("summary" benchmark). */
  summarise(out: Partial<Summary>, ddof: number): Summary {
    const at = WIDTH * this.front(), { cells, prefixCount, deviations } = this, suffixCount = cells[COUNTS + at];
    let min = NaN, max = NaN, spread = 0;
    if (suffixCount > 0) {
      min = cells[MINS + at];
      max = cells[MAXES + at];
      spread = cells[SPREADS + at];
    }
    if (prefixCount > 0) {
      const offset = deviations / prefixCount, prefixSpread = this.squares - deviations * offset;
      if (!(prefixSpread < 0)) spread += prefixSpread;
      min = suffixCount > 0 ? Math.min(min, this.prefixMin) : this.prefixMin;
      max = suffixCount > 0 ? Math.max(max, this.prefixMax) : this.prefixMax;
      const gap = (this.centre - cells[CENTRES + at]) + (offset - cells[OFFSETS + at]);
      if (suffixCount > 0) spread += gap * gap * (prefixCount * suffixCount / (prefixCount + suffixCount));
    }
    const count = prefixCount + suffixCount, sum = this.prefixSum + cells[SUMS + at];
    const variance = varianceOf(count, spread, ddof);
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
    if (!(Math.abs(sum) + Math.abs(min + max) + spread < Infinity)) this.mendOverflow(out as Summary);
    return out as Summary;
  }

  private mendOverflow(out: Summary): void {
    const { min, max } = out;
    if (!(min > -Infinity && max < Infinity)) return;
    if (!Number.isFinite(out.mean)) out.mean = meanOfHuge(this.ring, 0, false);
    if (!Number.isFinite(out.midrange)) out.midrange = min / 2 + max / 2;
    if (Number.isNaN(out.variance)) out.variance = out.stdev = Infinity;
  }

  protected restart(end: number, count: number): void {
    const { ring } = this;
    this.prefixCount =
      this.prefixSum =
      this.deviations =
      this.squares =
        0;
    this.prefixMin = Infinity;
    this.prefixMax = -Infinity;
    this.#cacheKey = NOT_CACHED;
    FLOAT_LOOPS[ring.type.code].suffixMoments(ring.data, end, count, this.cells, COUNTS, ring.skipsNaN);
  }
}

/** Checks the object that `summary` is to fill. */
export function checkSummaryOutput(owner: Owner, out: unknown): void {
  if (typeof out !== "object" || out === null) {
    throw complaint(DataTypeError, owner, "summarise", "the output must be an object", out);
  }
  if ("ddof" in out) {
    const problem = "options come second, as in summary(undefined, { ddof: 0 })";
    throw complaint(ConfigurationError, owner, "summarise", problem, "ddof");
  }
}
