import { PARAMETER } from "../kernels/contract.ts";
import { MOMENTS_WIDTH, type Statistic } from "../kernels/statistics.ts";
import { summarise } from "../kernels/summarise.ts";
import type { Ring } from "../ring/ring.ts";
import { BLOCK, PartialTree } from "./partial_tree.ts";

/** The cell of a spare partial. */
const SPARE = PARAMETER + 1;
/** The cell of the first suffix. Suffix k covers the open block's last k slots, and all that is not in the prefix. */
export const SUFFIXES = SPARE + MOMENTS_WIDTH;

/** A query within this many appends of the last one makes a block's suffixes worth building. */
const STREAMING_GAP = 32;

/**
 * The window algorithm, apart from the statistic. The window is always suffix number `left` merged with the
 * prefix, which holds the samples appended since the last `settle`.
 *
 * While appends and queries alternate, the block under the write cursor is open: an append adds to the prefix and
 * steps to the next suffix. Any other write only counts how far the tree is behind, and `settle` catches up.
 * @internal
 */
export abstract class MovingWindow {
  declare readonly ring: Ring;
  declare readonly cells: Float64Array;
  declare readonly skipsNaN: boolean;
  declare readonly isEager: boolean;
  /** Slots left in the open block. Below zero: minus the number of samples that no partial covers. */
  left = 0;
  /** The value of `left` at which a subclass last merged the two, or -1. */
  mergedAt = -1;
  readonly #tree: PartialTree;
  readonly #statistic: Statistic;
  /** Slots before those that `left` counts, which the tree has not taken in either. */
  #pending = 0;
  #hadBulkWrite = false;

  constructor(ring: Ring, variants: readonly Statistic[], skipsNaN: boolean, isEager: boolean) {
    const statistic = variants[skipsNaN ? 1 : 0];
    this.#statistic = statistic;
    this.#tree = new PartialTree(ring, statistic, SUFFIXES + (Math.min(BLOCK, ring.size) + 1) * statistic.width);
    this.ring = ring;
    this.cells = this.#tree.cells;
    this.skipsNaN = skipsNaN;
    this.isEager = isEager;
  }

  /** Checks and stores a sample. */
  abstract append(value: unknown): void;

  /** The number of samples that the statistic covers. */
  abstract count(): number;

  protected abstract clearPrefix(): void;

  /** Builds suffixes 1 to `count` from suffix 0 and the slots before `end`, going backwards. */
  protected abstract buildSuffixes(end: number, count: number): void;

  /** Notes that a block was written to the ring. */
  wrote(length: number): void {
    if (length === 0) return;
    const { ring, left } = this;
    if (left > 0) this.#pending -= left;
    this.left = Math.max(Math.min(left, 0) - length, -ring.size);
    this.#hadBulkWrite = true;
    if (this.isEager) this.settle();
  }

  /** Starts again from whatever the ring holds. */
  rebuild(): void {
    this.#tree.clear();
    this.wrote(this.ring.size);
  }

  /**
   * Brings the partials up to date. Call it when `left` is negative. It is one method so as to be too long for V8 to
   * inline: a query that had taken it in would be too long to inline itself, and would box its result.
   */
  settle(): void {
    const { ring, cells } = this, tree = this.#tree, statistic = this.#statistic, { width } = statistic;
    const { head, size } = ring,
      behind = Math.min(this.#pending - this.left, size),
      suffixes = SUFFIXES;
    const opensBlock = !this.#hadBulkWrite && -this.left <= STREAMING_GAP;
    this.#hadBulkWrite = false;
    this.mergedAt = -1;
    this.clearPrefix();

    if (!opensBlock) {
      tree.refresh(head, behind);
      for (let cell = 0, root = tree.cellOf(1); cell < width; cell++) cells[suffixes + cell] = cells[root + cell];
      this.left = this.#pending = 0;
      return;
    }
    const written = head % BLOCK, start = head - written, end = Math.min(start + BLOCK, size), left = end - head;
    if (behind > written) tree.refresh(start, behind - written);
    tree.mergeAllBut(start / BLOCK, suffixes);
    if (written > 0) {
      summarise(statistic, ring.memory, start, written, BLOCK, tree.memory, SPARE);
      statistic.merge(cells, suffixes, suffixes, SPARE);
    }
    if (ring.length === size) this.buildSuffixes(end, left);
    // Until the ring is full, the rest of the block holds nothing.
    else for (let cell = suffixes; cell < suffixes + left * width; cell++) cells[cell + width] = cells[cell];
    this.left = left;
    this.#pending = end - start;
  }
}
