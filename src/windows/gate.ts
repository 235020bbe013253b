import * as contract from "../kernels/contract.ts";
import { FLAT_WITHIN } from "../kernels/figures.ts";
import { GATE } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { LookBack } from "./look_back.ts";
import { PartialTree } from "./partial_tree.ts";

// Local constants, for the JIT: see docs/architecture.md.
const ABOVE = contract.ABOVE,
  BELOW = contract.BELOW,
  COUNT = contract.COUNT,
  PARAMETER = contract.PARAMETER,
  SUM = contract.SUM;

const BLOCK_BITS = 8;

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
 * Until the ring is full, its samples must start at slot 0.
 * @internal
 */
export class Gate {
  // Floats in fields, for the JIT: see docs/architecture.md.
  threshold = NaN;
  /** The mean of the samples strictly above the threshold: 0 if there are none, NaN while a NaN is held. */
  mean = NaN;
  /** Whoever writes to the ring must tell it. */
  readonly tree: PartialTree;
  readonly #ring: Ring;

  constructor(ring: Ring) {
    this.#ring = ring;
    this.tree = new PartialTree(ring, GATE, BLOCK_BITS);
  }

  /** Works out `mean` for `threshold`. */
  update(): void {
    const { tree } = this, { cells } = tree, root = tree.cellOf(1);
    cells[PARAMETER] = this.threshold;
    tree.refresh();
    this.#revise(1);
    this.mean = cells[root + COUNT] === 0 ? 0 : cells[root + SUM] / cells[root + COUNT];
  }

  #revise(node: number): void {
    const { tree } = this, { cells } = tree, at = tree.cellOf(node);
    if (cells[at + BELOW] <= cells[PARAMETER] && cells[PARAMETER] < cells[at + ABOVE]) return;
    const block = node - tree.leaves;
    if (block < 0) {
      this.#revise(2 * node);
      this.#revise(2 * node + 1);
      GATE.merge(cells, at, tree.cellOf(2 * node), tree.cellOf(2 * node + 1));
    } else if (block << BLOCK_BITS < this.#ring.length) tree.summarise(block, block);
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
  readonly #ring: Ring;
  readonly #lookBack: LookBack;
  readonly #absolute: Gate;
  readonly #relative: Gate;
  readonly #ratio: number;
  #written: number;
  #value = NaN;
  isCached = false;

  constructor(ring: Ring, absoluteLufs: number, relativeLu: number) {
    this.#ring = ring;
    this.#lookBack = new LookBack(ring);
    this.#written = ring.length;
    this.#absolute = new Gate(ring);
    this.#relative = new Gate(ring);
    this.#absolute.threshold = fromLufs(absoluteLufs);
    this.#ratio = 10 ** (relativeLu / 10);
  }

  wrote(count: number): void {
    this.#absolute.tree.wrote(count);
    this.#relative.tree.wrote(count);
    this.#written += count;
    this.isCached = false;
  }

  revised(): void {
    this.#absolute.tree.revised();
    this.#relative.tree.revised();
    this.isCached = false;
  }

  rebuild(): void {
    this.#absolute.tree.clear();
    this.#relative.tree.clear();
    this.#written += this.#ring.size;
    this.isCached = false;
  }

  value(): number {
    if (!this.isCached) this.#compute();
    return this.#value;
  }

  #compute(): void {
    const absolute = this.#absolute, relative = this.#relative;
    this.#update(absolute);
    this.#value = absolute.mean;
    if (absolute.mean > 0 && absolute.mean < Infinity) {
      relative.threshold = Math.max(absolute.threshold, absolute.mean * this.#ratio);
      this.#update(relative);
      this.#value = relative.mean;
    }
    this.isCached = true;
  }

  #update(gate: Gate): void {
    const ring = this.#ring;
    gate.update();
    if (!(gate.mean > 0)) return;
    // This repeats `isSafeMean`, for the JIT: see docs/architecture.md.
    const { mean } = gate, newest = ring.data[ring.wrap(ring.head - 1)];
    if (Math.abs(mean - newest) > FLAT_WITHIN * mean || mean === newest) return;
    gate.mean = this.#lookBack.flatValue(this.#written) || gate.mean;
  }
}
