import { ExactSum } from "../kernels/arithmetic/exact_sum.ts";
import { sumSamples } from "../ring/reduce.ts";
import type { Ring } from "../ring/ring.ts";
import type { RunningWindow } from "./window.ts";

/**
 * The exact sum and mean of a ring of floats. A block is taken in at the next query, so that blocks with no query
 * between them soon cost nothing. `SteadySumWindow` adds short ways for a ring that takes one sample at a time.
 *
 * Invariant: `total` holds exactly the ring's oldest `tracked` samples.
 * @internal
 */
export class SumWindow implements RunningWindow {
  declare readonly ring: Ring;
  declare protected tracked: number;
  declare protected readonly exact: ExactSum;

  constructor(ring: Ring) {
    this.ring = ring;
    this.tracked = 0;
    this.exact = new ExactSum();
  }

  /** The sum, up to date, to read or to change. */
  protected get total(): ExactSum {
    return this.exact;
  }

  /** The ring checks the sample, so the sum changes only after the ring has taken it. */
  append(sample: unknown): void {
    const { ring, total, tracked } = this;
    const { data, head, length } = ring;
    const leaving = data[head];
    ring.append(sample);
    if (length === ring.size && tracked > 0) {
      total.remove(leaving);
      this.tracked--;
    }
    if (tracked === length) {
      total.add(data[head]);
      this.tracked++;
    }
  }

  leaving(count: number): void {
    // Summing what stays is then less work.
    if (2 * count >= this.tracked) return this.reset();
    sumSamples(this.total, -1, this.ring, 0, count);
    this.tracked -= count;
  }

  retracting(): void {
    const { ring } = this;
    if (this.tracked < ring.length) return;
    this.tracked--;
    this.total.remove(ring.get(ring.slot(this.tracked)));
  }

  wrote(_count: number): void {}

  reset(): void {
    this.total.clear();
    this.tracked = 0;
  }

  refresh(): void {
    const { ring, tracked } = this;
    if (tracked < ring.length) sumSamples(this.total, 1, ring, tracked, ring.length - tracked);
    this.tracked = ring.length;
  }

  count(): number {
    if (!this.ring.skipsNaN) return this.ring.length;
    this.refresh();
    return this.exact.count;
  }

  sum(): number {
    this.refresh();
    return this.hasGapThatCounts() ? NaN : this.total.sum();
  }

  mean(): number {
    this.refresh();
    return this.hasGapThatCounts() ? NaN : this.total.mean();
  }

  fill(out: { sum?: number; mean?: number }): void {
    this.refresh();
    this.total.fill(out);
    if (!this.hasGapThatCounts()) return;
    out.sum = NaN;
    out.mean = NaN;
  }

  protected hasGapThatCounts(): boolean {
    return this.exact.gaps > 0 && !this.ring.skipsNaN;
  }
}
