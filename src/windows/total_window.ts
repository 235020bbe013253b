import type { FLAT_WITHIN } from "../kernels/figures.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { SQUARES, SUMS } from "../kernels/statistics.ts";
import { meanOfHuge } from "../ring/mean.ts";
import type { Ring } from "../ring/ring.ts";
import { LookBack } from "./look_back.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";
import type { RESERVED } from "./partial_tree.ts";

// Spelled-out constants, for the JIT: see docs/architecture.md.
type PrefixSum = typeof RESERVED;
/** The newest term as of the last cut. It stays in the window until the next. */
type Witness = 10;
/** The sum of suffix 0. A suffix is two cells, of which the first is its count. */
type SuffixSum = 12;
const NEVER = -2;
const SHORT_UP_TO = 32;

/**
 * The moving sum and mean of the samples, or of their squares. Its methods are small, and its floats are in cells,
 * for the JIT: see docs/architecture.md.
 * @internal
 */
export class TotalWindow extends MovingWindow {
  declare private readonly isSquared: boolean;
  /** Whether every sample is added as it is. */
  declare private readonly isPlain: boolean;
  declare private readonly isPlainAndShort: boolean;
  /** The count of a full window, or 0 if gaps make it vary. */
  declare private readonly fullCount: number;
  /** Only kept up where NaN is skipped. */
  private prefixCount = 0;
  /** The head at which the window was last seen, since the cut, to hold nothing but the witness. */
  private flatAt = NEVER;
  #lookBack: LookBack | undefined;

  constructor(ring: Ring, isSquared: boolean, isEager = false) {
    super(ring, isSquared ? SQUARES : SUMS, isEager);
    this.isSquared = isSquared;
    this.isPlain = !isSquared && !ring.skipsNaN;
    this.isPlainAndShort = this.isPlain && ring.size <= SHORT_UP_TO;
    this.fullCount = ring.skipsNaN ? 0 : ring.size;
  }

  append(value: unknown): void {
    if (typeof value !== "number") return this.appendGap(value);
    const { ring } = this, sample = ring.putFloat(ring.head, value);
    if (ring.head < this.limit) this.addToPrefix(sample);
    else this.passLimit();
  }

  private addToPrefix(sample: number): void {
    const slot = this.ring.head++;
    if (this.isPlain === true) this.cells[9 satisfies PrefixSum] += sample;
    else this.addTermAt(slot);
  }

  private addTermAt(slot: number): void {
    const term = this.termAt(slot);
    if (term !== term && this.ring.skipsNaN === true) return;
    this.cells[9 satisfies PrefixSum] += term;
    this.prefixCount++;
  }

  override rebuild(): void {
    this.#lookBack = undefined;
    super.rebuild();
  }

  total(): number {
    const at = this.suffixCell(), { cells } = this;
    return cells[9 satisfies PrefixSum] + cells[at];
  }

  private suffixCell(): number {
    const front = this.frontEnd - this.ring.head | 0;
    return (12 satisfies SuffixSum) + 2 * (front >= 0 ? front : this.front()) | 0;
  }

  count(): number {
    return this.frontEnd >= 0 && this.fullCount > 0 ? this.fullCount : this.varyingCount();
  }

  private varyingCount(): number {
    if (this.ring.skipsNaN !== true) return this.ring.length;
    const at = 2 * this.front();
    return this.prefixCount + this.cells[SUFFIXES + at];
  }

  mean(): number {
    // This repeats `total` and `isSafeMean`, so that no float crosses a call.
    const at = this.suffixCell(), { cells } = this;
    const mean = (cells[9 satisfies PrefixSum] + cells[at]) / this.count(), witness = cells[10 satisfies Witness];
    return Math.abs(mean - witness) > (1e-13 satisfies typeof FLAT_WITHIN) * Math.abs(mean) || mean === witness
      ? mean
      : this.doubtfulMean();
  }

  private doubtfulMean(): number {
    const { ring } = this, { head } = ring, witness = this.cells[10 satisfies Witness], sinceFlat = head - this.flatAt;
    if (sinceFlat === 0 || (sinceFlat === 1 && this.termAt(head - 1) === witness)) {
      this.flatAt = head;
      return witness + 0;
    }
    const count = this.count(), mean = this.total() / count, lookBack = this.#lookBack ??= new LookBack(ring);
    if (count === 0) return mean;
    const flat = lookBack.flatValue(this.written()), term = this.isSquared ? flat * flat : flat + 0;
    // A NaN that counts is the one way for equal samples to give NaN.
    if (flat === flat && mean === mean) {
      if (term === witness) this.flatAt = head;
      return term;
    }
    return Number.isFinite(mean) || lookBack.holdsNonFinite(this.written())
      ? mean
      : meanOfHuge(ring, 0, this.isSquared);
  }

  private termAt(slot: number): number {
    const sample = this.ring.get(slot);
    return this.isSquared === true ? sample * sample : sample;
  }

  protected restart(end: number, count: number): void {
    const { cells, ring, isSquared } = this, newest = ring.data[ring.wrap(ring.head - 1)];
    cells[9 satisfies PrefixSum] = this.prefixCount = 0;
    cells[10 satisfies Witness] = isSquared === true ? newest * newest : newest;
    if (ring.length === 0) cells[10 satisfies Witness] = NaN;
    this.flatAt = NEVER;
    if (count === 0) return;
    FLOAT_LOOPS[ring.type.code].suffixTotals(ring.data, end, count, cells, SUFFIXES, isSquared, ring.skipsNaN);
  }

  /** A short window laps so often that this is inlined into `append`, where `restart` would be too much. */
  protected override restartWhole(size: number): void {
    if (this.isPlainAndShort !== true) return this.restart(size, size);
    const { cells, ring: { data } } = this;
    let sum = cells[10 satisfies Witness] = data[--size], at = (12 satisfies SuffixSum) + 2;
    for (cells[at] = sum; size > 0;) cells[at += 2] = sum += data[--size];
    cells[9 satisfies PrefixSum] = 0;
    this.flatAt = NEVER;
  }
}
