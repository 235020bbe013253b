import { FIRST_SORTED, SORTED_PADDING } from "../kernels/contract.ts";
import { allocateCells, type Memory } from "../kernels/memory.ts";
import { exchange } from "../kernels/sorted.ts";

/** Up to here, one flat array is quicker than the tree ("median" benchmarks). */
export const FLAT_UP_TO = 256;

/**
 * `SortedSamples` for a small window: one flat array, whose unused cells hold infinity. So to insert is to exchange an
 * infinity for the sample, and to remove is the reverse.
 * @internal
 */
export class FlatSorted {
  count = 0;
  /** Cell 0 is the sample that the methods work on, and cell 1 is what `exchange` puts in its place. */
  readonly held: Float64Array;
  private readonly memory: Memory;

  constructor(memory: Memory, capacity: number) {
    this.memory = allocateCells(memory, FIRST_SORTED + capacity + SORTED_PADDING);
    this.held = this.memory.data.fill(Infinity);
  }

  clear(): void {
    this.held.fill(Infinity);
    this.count = 0;
  }

  change(change: 1 | -1): void {
    const { held } = this;
    if (change > 0) {
      held[1] = held[0];
      held[0] = Infinity;
      exchange(this.memory, this.count + 1);
    } else {
      held[1] = Infinity;
      exchange(this.memory, this.count);
    }
    this.count += change;
  }

  exchange(): void {
    exchange(this.memory, this.count);
  }

  at(rank: number): number {
    return this.held[FIRST_SORTED + rank];
  }

  countBelow(): number {
    const { held } = this;
    let below = 0;
    while (held[FIRST_SORTED + below] < held[0]) below++;
    return below;
  }
}
