import type { Samples } from "../common/dtypes.ts";
import { PARAMETER } from "../kernels/contract.ts";
import { copyPartial, MOMENTS_WIDTH, type Statistic } from "../kernels/statistics.ts";
import { summarise } from "../kernels/summarise.ts";
import type { Ring } from "../ring/ring.ts";
import { BLOCK, PartialTree } from "./partial_tree.ts";

/** The cell of a spare partial, for a subclass's merged result. */
export const MERGED = PARAMETER + 1;
/** The cell of the partial of the open block's new samples. */
export const PREFIX = MERGED + MOMENTS_WIDTH;
/** The cell of the first suffix. Suffix k covers the open block's last k slots, and every other block. */
export const SUFFIXES = PREFIX + MOMENTS_WIDTH;

/** A query within this many appends of the last one makes a block's suffixes worth building. */
const STREAMING_GAP = 32;

/**
 * The window algorithm, apart from the statistic. The window is always the prefix merged with suffix number `left`.
 *
 * While appends and queries alternate, the block under the write cursor is open: an append adds to the prefix and
 * steps to the next suffix. Any other write only counts how far the tree is behind, and `settle` catches up.
 * @internal
 */
export abstract class MovingWindow {
  readonly ring: Ring;
  readonly cells: Float64Array;
  readonly skipsNaN: boolean;
  /** Slots left in the open block. Below zero: minus the number of samples that no partial covers. */
  left = 0;
  /** The value of `left` at which the `MERGED` partial was made, or -1. */
  mergedAt = -1;
  readonly #tree: PartialTree;
  readonly #statistic: Statistic;
  readonly #isEager: boolean;
  /** Slots of the open block, which the tree takes in once the block is closed. */
  #openSlots = 0;
  #hadBulkWrite = false;

  constructor(ring: Ring, variants: readonly Statistic[], skipsNaN: boolean, isEager: boolean) {
    this.ring = ring;
    this.skipsNaN = skipsNaN;
    this.#statistic = variants[skipsNaN ? 1 : 0];
    this.#tree = new PartialTree(
      ring,
      this.#statistic,
      SUFFIXES + (Math.min(BLOCK, ring.size) + 1) * this.#statistic.width,
    );
    this.cells = this.#tree.cells;
    this.#isEager = isEager;
  }

  /** Checks and stores a sample. */
  abstract append(value: unknown): void;

  /** The number of samples that the statistic covers. */
  abstract count(): number;

  /** Builds suffixes 1 to `count` from suffix 0 and the slots before `end`, going backwards. */
  protected abstract buildSuffixes(end: number, count: number): void;

  /** For an append that fell outside the open block. */
  protected missed(): void {
    if (this.#isEager) this.settle();
  }

  extend(samples: Samples, length: number): void {
    if (length === 0) return;
    this.ring.write(samples, length);
    if (this.left > 0) {
      this.#openSlots -= this.left;
      this.left = 0;
    }
    this.left = Math.max(this.left - length, -this.ring.size);
    this.#hadBulkWrite = true;
    if (this.#isEager) this.settle();
  }

  /** Starts again from whatever the ring holds. */
  rebuild(): void {
    this.#tree.clear();
    this.#tree.refresh(0, this.ring.size);
    this.#close();
  }

  /** Brings the partials up to date. Call it when `left` is negative. */
  settle(): void {
    const behind = Math.min(this.#openSlots - this.left, this.ring.size);
    if (this.#hadBulkWrite || -this.left > STREAMING_GAP) {
      this.#tree.refresh(this.ring.head, behind);
      this.#close();
    } else this.#open(behind);
  }

  #close(): void {
    const { cells } = this, { width } = this.#statistic;
    for (let cell = PREFIX; cell < PREFIX + width; cell++) cells[cell] = 0;
    copyPartial(cells, SUFFIXES, this.#tree.cellOf(1), width);
    this.left = 0;
    this.mergedAt = -1;
    this.#openSlots = 0;
    this.#hadBulkWrite = false;
  }

  #open(behind: number): void {
    const { ring, cells } = this, { width } = this.#statistic;
    const written = ring.head % BLOCK, start = ring.head - written, end = Math.min(start + BLOCK, ring.size);
    const left = end - ring.head;
    if (behind > written) this.#tree.refresh(start, behind - written);
    this.#tree.mergeAllBut(start / BLOCK, SUFFIXES);
    for (let cell = PREFIX; cell < PREFIX + width; cell++) cells[cell] = 0;
    summarise(this.#statistic, ring.memory, start, written, BLOCK, this.#tree.memory, PREFIX);
    if (ring.length === ring.size) this.buildSuffixes(end, left);
    else for (let suffix = 1; suffix <= left; suffix++) copyPartial(cells, SUFFIXES + suffix * width, SUFFIXES, width);
    this.left = left;
    this.mergedAt = -1;
    this.#openSlots = end - start;
  }
}
