import { SUM } from "../kernels/contract.ts";
import { allocateCells, type Memory } from "../kernels/memory.ts";
import { SUMS } from "../kernels/statistics.ts";
import { summarise } from "../kernels/summarise.ts";
import { reduce, RESULT } from "../ring/reduce.ts";
import { Ring } from "../ring/ring.ts";

export const STEPS_PER_SECOND = 100;
export const MOMENTARY_STEPS = 40;
export const SHORT_TERM_STEPS = 300;

/**
 * The last three seconds of weighted energy, frame by frame and summed in steps of 10 ms. Step k starts at the frame
 * nearest to k / 100 s, so rounding does not add up.
 * @internal
 */
export class Steps {
  /** A row for each slot of the ring of sums. The one at its head is the step under way. */
  readonly energies: Memory;
  /** The number of whole steps so far. */
  count = 0;
  /** The length in frames of the step under way. */
  frames = 0;
  readonly #sampleRate: number;
  readonly #rowSize: number;
  readonly #sums: Ring;
  readonly #partial: Memory;

  /** `neighbour` is any memory of the same meter. */
  constructor(neighbour: Memory, sampleRate: number, longestStep: number) {
    this.#sampleRate = sampleRate;
    this.#rowSize = longestStep;
    this.#sums = new Ring(allocateCells(neighbour, SHORT_TERM_STEPS + 1), SHORT_TERM_STEPS);
    this.energies = allocateCells(neighbour, this.#sums.size * longestStep);
    this.#partial = allocateCells(neighbour, RESULT + SUMS[0].width);
    this.clear();
  }

  clear(): void {
    this.#sums.clear();
    this.count = 0;
    this.frames = this.#framesIn(0, 1);
  }

  /** Where the step under way starts in `energies`. */
  get row(): number {
    return this.#sums.head * this.#rowSize;
  }

  startOf(step: number): number {
    return Math.round(step * this.#sampleRate / STEPS_PER_SECOND);
  }

  /** Call it once every frame of the step has its energy. */
  endStep(): void {
    this.#sums.append(this.#sum(this.row, this.frames));
    this.frames = this.#framesIn(++this.count, 1);
  }

  /** The mean energy of a window `steps` long, which ends `frames` into the step under way. */
  meanSquare(steps: number, frames: number): number {
    const sums = this.#sums, oldest = sums.length - steps, whole = frames === 0 ? steps : steps - 1;
    let total = reduce(SUMS[0], sums, sums.length - whole, whole)[RESULT + SUM];
    if (frames > 0) {
      const rest = this.#framesIn(this.count - steps, 1) - frames;
      total += this.#sum(this.row, frames) + this.#sum(sums.slot(oldest) * this.#rowSize + frames, rest);
    }
    return total / this.#framesIn(this.count - steps, steps);
  }

  #framesIn(first: number, steps: number): number {
    return (this.startOf(first + steps) - this.startOf(first)) | 0;
  }

  #sum(from: number, count: number): number {
    if (count === 0) return 0;
    summarise(SUMS[0], this.energies, from, count, count, this.#partial, RESULT);
    return this.#partial.data[RESULT + SUM];
  }
}
