import { PARAMETER } from "../kernels/contract.ts";
import { allocateCells, type Memory } from "../kernels/memory.ts";
import { type Statistic, WIDEST } from "../kernels/statistics.ts";
import { summarise } from "../kernels/summarise.ts";
import type { Ring } from "../ring/ring.ts";

/** The cell of a spare partial, for the part of a block at either end of a range. */
const SPARE = PARAMETER + 1;
/** The first cell that is the caller's. */
export const FIRST_FREE = SPARE + WIDEST;

/**
 * One partial per block of a ring's storage, under a binary tree of their merges. Node 1 is the root, and node n has
 * the children 2n and 2n + 1.
 *
 * Invariant: a node whose slots all hold samples, none of them among the newest `behind`, is the partial of those.
 * @internal
 */
export class PartialTree {
  readonly cells: Float64Array;
  /** The number of blocks, which is also the first leaf's node. */
  readonly leaves: number;
  /** A block has 2^blockBits slots. */
  readonly blockBits: number = 0;
  readonly #memory: Memory;
  readonly #ring: Ring;
  readonly #statistic: Statistic;
  readonly #base: number;
  private behind = 0;

  /** The caller gets room for `free` partials, from `FIRST_FREE` on. */
  constructor(ring: Ring, statistic: Statistic, blockBits: number, free = 0) {
    this.blockBits = blockBits;
    this.leaves = Math.ceil(ring.size / 2 ** blockBits) | 0;
    this.#base = FIRST_FREE + free * statistic.width;
    this.#memory = allocateCells(ring.memory, this.#base + 2 * this.leaves * statistic.width);
    this.cells = this.#memory.data;
    this.#ring = ring;
    this.#statistic = statistic;
    this.behind = ring.length;
  }

  /** The slot after the block that holds `slot`. */
  endOfBlock(slot: number): number {
    return Math.min((slot | ((1 << this.blockBits) - 1)) + 1, this.#ring.size);
  }

  /** Where a node's partial starts in `cells`. */
  cellOf(node: number): number {
    return this.#base + node * this.#statistic.width;
  }

  wrote(count: number): void {
    this.behind = Math.min(this.behind + count, this.#ring.size);
  }

  retracting(): void {
    if (this.behind > 0) this.behind--;
  }

  reset(): void {
    this.cells.fill(0, this.#base);
    this.behind = this.#ring.length;
  }

  /** Catches up with the writes. */
  refresh(): void {
    const ring = this.#ring;
    const count = Math.min(this.behind, ring.length);
    const slot = count === ring.size ? 0 : ring.wrap(ring.head - count);
    const run = ring.run(slot, count);
    this.behind = 0;
    if (run > 0) this.#refreshRun(slot, run);
    if (run < count) this.#refreshRun(0, count - run);
  }

  #refreshRun(slot: number, count: number): void {
    const first = slot >> this.blockBits;
    const last = (slot + count - 1) >> this.blockBits;
    this.summarise(first, last);
    for (let low = (this.leaves + first) >> 1, high = (this.leaves + last) >> 1; high > 0; low >>= 1, high >>= 1) {
      for (let node = high; node >= low && node > 0; node--) this.mergeChildren(node);
    }
  }

  mergeChildren(node: number): void {
    this.#statistic.merge(this.cells, this.cellOf(node), this.cellOf(2 * node), this.cellOf(2 * node + 1));
  }

  /** Rebuilds leaves, but not the nodes above them. While the samples start at slot 0, a leaf covers no empty slot. */
  summarise(first: number, last: number): void {
    const ring = this.#ring;
    const block = 1 << this.blockBits;
    const slot = first * block;
    const count = Math.min((last + 1) * block, ring.head === ring.length ? ring.head : ring.size) - slot;
    summarise(this.#statistic, ring.memory, slot, count, block, this.#memory, this.cellOf(this.leaves + first));
  }

  /** Writes the partial of the newest `count` samples at the cell `to`. */
  summariseNewest(count: number, to: number): void {
    const ring = this.#ring;
    const { cells } = this;
    const { width } = this.#statistic;
    if (count === ring.size) {
      this.refresh();
      const root = this.cellOf(1);
      for (let cell = 0; cell < width; cell++) cells[to + cell] = cells[root + cell];
      return;
    }
    for (let cell = to; cell < to + width; cell++) cells[cell] = 0;
    const slot = ring.wrap(ring.head - count);
    const run = ring.run(slot, count);
    if (run > 0) this.#mergeRun(slot, slot + run, to);
    if (run < count) this.#mergeRun(0, count - run, to);
  }

  /** Whole blocks come from the tree, and the slots on either side of them from the storage. */
  #mergeRun(start: number, end: number, to: number): void {
    const { blockBits, cells, leaves } = this;
    const { merge } = this.#statistic;
    const first = ((start - 1) >> blockBits) + 1;
    const last = end === this.#ring.size ? leaves : end >> blockBits;
    if (first >= last) return this.#mergeSlots(start, end, to);
    this.refresh();
    this.#mergeSlots(start, first << blockBits, to);
    for (let low = leaves + first, high = leaves + last; low < high; low >>= 1, high >>= 1) {
      if (low & 1) merge(cells, to, to, this.cellOf(low++));
      if (high & 1) merge(cells, to, to, this.cellOf(--high));
    }
    if (last < leaves) this.#mergeSlots(last << blockBits, end, to);
  }

  #mergeSlots(start: number, end: number, to: number): void {
    if (start === end) return;
    summarise(this.#statistic, this.#ring.memory, start, end - start, end - start, this.#memory, SPARE);
    this.#statistic.merge(this.cells, to, to, SPARE);
  }
}
