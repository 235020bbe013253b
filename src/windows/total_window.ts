import { COUNT, SUM } from "../kernels/contract.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { SQUARES, SUMS } from "../kernels/statistics.ts";
import { meanOfHuge } from "../ring/mean.ts";
import type { Ring } from "../ring/ring.ts";
import { LookBack } from "./look_back.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

const WIDTH = 2;
const SUFFIX_COUNTS = SUFFIXES + COUNT, SUFFIX_SUMS = SUFFIXES + SUM;

/**
 * The moving sum and mean of the samples, or of their squares.
 * @internal
 */
export class TotalWindow extends MovingWindow {
  declare private readonly isSquared: boolean;
  /** Whether every sample is added as it is. */
  declare private readonly isPlain: boolean;
  private prefixSum = 0;
  private prefixCount = 0;
  /** The newest term as of the last cut. It stays in the window until the next. */
  private witness = NaN;
  private lookBack: LookBack | undefined;

  constructor(ring: Ring, isSquared: boolean, isEager = false) {
    super(ring, isSquared ? SQUARES : SUMS, isEager);
    this.isSquared = isSquared;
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
    const at = WIDTH * this.front();
    return this.prefixSum + this.cells[SUFFIX_SUMS + at];
  }

  count(): number {
    if (this.ring.skipsNaN !== true) return this.ring.length;
    const at = WIDTH * this.front();
    return this.prefixCount + this.cells[SUFFIX_COUNTS + at];
  }

  mean(): number {
    const mean = this.total() / this.count();
    const { witness } = this;
    // This is `isSafeMean`. As a call, it would box both floats wherever V8 has run out of room to inline.
    return Math.abs(mean - witness) > 1e-13 * Math.abs(mean) || mean === witness ? mean : this.doubtfulMean();
  }

  private doubtfulMean(): number {
    const count = this.count(), mean = this.total() / count, lookBack = this.lookBack ??= new LookBack(this.ring);
    if (count === 0) return mean;
    const flat = lookBack.flatValue(this.written()), isFinite = Number.isFinite(mean);
    // A NaN that counts is the one way for finite, equal samples to give NaN.
    if (flat === flat && mean === mean) return this.isSquared ? flat * flat : flat + 0;
    return isFinite || lookBack.holdsNonFinite(this.written()) ? mean : meanOfHuge(this.ring, 0, this.isSquared);
  }

  protected restart(end: number, count: number): void {
    const { cells, ring } = this, newest = ring.length === 0 ? NaN : ring.get(ring.wrap(ring.head - 1));
    this.prefixSum = this.prefixCount = 0;
    this.witness = this.isSquared ? newest * newest : newest;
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
