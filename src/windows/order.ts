import { interpolate, madOf, positionOf } from "../kernels/arithmetic/figures.ts";
import type { Memory } from "../kernels/memory.ts";
import { FLAT_UP_TO, FlatSorted } from "./flat_sorted.ts";
import { SortedSamples } from "./sorted_samples.ts";

/**
 * Some samples in order, and their quantiles. It leaves out NaN, and puts -0 before 0.
 *
 * Invariant: `negativeZeros` of the samples in `sorted` are -0, which that cannot tell from 0.
 * @internal
 */
export class Order {
  readonly sorted: SortedSamples | FlatSorted;
  negativeZeros = 0;
  // The argument and result of `interpolate`. Floats in fields, for the JIT: see docs/architecture.md.
  q = NaN;
  result = NaN;
  readonly #at = (rank: number): number => this.sorted.at(rank);
  readonly #madHint = { start: 0 };

  /** Makes room for so many samples, of the dtype and the backend of `memory`. */
  constructor(memory: Memory, capacity: number) {
    this.sorted = capacity <= FLAT_UP_TO ? new FlatSorted(memory, capacity) : new SortedSamples(memory, capacity);
  }

  /** 1 takes the sample that `sorted` holds in, and -1 takes it out. */
  changeByHeld(change: 1 | -1): void {
    const sample = this.sorted.held[0];
    if (sample !== sample) return;
    if (sample === 0 && 1 / sample < 0) this.negativeZeros += change;
    this.sorted.change(change);
  }

  clear(): void {
    this.sorted.clear();
    this.negativeZeros = 0;
  }

  /** It must be empty. */
  copy({ sorted, negativeZeros }: Order): void {
    for (let rank = 0; rank < sorted.count; rank++) {
      this.sorted.held[0] = sorted.at(rank);
      this.sorted.change(1);
    }
    this.negativeZeros = negativeZeros;
  }

  /** There must be a sample, here and for `interpolate`. */
  mad(): number {
    return madOf(this.sorted.count, this.#at, this.#madHint);
  }

  /** Makes `result` the quantile at `q`. */
  interpolate(method: number): void {
    const { sorted } = this;
    const position = positionOf(this.q, sorted.count, method);
    const rank = position | 0;
    const fraction = position - rank;
    const low = sorted.at(rank);
    const high = fraction === 0 ? low : sorted.at(rank + 1);
    if (low !== 0 || high !== 0) this.result = interpolate(low, high, fraction);
    else this.result = this.#isNegativeZero(fraction === 0 ? rank : rank + 1) ? -0 : 0;
  }

  #isNegativeZero(rank: number): boolean {
    this.sorted.held[0] = 0;
    return this.negativeZeros > 0 && rank < this.sorted.countBelow() + this.negativeZeros;
  }
}
