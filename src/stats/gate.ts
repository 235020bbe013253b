import { ABOVE, BELOW, COUNT, PARAMETER, SUM } from "../kernels/contract.ts";
import { GATE } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { BLOCK, PartialTree } from "./partial_tree.ts";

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

  /** The mean of the samples strictly above `threshold`: 0 if there are none, NaN while a NaN is held. */
  meanAbove(threshold: number): number {
    const tree = this.#tree, { cells } = tree, root = tree.cellOf(1);
    cells[PARAMETER] = threshold;
    this.#update();
    return cells[root + COUNT] === 0 ? 0 : cells[root + SUM] / cells[root + COUNT];
  }

  #update(): void {
    this.#tree.refresh(this.#ring.head, this.#behind);
    this.#behind = 0;
    this.#revise(1);
  }

  #revise(node: number): void {
    const tree = this.#tree, { cells } = tree, at = tree.cellOf(node);
    if (cells[at + BELOW] <= cells[PARAMETER] && cells[PARAMETER] < cells[at + ABOVE]) return;
    const block = node - tree.leaves;
    if (block < 0) {
      this.#revise(2 * node);
      this.#revise(2 * node + 1);
      GATE.merge(cells, at, tree.cellOf(2 * node), tree.cellOf(2 * node + 1));
    } else if (block * BLOCK < this.#ring.length) tree.summariseBlocks(block, block);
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
  readonly #floor: number;
  readonly #ratio: number;
  #value = NaN;
  isCached = false;

  constructor(ring: Ring, absoluteLufs: number, relativeLu: number) {
    this.#absolute = new Gate(ring);
    this.#relative = new Gate(ring);
    this.#floor = fromLufs(absoluteLufs);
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
    const ungated = this.#absolute.meanAbove(this.#floor);
    const isOrdinary = ungated > 0 && ungated < Infinity;
    this.#value = isOrdinary ? this.#relative.meanAbove(Math.max(this.#floor, ungated * this.#ratio)) : ungated;
    this.isCached = true;
  }
}
