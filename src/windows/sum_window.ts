import { ExactSum } from "../kernels/arithmetic/exact_sum.ts";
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

  /** The ring checks the sample, so the sum changes only after the ring has taken it. */
  append(sample: unknown): void {
    const { ring, total } = this;
    const { data, head, length } = ring;
    total.leaving = ring.get(head);
    ring.append(sample);
    if (this.tracked === ring.size) total.exchange(data, head);
    else this.#followAppend(head, length);
  }

  /** For a ring that had `length` samples, and was not both full and wholly tracked. */
  #followAppend(slot: number, length: number): void {
    const { ring, total, tracked } = this;
    if (tracked === length) {
      total.add(ring.data[slot]);
      this.tracked++;
    } else if (length === ring.size && tracked > 0) {
      total.remove(total.leaving);
      this.tracked--;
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

  fill(out: { sum?: number; mean?: number }): void {
    const { total } = this;
    this.refresh();
    total.fill(out);
    if (total.gaps === 0 || this.ring.skipsNaN) return;
    out.sum = NaN;
    out.mean = NaN;
  }

  mean(): number {
    if (this.tracked < this.ring.length) this.refresh();
    return this.total.gaps > 0 && !this.ring.skipsNaN ? NaN : this.total.mean();
  }
}
