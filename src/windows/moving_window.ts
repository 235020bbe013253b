import { PARAMETER } from "../kernels/contract.ts";
import type { Statistic } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { FIRST_FREE, PartialTree } from "./partial_tree.ts";
import type { RunningWindow } from "./window.ts";

/** The cell of suffix 0. */
export const SUFFIXES = FIRST_FREE;
/** A block has 2^this slots. A longer prefix would lose too many digits to an outlier at its start. */
const BLOCK_BITS = 8;
/** A short ring has short blocks, or it would take more memory for its suffixes than for its samples. */
const SHORT_UP_TO = 4096;
const SHORT_BLOCK_BITS = 5;

/**
 * The algorithm for a statistic that can merge but not subtract. A query cuts the window in three, oldest first:
 *
 * - The front shrinks as samples leave.
 * - The body stays as it is.
 * - The prefix grows as samples are appended. A subclass keeps its partial in fields.
 *
 * ```text
 *  |<----- front ----->|<-------- body -------->|<-- prefix -->|
 *  |<--------------- suffix 2 ----------------->|
 *            |<---------- suffix 1 ------------>|
 *                      |<------ suffix 0 ------>|
 * ```
 *
 * All the suffixes are worked out at the cut, and the body's partial comes from a `PartialTree`. When the front runs out,
 * or after a block is written, the next query cuts the window again.
 *
 * Invariant: while `isCut`, the ring ends with `bodyLength` samples of the body and `prefixLength` of the prefix,
 * unless the front has run out. Suffix k, up to `frontLength`, is the partial of the body and the last k samples of the
 * front. So the window is one suffix merged with the prefix.
 * @internal
 */
export abstract class MovingWindow implements RunningWindow {
  declare readonly ring: Ring;
  declare protected readonly cells: Float64Array;
  declare private readonly tree: PartialTree;
  private isCut = false;
  private frontLength = 0;
  private bodyLength = 0;
  private prefixLength = 0;

  /** `variants` are the statistic with NaN counted and with NaN skipped. The ring must not be resized. */
  constructor(ring: Ring, variants: readonly Statistic[]) {
    const statistic = variants[ring.skipsNaN ? 1 : 0];
    const blockBits = ring.size > SHORT_UP_TO ? BLOCK_BITS : SHORT_BLOCK_BITS;
    this.ring = ring;
    this.tree = new PartialTree(ring, statistic, blockBits, Math.min(1 << blockBits, ring.size) + 1);
    this.cells = this.tree.cells;
    this.cells[PARAMETER] = ring.size;
  }

  abstract count(): number;

  /** Takes the sample in a slot into the prefix. */
  protected abstract addToPrefix(slot: number): void;

  /** Empties the prefix, and builds suffixes 1 to `count` from suffix 0 and the slots before `end`. */
  protected abstract restart(end: number, count: number): void;

  /** The length of the front follows from that of the ring. */
  leaving(): void {}

  retracting(): void {
    this.tree.retracting();
    this.isCut = false;
  }

  wrote(count: number): void {
    if (count === 1) return this.wroteAt(this.ring.wrap(this.ring.head - 1));
    this.tree.wrote(count);
    if (count > 0) this.isCut = false;
  }

  /** `wrote(1)`, for a caller that knows the slot. */
  wroteAt(slot: number): void {
    const tree = this.tree;
    tree.wrote(1);
    if (this.isCut === true && this.prefixLength < 1 << tree.blockBits) {
      this.prefixLength++;
      this.addToPrefix(slot);
    } else this.isCut = false;
  }

  reset(): void {
    this.tree.reset();
    this.isCut = false;
  }

  refresh(): void {
    this.front();
  }

  /** The number of samples in the front, which is also the number of the suffix to use. */
  protected front(): number {
    const front = this.ring.length - this.bodyLength - this.prefixLength;
    return this.isCut === true && front >= 0 ? front : this.cut();
  }

  /**
   * Suffixes pay only while samples leave a few at a time. So a front that has run out is followed by one twice as
   * long, up to the end of its block, and after any other write there is none.
   */
  private cut(): number {
    const { ring, tree } = this;
    const tail = ring.slot(0);
    const wanted = this.isCut ? 2 * (this.frontLength + 1) : 0;
    const front = Math.min(wanted, ring.length, tree.endOfBlock(tail) - tail);
    this.isCut = true;
    this.frontLength = front;
    this.bodyLength = ring.length - front;
    this.prefixLength = 0;
    tree.summariseNewest(this.bodyLength, SUFFIXES);
    this.restart(tail + front, front);
    return front;
  }
}
