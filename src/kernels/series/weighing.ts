/**
 * The kernel of the exponentially weighted functions.
 * @module
 */
import type { Weighting } from "../../common/checks/decay.ts";
import type { Memory } from "../memory.ts";
import { PureWeighing } from "../pure/series/exponential.ts";
import * as contract from "./generated/contract.ts";

/**
 * Some consecutive rows, in float64 arrays that are long enough. `out` must not overlap the samples.
 * @internal
 */
export interface WeighedRows {
  readonly xs: Float64Array;
  readonly xsAt: number;
  /** The same as the xs, unless the figure is of pairs. */
  readonly ys: Float64Array;
  readonly ysAt: number;
  readonly out: Float64Array;
  readonly outAt: number;
  readonly rowCount: number;
  /** For a decay by time, where the half-lives between each row and the one before start in the work area. */
  readonly waitsAt: number;
}

/** Where the native kernel keeps its recurrence in the work area. */
const RECURRENCE_AT = contract.WEIGHING_CELLS;

/**
 * Works out one exponential figure along a series. The first `WEIGHING_AREA` cells of the work area are its own.
 * @internal
 */
export class Weighing {
  readonly work: Memory;
  readonly #pure: PureWeighing | undefined;

  constructor(work: Memory, weighting: Weighting, figure: number, ddof: number) {
    const cells = work.data;
    this.work = work;
    this.#pure = work.library === undefined ? new PureWeighing(weighting, figure, ddof) : undefined;
    cells[contract.WEIGHING_FIGURE] = figure;
    cells[contract.WEIGHING_IS_TIMED] = weighting.isTimed ? 1 : 0;
    cells[contract.WEIGHING_ALPHA] = weighting.alpha;
    cells[contract.WEIGHING_SEED] = weighting.seed;
    cells[contract.WEIGHING_MIN_COUNT] = weighting.minCount;
    cells[contract.WEIGHING_ADJUSTS] = weighting.adjusts ? 1 : 0;
    cells[contract.WEIGHING_SKIPS_GAPS] = weighting.skipsNaN ? 1 : 0;
    cells[contract.WEIGHING_AGES_GAPS] = weighting.agesGaps ? 1 : 0;
    cells[contract.WEIGHING_DDOF] = ddof;
    if (this.#pure === undefined) this.restart();
  }

  /** Forgets the rows so far. */
  restart(): void {
    if (this.#pure !== undefined) return this.#pure.restart();
    const cells = this.work.data;
    for (let cell = 0; cell < contract.RECURRENCE_CELLS; cell++) cells[RECURRENCE_AT + cell] = 0;
  }

  /** Goes on from the rows of another weighing of the same figure, which may have been on the other backend. */
  load(recurrence: readonly number[]): void {
    if (this.#pure !== undefined) this.#pure.load(recurrence);
    else this.work.data.set(recurrence, RECURRENCE_AT);
  }

  /** All that it keeps of the rows so far, in the order of the contract's `Recurrence`. */
  save(): number[] {
    if (this.#pure !== undefined) return this.#pure.save();
    const cells = this.work.data;
    const recurrence: number[] = [];
    for (let cell = 0; cell < contract.RECURRENCE_CELLS; cell++) recurrence.push(cells[RECURRENCE_AT + cell]);
    return recurrence;
  }

  /** Writes the figure so far at each row. The rows follow those of the last call. */
  write(rows: WeighedRows): void {
    const work = this.work;
    const cells = work.data;
    const { xsAt, ysAt, outAt, waitsAt, rowCount } = rows;
    if (this.#pure !== undefined) {
      return this.#pure.write(
        rows.xs.subarray(xsAt, xsAt + rowCount),
        rows.ys.subarray(ysAt, ysAt + rowCount),
        cells.subarray(waitsAt, waitsAt + rowCount),
        rows.out.subarray(outAt, outAt + rowCount),
      );
    }
    cells[contract.WEIGHING_XS_AT] = xsAt;
    cells[contract.WEIGHING_YS_AT] = ysAt;
    cells[contract.WEIGHING_OUT_AT] = outAt;
    cells[contract.WEIGHING_ROW_COUNT] = rowCount;
    cells[contract.WEIGHING_WAITS_AT] = waitsAt;
    work.native()!.weigh(work.address, rows.xs, rows.ys, rows.out);
  }
}
