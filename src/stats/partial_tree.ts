import { allocateCells, type Memory } from "../kernels/memory.ts";
import type { Statistic } from "../kernels/statistics.ts";
import { summarise } from "../kernels/summarise.ts";
import { climb } from "../kernels/tree.ts";
import type { Ring } from "../ring/ring.ts";

/** Slots per leaf. */
export const BLOCK = 256;
const BLOCK_BITS = 8;

/**
 * One partial per block of a ring's storage, under a binary tree of their merges. A partial is only ever rebuilt from
 * samples that are in the ring, so nothing drifts. Node 1 is the root, and node n has the children 2n and 2n + 1.
 * Until the ring is full, its samples must start at slot 0.
 * @internal
 */
export class PartialTree {
  readonly memory: Memory;
  readonly cells: Float64Array;
  /** The number of blocks, which is also the first leaf's node. */
  readonly leaves: number;
  readonly #ring: Ring;
  readonly #statistic: Statistic;
  readonly #base: number;

  /** The first `reserved` cells are the caller's. */
  constructor(ring: Ring, statistic: Statistic, reserved: number) {
    this.leaves = Math.ceil(ring.size / BLOCK);
    this.memory = allocateCells(ring.memory, reserved + 2 * this.leaves * statistic.width);
    this.cells = this.memory.data;
    this.#ring = ring;
    this.#statistic = statistic;
    this.#base = reserved;
  }

  /** Where a node's partial starts in `cells`. */
  cellOf(node: number): number {
    return this.#base + node * this.#statistic.width;
  }

  clear(): void {
    this.cells.fill(0, this.#base);
  }

  /** Catches up with writes to the `count` slots before `end`. */
  refresh(end: number, count: number): void {
    const ring = this.#ring;
    if (count >= ring.length) return this.#refreshRun(0, ring.length);
    const slot = ring.wrap(end - count), run = ring.run(slot, count);
    this.#refreshRun(slot, run);
    this.#refreshRun(0, count - run);
  }

  #refreshRun(slot: number, count: number): void {
    if (count <= 0) return;
    const first = slot >> BLOCK_BITS, last = (slot + count - 1) >> BLOCK_BITS;
    this.summarise(first, last);
    climb(this.#statistic, this.memory, this.#base, this.leaves + first, this.leaves + last);
  }

  /** Rebuilds leaves, but not the nodes above them. */
  summarise(first: number, last: number): void {
    const ring = this.#ring, slot = first * BLOCK;
    const count = Math.min((last + 1) * BLOCK, ring.length) - slot;
    summarise(this.#statistic, ring.memory, slot, count, BLOCK, this.memory, this.cellOf(this.leaves + first));
  }

  /** Merges every block but one into the partial at `to`. */
  mergeAllBut(block: number, to: number): void {
    const { cells } = this, { merge, width } = this.#statistic;
    for (let cell = to; cell < to + width; cell++) cells[cell] = 0;
    for (let node = this.leaves + block; node > 1; node >>= 1) merge(cells, to, to, this.cellOf(node ^ 1));
  }
}
