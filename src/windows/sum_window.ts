import { ExactSum } from "../kernels/exact_sum.ts";
import { sumSamples } from "../ring/reduce.ts";
import type { Ring } from "../ring/ring.ts";
import type { RunningWindow } from "./window.ts";

/**
 * The exact sum and mean of a ring of floats. A block is taken in at the next query, so that blocks with no query
 * between them soon cost nothing.
 *
 * Invariant: `total` holds exactly the ring's oldest `tracked` samples.
 * @internal
 */
export class SumWindow implements RunningWindow {
  readonly ring: Ring;
  private readonly total = new ExactSum();
  private tracked = 0;

  constructor(ring: Ring) {
    this.ring = ring;
  }

  append(sample: number): void {
    const { ring } = this;
    if (this.tracked < ring.size) return this.#appendInSteps(sample);
    const leaving = ring.get(ring.head);
    this.total.exchange(leaving, ring.putFloat(ring.claim(), sample));
  }

  #appendInSteps(sample: number): void {
    const { ring, total } = this, isCurrent = this.tracked === ring.length;
    if (ring.length === ring.size && this.tracked > 0) {
      total.remove(ring.get(ring.head));
      this.tracked--;
    }
    const stored = ring.putFloat(ring.claim(), sample);
    if (!isCurrent) return;
    total.add(stored);
    this.tracked++;
  }

  leaving(count: number): void {
    // Summing what stays is then less work.
    if (2 * count >= this.tracked) return this.reset();
    sumSamples(this.total, -1, this.ring, 0, count);
    this.tracked -= count;
  }

  retracting(): void {
    const { ring } = this;
    if (this.tracked === ring.length) this.total.remove(ring.get(ring.slot(--this.tracked)));
  }

  wrote(): void {}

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
    return this.total.count;
  }

  sum(): number {
    if (this.tracked < this.ring.length) this.refresh();
    return this.total.gaps > 0 && !this.ring.skipsNaN ? NaN : this.total.sum();
  }

  /** Writes both figures, with no float for V8 to box on the way. */
  fill(out: { sum?: number; mean?: number }): void {
    const { total } = this;
    this.refresh();
    total.divide();
    out.sum = total.sum();
    out.mean = total.quotient;
    if (total.gaps > 0 && !this.ring.skipsNaN) out.sum = out.mean = NaN;
  }

  mean(): number {
    if (this.tracked < this.ring.length) this.refresh();
    return this.total.gaps > 0 && !this.ring.skipsNaN ? NaN : this.total.mean();
  }
}
