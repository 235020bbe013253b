import type { Samples } from "../common/dtypes.ts";

/** Up to here, one flat array is quicker than the tree ("median" benchmarks). */
export const FEW = 40;

/**
 * `SortedSamples` for a small window: one flat array.
 * @internal
 */
export class FewSorted {
  count = 0;
  /** Cell 0 is the sample that `change` and `countBelow` work on. The samples follow it. */
  declare readonly held: Float64Array;

  constructor(capacity: number) {
    this.held = new Float64Array(1 + capacity);
  }

  load(samples: Samples): void {
    this.held.set(samples, 1);
    this.count = samples.length;
  }

  change(change: 1 | -1): void {
    const { held } = this, sample = held[0];
    let at = this.count;
    this.count += change;
    if (change > 0) {
      // The sample itself, in cell 0, ends the search.
      for (; held[at] > sample; at--) held[at + 1] = held[at];
      held[at + 1] = sample;
    } else {
      for (let carried = held[at]; carried > sample;) {
        const before = held[--at];
        held[at] = carried;
        carried = before;
      }
    }
  }

  at(rank: number): number {
    return this.held[1 + rank];
  }

  countBelow(): number {
    let below = 0;
    while (below < this.count && this.held[1 + below] < this.held[0]) below++;
    return below;
  }
}
