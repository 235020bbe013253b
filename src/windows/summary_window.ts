import { varianceOf } from "../kernels/arithmetic/figures.ts";
import type { Ring } from "../ring/ring.ts";
import { MomentWindow } from "./moment_window.ts";
import type { SumWindow } from "./sum_window.ts";
import type { RunningWindow } from "./window.ts";

/**
 * The two windows behind a summary, over one ring.
 * @internal
 */
export class SummaryWindow implements RunningWindow {
  declare readonly ring: Ring;
  declare readonly sums: SumWindow;
  declare readonly moments: MomentWindow;

  constructor(sums: SumWindow) {
    this.ring = sums.ring;
    this.sums = sums;
    this.moments = new MomentWindow(sums.ring);
  }

  append(sample: unknown): void {
    const slot = this.ring.head;
    this.sums.append(sample);
    this.moments.wroteAt(slot);
  }

  leaving(count: number): void {
    this.sums.leaving(count);
  }

  retracting(): void {
    this.sums.retracting();
    this.moments.retracting();
  }

  wrote(count: number): void {
    this.sums.wrote(count);
    this.moments.wrote(count);
  }

  reset(): void {
    this.sums.reset();
    this.moments.reset();
  }

  refresh(): void {
    this.sums.refresh();
    this.moments.refresh();
  }

  count(): number {
    return this.sums.count();
  }

  variance(ddof: number): number {
    const { samples, spread } = this.moments.merge();
    return varianceOf(samples, spread, ddof);
  }

  extreme(which: "min" | "max"): number | undefined {
    const { samples, min, max } = this.moments.merge();
    if (samples === 0) return undefined;
    return which === "min" ? min : max;
  }
}
