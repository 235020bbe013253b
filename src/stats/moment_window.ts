import { CENTRE, COUNT, MAX, MIN, OFFSET, PARAMETER, SPREAD, SUM } from "../kernels/contract.ts";
import { copyPartial, mergeMoments, MOMENTS, MOMENTS_WIDTH, varianceOf } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { MERGED, MovingWindow, PREFIX, SUFFIXES } from "./moving_window.ts";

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
  constructor(ring: Ring, skipsNaN: boolean, isEager: boolean) {
    super(ring, MOMENTS, skipsNaN, isEager);
  }

  append(value: unknown): void {
    const sample = this.ring.toFloat(value);
    this.ring.append(sample);
    if (--this.left < 0) return this.missed();
    this.cells[PARAMETER] = sample;
    this.#include(PREFIX, PREFIX);
  }

  count(): number {
    return this.skipsNaN ? this.figure(COUNT) : this.ring.length;
  }

  /** One cell of the whole window's partial. */
  figure(cell: number): number {
    this.#merge();
    return this.cells[MERGED + cell];
  }

  /** `MIN` or `MAX`, or NaN if there is no sample. */
  extreme(cell: number): number {
    return this.figure(COUNT) === 0 ? NaN : this.cells[MERGED + cell];
  }

  mean(): number {
    this.#merge();
    return meanOf(this.cells);
  }

  variance(ddof: number): number {
    this.#merge();
    return varianceOf(this.cells, MERGED, ddof);
  }

  summarise(out: Summary): Summary {
    this.#merge();
    const { cells } = this, isEmpty = cells[MERGED + COUNT] === 0;
    const min = isEmpty ? NaN : cells[MERGED + MIN], max = isEmpty ? NaN : cells[MERGED + MAX];
    const variance = varianceOf(cells, MERGED, 1);
    out.window = this.ring.capacity;
    out.sum = cells[MERGED + SUM];
    out.mean = meanOf(cells);
    out.variance = variance;
    out.stdev = Math.sqrt(variance);
    out.min = min;
    out.max = max;
    out.range = max - min;
    out.midrange = (min + max) / 2;
    return out;
  }

  #merge(): void {
    if (this.left < 0) this.settle();
    if (this.mergedAt === this.left) return;
    mergeMoments(this.cells, MERGED, SUFFIXES + MOMENTS_WIDTH * this.left, PREFIX);
    this.mergedAt = this.left;
  }

  protected buildSuffixes(end: number, count: number): void {
    const { cells } = this, { data } = this.ring;
    for (let slot = end - 1, at = SUFFIXES; slot >= end - count; slot--, at += MOMENTS_WIDTH) {
      cells[PARAMETER] = data[slot];
      this.#include(at + MOMENTS_WIDTH, at);
    }
  }

  /** Welford's update, about the centre. The sample comes in a cell because a float argument may be boxed. */
  #include(to: number, from: number): void {
    const { cells } = this, sample = cells[PARAMETER], count = cells[from + COUNT] + 1;
    if (this.skipsNaN && sample !== sample) return copyPartial(cells, to, from, MOMENTS_WIDTH);
    const isFirst = count === 1;
    const centre = isFirst ? sample : cells[from + CENTRE], offset = isFirst ? 0 : cells[from + OFFSET];
    const gap = (sample - centre) - offset, step = gap * (1 / count);
    cells[to + COUNT] = count;
    cells[to + SUM] = cells[from + SUM] + sample;
    cells[to + MIN] = isFirst ? sample : Math.min(cells[from + MIN], sample);
    cells[to + MAX] = isFirst ? sample : Math.max(cells[from + MAX], sample);
    cells[to + CENTRE] = centre;
    cells[to + OFFSET] = offset + step;
    cells[to + SPREAD] = (isFirst ? 0 : cells[from + SPREAD]) + gap * (gap - step);
  }
}

/** A constant window has exactly its value as its mean, which dividing the sum can miss. */
function meanOf(cells: Float64Array): number {
  const count = cells[MERGED + COUNT], min = cells[MERGED + MIN];
  return min === cells[MERGED + MAX] && count > 0 ? min + 0 : cells[MERGED + SUM] / count;
}
