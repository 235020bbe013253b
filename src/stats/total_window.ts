import { COUNT, SUM } from "../kernels/contract.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { SQUARES, SUMS } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

const WIDTH = 2;
// Worked out here, since V8 folds a local constant into the code but loads an import at every use.
const SUFFIX_COUNTS = SUFFIXES + COUNT, SUFFIX_SUMS = SUFFIXES + SUM;

/**
 * The moving sum of the samples, or of their squares. Flags are compared with `true` on the hot paths, because V8
 * would otherwise test them for every kind of falsy value.
 * @internal
 */
export class TotalWindow extends MovingWindow {
  declare private readonly isSquared: boolean;
  declare private readonly isPlain: boolean;
  #prefixSum = 0;
  #prefixCount = 0;

  constructor(ring: Ring, isSquared: boolean, skipsNaN: boolean, isEager: boolean) {
    super(ring, isSquared ? SQUARES : SUMS, skipsNaN, isEager);
    this.isSquared = isSquared;
    this.isPlain = !isSquared && !skipsNaN;
  }

  append(value: unknown): void {
    const sample = this.ring.appendFloat(value);
    if (--this.left < 0) {
      if (this.isEager === true) this.settle();
    } else if (this.isPlain === true) this.#prefixSum += sample;
    else if (sample === sample || this.skipsNaN !== true) {
      this.#prefixSum += this.isSquared === true ? sample * sample : sample;
      this.#prefixCount++;
    }
  }

  total(): number {
    if (this.left < 0) this.settle();
    return this.#prefixSum + this.cells[SUFFIX_SUMS + WIDTH * this.left];
  }

  count(): number {
    if (this.skipsNaN !== true) return this.ring.length;
    if (this.left < 0) this.settle();
    return this.#prefixCount + this.cells[SUFFIX_COUNTS + WIDTH * this.left];
  }

  protected clearPrefix(): void {
    this.#prefixSum = this.#prefixCount = 0;
  }

  protected buildSuffixes(end: number, count: number): void {
    const { cells, ring: { data, code } } = this;
    FLOAT_LOOPS[code].suffixTotals(data, end, count, cells, SUFFIX_COUNTS, this.isSquared, this.skipsNaN);
  }
}
