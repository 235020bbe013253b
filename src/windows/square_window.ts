import { COMMON, COUNT, SUM } from "../kernels/contract.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import { SQUARES, SQUARES_WIDTH } from "../kernels/statistics.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

/**
 * The moving sum and mean of the squares.
 * @internal
 */
export class SquareWindow extends MovingWindow {
  #count = 0;
  #sum = 0;
  #common = NaN;

  constructor(ring: Ring) {
    super(ring, SQUARES);
  }

  count(): number {
    return this.ring.skipsNaN ? this.cells[this.#suffix() + COUNT] + this.#count : this.ring.length;
  }

  sum(): number {
    return this.cells[this.#suffix() + SUM] + this.#sum;
  }

  /** A constant window has exactly its square as its mean, which dividing the sum can miss. */
  mean(): number {
    const at = this.#suffix();
    const { cells } = this;
    const suffixCount = cells[at + COUNT];
    const common = suffixCount > 0 ? cells[at + COMMON] : this.#common;
    const isConstant = this.#count > 0 ? common === this.#common : common === common;
    return isConstant ? common : (cells[at + SUM] + this.#sum) / (suffixCount + this.#count);
  }

  #suffix(): number {
    return SUFFIXES + SQUARES_WIDTH * this.front();
  }

  protected addToPrefix(slot: number): void {
    const sample = this.ring.get(slot);
    const square = sample * sample;
    if (sample !== sample && this.ring.skipsNaN) return;
    if (this.#count === 0) this.#common = square;
    else if (square !== this.#common) this.#common = NaN;
    this.#count++;
    this.#sum += square;
  }

  protected restart(end: number, count: number): void {
    const { ring } = this;
    this.#count = 0;
    this.#sum = 0;
    this.#common = NaN;
    FLOAT_LOOPS[ring.type.code].suffixSquares(ring.data, end, count, this.cells, SUFFIXES, ring.skipsNaN);
  }
}
