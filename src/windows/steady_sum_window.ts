import { type ExactSum, QUICK_COUNT_LIMIT, tryAddTo } from "../kernels/arithmetic/exact_sum.ts";
import { topHalfOf } from "../kernels/arithmetic/rounding.ts";
import type { Ring } from "../ring/ring.ts";
import { SumWindow } from "./sum_window.ts";

/** The count, or else 0 if that is too high for the short way of a mean. A sum needs no count. */
function divisorOf({ count }: ExactSum): number {
  return count < QUICK_COUNT_LIMIT ? count : 0;
}

/**
 * A `SumWindow` whose `append`, `sum` and `mean` each have a short way, which works on four cells:
 *
 * ```text
 * | high | low | count | zero |
 * ```
 *
 * While every sample is tracked, the `ExactSum` lends its two floats to the first two. The third is NaN unless those
 * two give the window's figures. Any other work takes the floats back, and leaves NaN, which fails the test of every
 * short way. The next query lends them again.
 *
 * A short way spells out its formulas and limits, and reaches the general one through a bound method, which engines
 * do not inline. Both are for the JIT: see docs/architecture.md.
 * @internal
 */
export class SteadySumWindow extends SumWindow {
  private readonly cells = Float64Array.of(NaN, NaN, NaN, 0);
  declare private readonly appendAny: (sample: unknown) => void;
  declare private readonly exchangeAny: (leaving: number) => void;
  declare private readonly anySum: () => number;
  declare private readonly anyMean: () => number;

  /** The ring's storage must never be lent to a user. */
  constructor(ring: Ring) {
    super(ring);
    this.appendAny = this.#appendAny.bind(this);
    this.exchangeAny = this.#exchangeAny.bind(this);
    this.anySum = this.#anySum.bind(this);
    this.anyMean = this.#anyMean.bind(this);
  }

  /** The short way is for a full window, as long as two floats hold the sum. */
  override append(sample: unknown): void {
    const ring = this.ring;
    if (typeof sample !== "number" || this.tracked !== ring.size) {
      this.appendAny(sample);
      return;
    }
    const data = ring.data;
    const head = ring.head;
    const leaving = ring.get(head);
    // Taking off zero makes a copy, which Bun can round to float32 without waiting for the sample before.
    data[head] = sample - this.cells[3];
    const arriving = data[head];
    ring.turn();

    const cells = this.cells;
    const high = cells[0];
    const low = cells[1];
    // Four additions, each with its error as `errorOf` gives it. Those of the first two go into `low`.
    const step = arriving - leaving;
    const stepError = (arriving - (step - (step - arriving))) - (leaving + (step - arriving));
    const sum = high + step;
    const sumError = (high - (sum - (sum - high))) + (step - (sum - high));
    const middle = low + stepError;
    const middleError = (low - (middle - (middle - low))) + (stepError - (middle - low));
    const lower = middle + sumError;
    const lowerError = (middle - (lower - (lower - middle))) + (sumError - (lower - middle));
    // The last two must lose nothing between them. The limit on the step keeps out any term of `LARGEST_TERM` or more,
    // unless its equal is leaving.
    if (middleError + lowerError === 0 && step * step < 2 ** 1000) {
      cells[0] = sum;
      cells[1] = lower;
    } else this.exchangeAny(leaving);
  }

  override sum(): number {
    const cells = this.cells;
    // The unary plus tells V8 that this is a float too, or it would box the usual result.
    return cells[2] >= 0 ? cells[0] + cells[1] : +this.anySum();
  }

  /** The short way is that of `ExactSum.mean`, which explains it. */
  override mean(): number {
    const cells = this.cells;
    const high = cells[0];
    const low = cells[1];
    const count = cells[2];
    const estimate = high / count;
    const spread = (2 ** 27 + 1) * estimate;
    const top = spread - (spread - estimate);
    const remainder = high - top * count;
    const excess = remainder + low;
    // Comparing squares also turns away a sum so tiny that its division could underflow. If the excess is small,
    // `remainder` has no digit below the last of `low`, and then half of `isExact` is enough.
    if (excess * excess < 2 ** -50 * high * high && excess - remainder === low) return top + excess / count;
    return +this.anyMean();
  }

  /** It spells out `sum` and `mean`, whose results V8 might box. */
  override fill(out: { sum?: number; mean?: number }): void {
    const cells = this.cells;
    const high = cells[0];
    const low = cells[1];
    const count = cells[2];
    const top = topHalfOf(high / count);
    const remainder = high - top * count;
    const excess = remainder + low;
    if (excess * excess < 2 ** -50 * high * high && excess - remainder === low) {
      out.sum = high + low;
      out.mean = top + excess / count;
    } else {
      super.fill(out);
      this.#borrowFloats();
    }
  }

  /** The cells have no answer until a block is taken in. One sample, as from `replaceLast`, is taken in at once. */
  override wrote(count: number): void {
    const { ring, exact } = this;
    this.#returnFloats();
    if (count !== 1 || this.tracked !== ring.length - 1) return;
    exact.add(ring.data[ring.slot(this.tracked)]);
    this.tracked++;
    this.#borrowFloats();
  }

  protected override get total(): ExactSum {
    this.#returnFloats();
    return this.exact;
  }

  /** Every sample must be tracked. */
  #borrowFloats(): void {
    const { total, cells } = this;
    const areAllOfIt = total.tryStore(cells, 0);
    cells[2] = areAllOfIt && !this.hasGapThatCounts() ? divisorOf(total) : NaN;
  }

  #returnFloats(): void {
    const { cells } = this;
    if (Number.isNaN(cells[0])) return;
    this.exact.regainFloats(cells);
    cells[0] = NaN;
    cells[2] = NaN;
  }

  /** A window that is still filling can add to the cells too. */
  #appendAny(sample: unknown): void {
    const { ring, cells, exact } = this;
    if (typeof sample !== "number" || ring.length === ring.size) return super.append(sample);
    ring.data[ring.head] = sample;
    if (!tryAddTo(cells, 0, ring.data, ring.head)) return super.append(sample);
    ring.claim();
    this.tracked++;
    exact.count++;
    cells[2] = divisorOf(exact);
  }

  /** For a newest sample that has taken the place of `leaving` in the ring, but not yet in the sum. */
  #exchangeAny(leaving: number): void {
    const { ring, total } = this;
    total.remove(leaving);
    total.add(ring.data[ring.wrap(ring.head - 1)]);
    this.#borrowFloats();
  }

  #anySum(): number {
    const sum = super.sum();
    this.#borrowFloats();
    return sum;
  }

  #anyMean(): number {
    const mean = super.mean();
    this.#borrowFloats();
    return mean;
  }
}
