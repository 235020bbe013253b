import type { Samples } from "../common/dtypes.ts";
import type { Ring } from "../ring/ring.ts";
import { SortedSamples } from "./sorted_samples.ts";

/**
 * A ring, and the same samples in order.
 * @internal
 */
export class QuantileWindow {
  declare readonly ring: Ring;
  declare readonly sorted: SortedSamples;
  readonly #skipsNaN: boolean;
  #negativeZeros = 0;
  // The argument and result of `#interpolate`, which V8 would box.
  #q = NaN;
  #result = NaN;

  constructor(ring: Ring, skipsNaN: boolean) {
    this.ring = ring;
    this.sorted = new SortedSamples(ring);
    this.#skipsNaN = skipsNaN;
  }

  append(value: unknown): void {
    const { ring, sorted: { held } } = this, wasFull = ring.length === ring.size, oldest = ring.data[ring.head];
    const sample = ring.appendFloat(value);
    held[0] = oldest;
    if (wasFull) this.#track(-1);
    held[0] = sample;
    this.#track(1);
  }

  extend(samples: Samples, length: number): void {
    for (let index = Math.max(0, length - this.ring.size); index < length; index++) this.append(samples[index]);
  }

  /** Starts again from whatever the ring holds, from slot 0 on. */
  rebuild(): void {
    this.sorted.clear();
    this.#negativeZeros = 0;
    for (const sample of this.ring.data.subarray(0, this.ring.length)) {
      this.sorted.held[0] = sample;
      this.#track(1);
    }
  }

  count(): number {
    return this.#skipsNaN ? this.sorted.count : this.ring.length;
  }

  quantile(q: number): number {
    this.#q = q;
    this.#interpolate();
    return this.#result;
  }

  #interpolate(): void {
    const { sorted } = this, { count } = sorted;
    this.#result = NaN;
    if (count === 0 || count < this.count()) return;
    const position = this.#q * (count - 1), rank = position | 0, fraction = position - rank;
    const low = sorted.at(rank), high = fraction === 0 ? low : sorted.at(rank + 1);
    if (low !== high) {
      this.#result = high - low < Infinity ? low + (high - low) * fraction : low * (1 - fraction) + high * fraction;
    } else this.#result = low !== 0 ? low : this.#isNegativeZero(fraction === 0 ? rank : rank + 1) ? -0 : 0;
  }

  /** Sorting puts -0 before 0. */
  #isNegativeZero(rank: number): boolean {
    this.sorted.held[0] = 0;
    return this.#negativeZeros > 0 && rank < this.sorted.countBelow() + this.#negativeZeros;
  }

  #track(change: 1 | -1): void {
    const sample = this.sorted.held[0];
    if (sample !== sample) return;
    if (sample === 0 && 1 / sample < 0) this.#negativeZeros += change;
    this.sorted.change(change);
  }
}
