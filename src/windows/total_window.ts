import { COUNT, SUM } from "../kernels/contract.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { SQUARES, SUMS } from "../kernels/statistics.ts";
import { meanOfHuge } from "../ring/mean.ts";
import type { Ring } from "../ring/ring.ts";
import { LookBack } from "./look_back.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

const WIDTH = 2, NEVER = -2;
const SUFFIX_COUNTS = SUFFIXES + COUNT, SUFFIX_SUMS = SUFFIXES + SUM;

/**
 * The moving sum and mean of the samples, or of their squares.
 * @internal
 */
export class TotalWindow extends MovingWindow {
  declare private readonly isSquared: boolean;
  /** Whether every sample is added as it is. */
  declare private readonly isPlain: boolean;
  /** The count of a full window, or 0 if gaps make it vary. */
  declare private readonly fullCount: number;
  private prefixSum = 0;
  private prefixCount = 0;
  /** The newest term as of the last cut. It stays in the window until the next. */
  private witness = NaN;
  /** The head at which the window was last seen, since the cut, to hold nothing but the witness. */
  private flatAt = NEVER;
  private lookBack: LookBack | undefined;

  constructor(ring: Ring, isSquared: boolean, isEager = false) {
    super(ring, isSquared ? SQUARES : SUMS, isEager);
    this.isSquared = isSquared;
    this.fullCount = ring.skipsNaN ? 0 : ring.size;
    this.isPlain = !isSquared && !ring.skipsNaN;
  }

  append(value: unknown): void {
    const { ring } = this, { head } = ring;
    if (typeof value !== "number" || head >= this.limit) return this.appendRarely(value);
    const sample = ring.putFloat(head, value);
    ring.head = head + 1;
    if (this.isPlain === true) this.prefixSum += sample;
    else if (sample === sample || ring.skipsNaN !== true) {
      this.prefixSum += this.isSquared === true ? sample * sample : sample;
      this.prefixCount++;
    }
  }

  total(): number {
    const at = this.suffixCell();
    return this.prefixSum + this.cells[at];
  }

  private suffixCell(): number {
    const front = this.frontEnd - this.ring.head;
    return SUFFIX_SUMS + WIDTH * (front >= 0 ? front : this.front());
  }

  count(): number {
    if (this.ring.skipsNaN !== true) return this.ring.length;
    const at = WIDTH * this.front();
    return this.prefixCount + this.cells[SUFFIX_COUNTS + at];
  }

  mean(): number {
    // This repeats `total` and `isSafeMean`, for the JIT: see docs/architecture.md.
    const at = this.suffixCell(), count = this.frontEnd >= 0 && this.fullCount > 0 ? this.fullCount : this.count();
    const mean = (this.prefixSum + this.cells[at]) / count, { witness } = this;
    return Math.abs(mean - witness) > 1e-13 * Math.abs(mean) || mean === witness ? mean : this.doubtfulMean();
  }

  private doubtfulMean(): number {
    const { ring, witness } = this, { head } = ring, sinceFlat = head - this.flatAt;
    if (sinceFlat === 0 || (sinceFlat === 1 && this.termAt(head - 1) === witness)) {
      this.flatAt = head;
      return witness + 0;
    }
    const count = this.count(), mean = this.total() / count, lookBack = this.lookBack ??= new LookBack(ring);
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
    const { cells, ring } = this;
    this.prefixSum = this.prefixCount = 0;
    this.witness = ring.data[ring.wrap(ring.head - 1)];
    if (this.isSquared === true) this.witness *= this.witness;
    if (ring.length === 0) this.witness = NaN;
    this.flatAt = NEVER;
    FLOAT_LOOPS[ring.type.code].suffixTotals(
      ring.data,
      end,
      count,
      cells,
      SUFFIX_COUNTS,
      this.isSquared,
      ring.skipsNaN,
    );
  }
}
