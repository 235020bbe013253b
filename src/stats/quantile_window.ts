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
    const { ring } = this, slot = ring.head, evicted = ring.length + length - ring.size;
    if (evicted > ring.size / 2) {
      ring.write(samples, length);
      return this.rebuild();
    }
    for (let index = 0; index < evicted && index < ring.length; index++) this.#trackSlot(ring.slot(index), -1);
    ring.write(samples, length);
    for (let index = 0; index < length && index < ring.size; index++) this.#trackSlot(ring.wrap(slot + index), 1);
  }

  /** Starts again from whatever the ring holds. */
  rebuild(): void {
    this.sorted.clear();
    this.#negativeZeros = 0;
    for (let index = 0; index < this.ring.length; index++) this.#trackSlot(this.ring.slot(index), 1);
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

  #trackSlot(slot: number, change: 1 | -1): void {
    this.sorted.held[0] = this.ring.data[slot];
    this.#track(change);
  }

  #track(change: 1 | -1): void {
    const sample = this.sorted.held[0];
    if (sample !== sample) return;
    if (sample === 0 && 1 / sample < 0) this.#negativeZeros += change;
    this.sorted.change(change);
  }
}
