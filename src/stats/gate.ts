import * as contract from "../kernels/contract.ts";
import { GATE } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { BLOCK, PartialTree } from "./partial_tree.ts";

// Local copies: V8 folds these into the code, but loads an import at every use.
const ABOVE = contract.ABOVE,
  BELOW = contract.BELOW,
  COUNT = contract.COUNT,
  PARAMETER = contract.PARAMETER,
  SUM = contract.SUM;

/** BS.1770 subtracts this, to cancel the K-weighting's gain at 1 kHz. */
const LOUDNESS_OFFSET = 0.691;

export function toLufs(meanSquare: number): number {
  return 10 * Math.log10(meanSquare) - LOUDNESS_OFFSET;
}

export function fromLufs(lufs: number): number {
  return 10 ** ((lufs + LOUDNESS_OFFSET) / 10);
}

/**
 * The mean of a ring's samples above a threshold that may move. Each partial knows the range of thresholds for which
 * it holds, so a query only reads the blocks that were written, or in which a sample has crossed the gate.
 * @internal
 */
export class Gate {
  // These are fields because V8 boxes a float that goes to or from a function that it does not inline.
  threshold = NaN;
  /** The mean of the samples strictly above the threshold: 0 if there are none, NaN while a NaN is held. */
  mean = NaN;
  readonly #ring: Ring;
  readonly #tree: PartialTree;
  #behind = 0;

  constructor(ring: Ring) {
    this.#ring = ring;
    this.#tree = new PartialTree(ring, GATE, PARAMETER + 1);
    this.#behind = ring.length;
  }

  /** Notes that `count` samples were written. */
  wrote(count: number): void {
    this.#behind = Math.min(this.#behind + count, this.#ring.size);
  }

  /** Starts again from whatever the ring holds. */
  rebuild(): void {
    this.#tree.clear();
    this.#behind = this.#ring.length;
  }

  /** Works out `mean` for `threshold`. */
  update(): void {
    const tree = this.#tree, { cells } = tree, root = tree.cellOf(1);
    cells[PARAMETER] = this.threshold;
    tree.refresh(this.#ring.head, this.#behind);
    this.#behind = 0;
    this.#revise(1);
    this.mean = cells[root + COUNT] === 0 ? 0 : cells[root + SUM] / cells[root + COUNT];
  }

  #revise(node: number): void {
    const tree = this.#tree, { cells } = tree, at = tree.cellOf(node);
    if (cells[at + BELOW] <= cells[PARAMETER] && cells[PARAMETER] < cells[at + ABOVE]) return;
    const block = node - tree.leaves;
    if (block < 0) {
      this.#revise(2 * node);
      this.#revise(2 * node + 1);
      GATE.merge(cells, at, tree.cellOf(2 * node), tree.cellOf(2 * node + 1));
    } else if (block * BLOCK < this.#ring.length) tree.summarise(block, block);
    else {
      cells[at + BELOW] = -Infinity;
      cells[at + ABOVE] = Infinity;
    }
  }
}

/**
 * BS.1770's two gates over a ring of mean squares: an absolute one, then one relative to the mean of what passed.
 * @internal
 */
export class GatedMean {
  readonly #absolute: Gate;
  readonly #relative: Gate;
  readonly #ratio: number;
  #value = NaN;
  isCached = false;

  constructor(ring: Ring, absoluteLufs: number, relativeLu: number) {
    this.#absolute = new Gate(ring);
    this.#relative = new Gate(ring);
    this.#absolute.threshold = fromLufs(absoluteLufs);
    this.#ratio = 10 ** (relativeLu / 10);
  }

  wrote(count: number): void {
    this.#absolute.wrote(count);
    this.#relative.wrote(count);
    this.isCached = false;
  }

  rebuild(): void {
    this.#absolute.rebuild();
    this.#relative.rebuild();
    this.isCached = false;
  }

  value(): number {
    if (!this.isCached) this.#compute();
    return this.#value;
  }

  #compute(): void {
    const absolute = this.#absolute, relative = this.#relative;
    absolute.update();
    this.#value = absolute.mean;
    if (absolute.mean > 0 && absolute.mean < Infinity) {
      relative.threshold = Math.max(absolute.threshold, absolute.mean * this.#ratio);
      relative.update();
      this.#value = relative.mean;
    }
    this.isCached = true;
  }
}
