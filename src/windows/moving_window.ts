import { APPEND } from "../common/actions.ts";
import type { Samples } from "../common/dtypes.ts";
import { toSample } from "../common/samples.ts";
import { ownLength } from "../common/typed_arrays.ts";
import { PARAMETER } from "../kernels/contract.ts";
import type { Statistic } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { PartialTree, RESERVED } from "./partial_tree.ts";

/** The cell of suffix 0. The two before it, from `RESERVED` on, are the subclass's own. */
export const SUFFIXES = 11;
const LONG_BLOCK = 2048;

/**
 * The window algorithm, apart from the statistic. From oldest to newest, the samples are in three parts:
 *
 * - The front is what is left of the oldest block. It shrinks as samples leave.
 * - The body stays as it is. Suffix k is the partial of the body and the last k samples of the front.
 * - The prefix is what has been appended since the suffixes were built. A subclass keeps its partial in fields.
 *
 * So the window is always one suffix merged with the prefix, and nothing is ever subtracted. Once the front has run
 * out, or after any write but a plain append, the next query cuts the window afresh.
 * @internal
 */
export abstract class MovingWindow {
  declare readonly ring: Ring;
  declare protected cells: Float64Array;
  /** An append to a slot below this one only has to add to the prefix. */
  protected limit = 0;
  /** While a ring of one channel is full and the suffixes are good, the front is this less the ring's head. Otherwise it is -1. */
  protected frontEnd = -1;
  /** Whether the window is full, is one block, and was last cut at slot 0 with no body. */
  #isLapping = false;
  /** The slot of the prefix's first sample. */
  #prefixStart = 0;
  /** The number of samples in the body. More than the ring can hold marks the suffixes as stale. */
  #bodyLength = 0;
  /** The number of samples ever written before the prefix. */
  #writtenBefore = 0;
  /** Suffixes pay only while appends and queries alternate. Any other write leaves this many cuts without a front. */
  #cutsWithoutFront = 0;
  /** A front or a prefix ends at a multiple of this. It is one of the tree's blocks, or half of one. */
  #longestFront = 0;
  declare private tree: PartialTree;
  declare private readonly statistic: Statistic;
  /** Whether a write does the work that would be left to the next query. */
  declare private readonly isEager: boolean;

  /** `variants` are the statistic with NaN counted and with NaN skipped. */
  constructor(ring: Ring, variants: readonly Statistic[], isEager = false) {
    this.ring = ring;
    this.statistic = variants[+ring.skipsNaN];
    this.isEager = isEager;
    this.allocate();
  }

  /** Checks and stores a sample. */
  abstract append(value: unknown): void;

  /** The number of samples that the statistic covers. */
  abstract count(): number;

  /** Only where a merge is worth caching. */
  clearCache?(): void;

  /** Empties the prefix, and builds suffixes 1 to `count` from suffix 0 and the slots before `end`. */
  protected abstract restart(end: number, count: number): void;

  /** Makes the partials for the ring's storage. Call it again after that has been resized. */
  allocate(): void {
    const { ring, statistic: { width } } = this;
    // Many small windows would otherwise take more memory for wide partials than for their samples.
    const isCompact = width > 2 && ring.size <= 4096, longestFront = this.#longestFront = isCompact ? 32 : 256;
    const end = SUFFIXES + (Math.min(longestFront, ring.size) + 1) * width;
    this.tree = new PartialTree(ring, this.statistic, isCompact ? (ring.size > 256 ? 6 : 5) : 8, end - RESERVED);
    this.cells = this.tree.cells;
    this.cells[PARAMETER] = ring.size;
    this.expire();
  }

  /**
   * The quick ways to write a user's block, for an array of the ring's own type. Says whether it was written. A long
   * one after a query will likely be followed by another query, so its total is taken on the way in.
   */
  tryWrite(block: unknown): boolean {
    const { ring } = this, length = ring.size >= LONG_BLOCK && this.frontEnd >= 0 ? ownLength(ring.type, block) : 0;
    if (length < LONG_BLOCK || length > ring.size || this.statistic.width > 2) {
      const count = ring.tryWrite(block);
      this.wrote(count);
      return count > 0;
    }
    const added = ring.head - this.#prefixStart;
    this.tree.wrote(added);
    this.tree.writeThrough(block as Samples, length);
    this.#writtenBefore += added + length;
    this.#prefixStart = ring.head;
    this.#cutsWithoutFront = 2;
    this.endPrefix(0);
    return true;
  }

