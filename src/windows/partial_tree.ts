import type { Samples } from "../common/dtypes.ts";
import { PARAMETER } from "../kernels/contract.ts";
import { copyIn } from "../kernels/copy.ts";
import { allocateCells, type Memory } from "../kernels/memory.ts";
import type { Statistic } from "../kernels/statistics.ts";
import { copyAndSummarise, summarise } from "../kernels/summarise.ts";
import { climb } from "../kernels/tree.ts";
import type { Ring } from "../ring/ring.ts";

/** The cell of a spare partial, for the part of a block at either end of a range. */
const SPARE = PARAMETER + 1;
/** The first cell that is the caller's. The spare has eight. */
export const RESERVED = 9;

/**
 * One partial per block of a ring's storage, under a binary tree of their merges. A partial is only ever rebuilt from
 * the storage, so nothing drifts. Node 1 is the root, and node n has the children 2n and 2n + 1.
 * @internal
 */
export class PartialTree {
  declare readonly memory: Memory;
  declare readonly cells: Float64Array;
  /** The number of blocks, which is also the first leaf's node. */
  declare readonly leaves: number;
  /** A block has 2^blockBits slots. */
  declare readonly blockBits: number;
  readonly #ring: Ring;
  readonly #statistic: Statistic;
  readonly #base: number;
  /** How many of the newest samples the partials have not taken in. */
  #behind: number;

  /** The caller gets `reserved` cells, from `RESERVED` on. */
  constructor(ring: Ring, statistic: Statistic, blockBits: number, reserved = 0) {
    this.blockBits = blockBits;
    this.leaves = Math.ceil(ring.size / 2 ** blockBits) | 0;
    this.#base = RESERVED + reserved;
    this.memory = allocateCells(ring.memory, this.#base + 2 * this.leaves * statistic.width);
    this.cells = this.memory.data;
    this.#ring = ring;
    this.#statistic = statistic;
    this.#behind = ring.length;
  }

  /** Where a node's partial starts in `cells`. */
  cellOf(node: number): number {
    return this.#base + node * this.#statistic.width;
  }

  /** Notes that `count` samples were written. */
  wrote(count: number): void {
    this.#behind = Math.min(this.#behind + count, this.#ring.size);
  }

  /** Notes that the newest sample was replaced. */
  revised(): void {
    this.#behind ||= 1;
  }

  /** Starts again from whatever the ring holds. */
  clear(): void {
    this.cells.fill(0, this.#base);
    this.#behind = this.#ring.length;
  }

  /** Catches up with the writes. */
  refresh(): void {
    const ring = this.#ring, count = Math.min(this.#behind, ring.length);
    const slot = count === ring.size ? 0 : ring.wrap(ring.head - count), run = ring.run(slot, count);
    this.#behind = 0;
    if (run > 0) this.#refreshRun(slot, run);
    if (run < count) this.#refreshRun(0, count - run);
  }

  /** Writes a block to a full ring and takes it in, in one pass. Only for totals, and a block within the capacity. */
  writeThrough(block: Samples, length: number): void {
    const ring = this.#ring, { memory } = ring, { blockBits, leaves } = this, mask = (1 << blockBits) - 1;
    this.refresh();
    for (let from = 0, run = 0; from < length; from += run) {
      const slot = ring.wrap(ring.head + from);
      run = ring.run(slot, length - from);
      const lead = Math.min(run, -slot & mask), whole = (run - lead) & ~mask, rest = run - lead - whole;
      const first = slot >> blockBits,
        last = (slot + run - 1) >> blockBits,
        at = this.cellOf(leaves + ((slot + lead) >> blockBits));
      copyIn(memory, slot, block, from, lead, length);
      copyAndSummarise(this.#statistic, memory, slot + lead, block, from + lead, whole, length, this.memory, at);
      copyIn(memory, slot + run - rest, block, from + run - rest, rest, length);
      if (lead > 0) this.summarise(first, first);
      if (rest > 0) this.summarise(last, last);
      climb(this.#statistic, this.memory, this.#base, leaves + first, leaves + last);
    }
    ring.advance(length);
  }

  #refreshRun(slot: number, count: number): void {
    const first = slot >> this.blockBits, last = (slot + count - 1) >> this.blockBits;
    this.summarise(first, last);
    climb(this.#statistic, this.memory, this.#base, this.leaves + first, this.leaves + last);
  }

  /** Rebuilds leaves, but not the nodes above them. While the samples start at slot 0, a leaf covers no empty slot. */
  summarise(first: number, last: number): void {
    const ring = this.#ring, block = 1 << this.blockBits, slot = first * block;
    const count = Math.min((last + 1) * block, ring.head === ring.length ? ring.head : ring.size) - slot;
    summarise(this.#statistic, ring.memory, slot, count, block, this.memory, this.cellOf(this.leaves + first));
  }

  /** Writes the partial of the newest `count` samples at the cell `to`. */
  summariseNewest(count: number, to: number): void {
    const ring = this.#ring, { cells } = this, { width } = this.#statistic;
    if (count === ring.size) {
      this.refresh();
      for (let cell = 0, root = this.cellOf(1); cell < width; cell++) cells[to + cell] = cells[root + cell];
      return;
    }
    for (let cell = to; cell < to + width; cell++) cells[cell] = 0;
    const slot = ring.wrap(ring.head - count), run = ring.run(slot, count);
    if (run > 0) this.#mergeRun(slot, slot + run, to);
    if (run < count) this.#mergeRun(0, count - run, to);
  }

  /** Whole blocks come from the tree, and the slots on either side of them from the storage. */
  #mergeRun(start: number, end: number, to: number): void {
    const { blockBits, cells, leaves } = this, { merge } = this.#statistic;
    const first = ((start - 1) >> blockBits) + 1, last = end === this.#ring.size ? leaves : end >> blockBits;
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
    summarise(this.#statistic, this.#ring.memory, start, end - start, end - start, this.memory, SPARE);
    this.#statistic.merge(this.cells, to, to, SPARE);
  }
}
