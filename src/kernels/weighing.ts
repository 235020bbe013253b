/**
 * The kernel of the exponentially weighted functions, and the layout of its work area.
 * @module
 */
import type { Weighting } from "../common/decay.ts";
import { lengthOf } from "../common/typed_arrays.ts";
import type { Memory } from "./memory.ts";
import { continueMeans, PAIR_STATE_SIZE, type Run, Weigher } from "./pure/exponential.ts";
import { MEAN_FIGURE } from "./series_contract.ts";

/** The most rows at a time, as in native/series/exponential.zig. There is no history to pay for, so they can be few. */
export const WEIGHING_PIECE = 8192;
/** After the state and the settings come a plane of xs, one of ys, and one of the half-lives before each row. */
export const XS = 24, YS = XS + WEIGHING_PIECE, WAITS = YS + WEIGHING_PIECE;
/** The native kernel turns the last plane into two. */
export const WEIGHING_SIZE = WAITS + 2 * WEIGHING_PIECE;

/**
 * Works out one exponential figure along a series.
 * @internal
 */
export class Weighing {
  readonly #work: Memory;
  readonly #weigher: Weigher;
  readonly #figure: number;
  readonly #ddof: number;
  readonly #hasPairs: boolean;

  constructor(
    work: Memory,
    weighting: Weighting,
    { figure, ddof, hasPairs }: { figure: number; ddof: number; hasPairs: boolean },
  ) {
    const { alpha, seed, least, adjusts, skipsNaN, agesGaps, isTimed } = weighting;
    const header = [alpha, seed, least, ddof, +adjusts, +skipsNaN, +agesGaps, hasPairs ? YS : 0, isTimed ? WAITS : 0];
    work.data.set(header, PAIR_STATE_SIZE);
    this.#work = work;
    this.#weigher = new Weigher(weighting, work.data);
    this.#figure = figure;
    this.#ddof = ddof;
    this.#hasPairs = hasPairs;
  }

  /** Forgets every sample. */
  restart(): void {
    for (let cell = 0; cell < PAIR_STATE_SIZE; cell++) this.#work.data[cell] = 0;
  }

  /** Writes the figure so far at each row. Any ys and half-lives are at the start of their planes. */
  weigh(run: Run): void {
    const { values, from, out, to, count } = run, work = this.#work, native = work.native(), cells = work.data;
    const weigher = this.#weigher, figure = this.#figure, { isTimed } = weigher.weighting;
    if (native !== undefined) {
      if (isTimed) native.fade(work.address, WAITS, count);
      const later = values === cells ? 0 : lengthOf(values) - from - count;
      return native.weigh(figure, work.address, values, from, out, to, count, later);
    }
    for (let index = 0; index < count;) {
      if (isTimed) weigher.wait(cells[WAITS + index]);
      if (this.#hasPairs) weigher.addPair(values[from + index], cells[YS + index]);
      else weigher.add(values[from + index]);
      out[to + index++] = weigher.figure(figure, this.#ddof);
      if (figure === MEAN_FIGURE) index = continueMeans(weigher, run, index);
    }
  }
}
