import { COUNT, SUM } from "../kernels/contract.ts";
import { SQUARES, SUMS } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, PREFIX, SUFFIXES } from "./moving_window.ts";

const WIDTH = 2;

/**
 * The moving sum of the samples, or of their squares.
 * @internal
 */
export class TotalWindow extends MovingWindow {
  readonly #isSquared: boolean;

  constructor(ring: Ring, isSquared: boolean, skipsNaN: boolean, isEager: boolean) {
    super(ring, isSquared ? SQUARES : SUMS, skipsNaN, isEager);
    this.#isSquared = isSquared;
  }

  append(value: unknown): void {
    const sample = this.ring.toFloat(value);
    this.ring.append(sample);
    if (--this.left < 0) return this.missed();
    if (this.skipsNaN) {
      if (sample !== sample) return;
      this.cells[PREFIX + COUNT]++;
    }
    this.cells[PREFIX + SUM] += this.#isSquared ? sample * sample : sample;
  }

  total(): number {
    if (this.left < 0) this.settle();
    return this.cells[PREFIX + SUM] + this.cells[SUFFIXES + SUM + WIDTH * this.left];
  }

  count(): number {
    if (!this.skipsNaN) return this.ring.length;
    if (this.left < 0) this.settle();
    return this.cells[PREFIX + COUNT] + this.cells[SUFFIXES + COUNT + WIDTH * this.left];
  }

  protected buildSuffixes(end: number, count: number): void {
    const { cells, skipsNaN } = this, { data } = this.ring, isSquared = this.#isSquared;
    let numbers = cells[SUFFIXES + COUNT], sum = cells[SUFFIXES + SUM];
    for (let slot = end - 1, at = SUFFIXES + WIDTH; slot >= end - count; slot--, at += WIDTH) {
      const sample = data[slot];
      if (!skipsNaN || sample === sample) {
        numbers++;
        sum += isSquared ? sample * sample : sample;
      }
      cells[at + COUNT] = numbers;
      cells[at + SUM] = sum;
    }
  }
}