  /** Notes that a block was written to the ring. */
  wrote(length: number): void {
    if (length === 0) return;
    this.#cutsWithoutFront = 2;
    this.endPrefix(Math.min(length, this.ring.size));
  }

  /** Notes that the newest sample was replaced. */
  revised(): void {
    this.tree.revised();
    this.#cutsWithoutFront = 2;
    this.endPrefix(0);
  }

  /** Starts again from whatever the ring holds. */
  rebuild(): void {
    this.#prefixStart = this.ring.head;
    this.wrote(this.ring.size);
  }

  /** The number of samples ever written. */
  protected written(): number {
    return this.#writtenBefore + this.ring.head - this.#prefixStart;
  }

  /** The number of samples in the front, which is also the number of the suffix to use. */
  protected front(): number {
    const { ring } = this, front = ring.length - (ring.head - this.#prefixStart) - this.#bodyLength;
    return front >= 0 ? front : this.cut();
  }

  /** `append` for what is no number. */
  protected appendGap(value: unknown): void {
    this.append(toSample(this.ring, APPEND, value));
  }

  /** Counts in a sample that was stored at or above the limit. */
  protected passLimit(): void {
    const { ring } = this;
    if (this.#isLapping !== true) return this.endBlock();
    // The window needs no tree: its samples are simply the new front.
    ring.advance(1);
    this.#writtenBefore += ring.size;
    this.restartWhole(ring.size);
  }

  protected restartWhole(size: number): void {
    this.restart(size, size);
  }

  private endBlock(): void {
    // V8 would throw its optimised code away on first meeting the wrap in `claim`, a whole lap in.
    this.ring.advance(1);
    // A whole block has gone by with no query.
    if (this.#bodyLength > this.ring.size) this.#cutsWithoutFront ||= 1;
    this.endPrefix(1);
  }

  /** Hands the prefix, and `count` samples that were written after it, to the tree. */
  private endPrefix(count: number): void {
    const { ring } = this, added = ring.wrap(ring.head - count) - this.#prefixStart + count;
    this.tree.wrote(added);
    this.#writtenBefore += added;
    this.expire();
    if (this.isEager === true) this.cut();
  }

  private expire(): void {
    const { head, size } = this.ring;
    this.#prefixStart = head;
    this.#bodyLength = size + 1;
    this.frontEnd = -1;
    this.#isLapping = false;
    this.limit = this.lastSlotOfRun(head);
  }

  /** Cuts the window into a front, a body and an empty prefix. Gives the length of the front. */
  private cut(): number {
    const { ring, tree } = this, { head, length } = ring, tail = ring.slot(0), added = head - this.#prefixStart;
    // Laps go by without telling the tree.
    tree.wrote(tree.leaves === 1 ? ring.size : added);
    this.#writtenBefore += added;
    this.#prefixStart = head;
    let front = 0;
    if (this.#cutsWithoutFront === 0) front = Math.min(length, this.lastSlotOfRun(tail) + 1 - tail);
    else this.#cutsWithoutFront--;
    // With no front, the next append may need another cut, which an eager window does not leave to a query.
    if (front === 0 && this.isEager === true) this.limit = 0;
    tree.summariseNewest(this.#bodyLength = length - front, SUFFIXES);
    this.frontEnd = length === ring.size && ring.channels === 1 ? head + front : -1;
    this.#isLapping = tree.leaves === 1 && front === ring.size && this.frontEnd === front;
    this.restart(tail + front, front);
    return front;
  }

  private lastSlotOfRun(slot: number): number {
    return Math.min(slot | (this.#longestFront - 1), this.ring.size - 1);
  }
}
