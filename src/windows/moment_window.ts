import { CENTRE, COUNT, MAX, MIN, OFFSET, SPREAD } from "../kernels/contract.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { MOMENTS, MOMENTS_WIDTH } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

/**
 * The moving extremes and spread.
 * @internal
 */
export class MomentWindow extends MovingWindow {
  // The figures of the whole window, as of the last `merge`.
  samples = 0;
  min = NaN;
  max = NaN;
  midrange = NaN;
  spread = NaN;
  // The prefix, with its spread as sums of the deviations from its first sample.
  #count = 0;
  #min = Infinity;
  #max = -Infinity;
  #centre = NaN;
  #deviations = 0;
  #squares = 0;

  constructor(ring: Ring) {
    super(ring, MOMENTS);
  }

  count(): number {
    return this.merge().samples;
  }

  /** Works out the figures of the whole window, by Chan's formula. */
  merge(): this {
    const at = SUFFIXES + MOMENTS_WIDTH * this.front();
    const { cells } = this;
    const prefixCount = this.#count;
    const suffixCount = cells[at + COUNT];
    const samples = prefixCount + suffixCount;
    let min = this.#min;
    let max = this.#max;
    let spread = 0;
    if (suffixCount > 0) {
      min = Math.min(min, cells[at + MIN]);
      max = Math.max(max, cells[at + MAX]);
      spread = cells[at + SPREAD];
    }
    if (prefixCount > 0) {
      const offset = this.#deviations / prefixCount;
      const prefixSpread = this.#squares - this.#deviations * offset;
      const distance = (this.#centre - cells[at + CENTRE]) + (offset - cells[at + OFFSET]);
      if (!(prefixSpread < 0)) spread += prefixSpread;
      if (suffixCount > 0) spread += distance * distance * (prefixCount * suffixCount / samples);
    }
    this.samples = samples;
    this.min = min;
    this.max = max;
    // Halving first would lose the last digit of subnormals, so that is only for a sum that overflows.
    this.midrange = Math.abs(min + max) < Infinity ? (min + max) / 2 : min / 2 + max / 2;
    this.spread = spread;
    if (samples === 0) {
      this.min = NaN;
      this.max = NaN;
    } else if (spread !== spread && min > -Infinity && max < Infinity) {
      // Among finite samples, NaN can only have come from an overflow.
      this.spread = Infinity;
    }
    return this;
  }

  protected addToPrefix(slot: number): void {
    const sample = this.ring.get(slot);
    if (sample !== sample && this.ring.skipsNaN) return;
    if (this.#count === 0) this.#centre = sample;
    this.#count++;
    const deviation = sample - this.#centre;
    this.#deviations += deviation;
    this.#squares += deviation * deviation;
    this.#min = Math.min(this.#min, sample);
    this.#max = Math.max(this.#max, sample);
  }

  protected restart(end: number, count: number): void {
    const { ring } = this;
    this.#count = 0;
    this.#deviations = 0;
    this.#squares = 0;
    this.#min = Infinity;
    this.#max = -Infinity;
    FLOAT_LOOPS[ring.type.code].suffixMoments(ring.data, end, count, this.cells, SUFFIXES, ring.skipsNaN);
  }
}
