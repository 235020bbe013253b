import type { Samples } from "../common/dtypes.ts";
import type { Ring } from "../ring/ring.ts";
import { SortedSamples } from "./sorted_samples.ts";

/**
 * A ring, and the same samples in order.
 * @internal
 */
export class QuantileWindow {
  readonly ring: Ring;
  readonly sorted: SortedSamples;
  readonly #skipsNaN: boolean;
  readonly #zero = new Float64Array(1);
  #negativeZeros = 0;

  constructor(ring: Ring, skipsNaN: boolean) {
    this.ring = ring;
    this.sorted = SortedSamples.sizedFor(ring);
    this.#skipsNaN = skipsNaN;
    this.rebuild();
  }

  append(value: unknown): void {
    const { ring } = this, sample = ring.toFloat(value), slot = ring.head;
    if (ring.length === ring.size) this.#track(slot, -1);
    ring.append(sample);
    this.#track(slot, 1);
  }

  extend(samples: Samples, length: number): void {
    const { ring } = this, slot = ring.head, evicted = ring.length + length - ring.size;
    if (evicted > ring.size / 2) {
      ring.write(samples, length);
      return this.rebuild();
    }
    for (let index = 0; index < evicted && index < ring.length; index++) this.#track(ring.slot(index), -1);
    ring.write(samples, length);
    for (let index = 0; index < length && index < ring.size; index++) this.#track(ring.wrap(slot + index), 1);
  }

  /** Starts again from whatever the ring holds. */
  rebuild(): void {
    this.sorted.clear();
    this.#negativeZeros = 0;
    for (let index = 0; index < this.ring.length; index++) this.#track(this.ring.slot(index), 1);
  }

  count(): number {
    return this.#skipsNaN ? this.sorted.count : this.ring.length;
  }

  quantile(q: number): number {
    const { count } = this.sorted;
    if (count === 0 || count < this.count()) return NaN;
    const position = q * (count - 1), rank = Math.floor(position), fraction = position - rank;
    const low = this.#at(rank), high = fraction === 0 ? low : this.#at(rank + 1);
    if (low === high) return high;
    return high - low < Infinity ? low + (high - low) * fraction : low * (1 - fraction) + high * fraction;
  }

  #at(rank: number): number {
    const sample = this.sorted.at(rank);
    return sample !== 0 ? sample : this.#isNegativeZero(rank) ? -0 : 0;
  }

  /** Sorting puts -0 before 0. */
  #isNegativeZero(rank: number): boolean {
    return this.#negativeZeros > 0 && rank < this.sorted.countBelow(this.#zero, 0) + this.#negativeZeros;
  }

  #track(slot: number, change: 1 | -1): void {
    const { data } = this.ring, sample = data[slot];
    if (sample !== sample) return;
    if (sample === 0 && 1 / sample < 0) this.#negativeZeros += change;
    if (change > 0) this.sorted.insert(data, slot);
    else this.sorted.remove(data, slot);
  }
}
