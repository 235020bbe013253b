import { ExactSum } from "../../kernels/arithmetic/exact_sum.ts";
import { PURE_RMS } from "../../kernels/pure/series/totals.ts";
import { COUNT_FIGURE, MEAN_FIGURE, RMS_FIGURE, SUM_FIGURE } from "../../kernels/series/generated/contract.ts";
import type { Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/** `exchange` reads its term from an array. */
const SQUARE = /* @__PURE__ */ new Float64Array(1);

/**
 * A count, a sum, a mean or an RMS. An exact sum can take a term out again, so a revision is like any other step.
 * @internal
 */
export class TotalCall extends WindowCall {
  /** Of the samples, or for an RMS of their squares. */
  readonly #total = new ExactSum();
  #infinities = 0;

  take(row: Row): void {
    const total = this.#total;
    const { figure } = this.settings;
    const slot = this.history.write(row);
    if (figure === RMS_FIGURE) return this.#takeSquare(row);
    total.leaving = this.history.leaving;
    total.exchange(this.history.xs, slot);
    if (!this.history.hasResult(total.count)) row.result = NaN;
    else if (figure === MEAN_FIGURE) row.result = total.mean();
    else if (figure === SUM_FIGURE) row.result = total.sum();
    else if (figure === COUNT_FIGURE) row.result = total.count;
  }

  #takeSquare(row: Row): void {
    const total = this.#total;
    const { leaving } = this.history;
    SQUARE[0] = row.x * row.x;
    total.leaving = leaving * leaving;
    total.exchange(SQUARE, 0);
    if (Math.abs(leaving) === Infinity) this.#infinities--;
    if (Math.abs(row.x) === Infinity) this.#infinities++;
    if (this.history.hasResult(total.count)) row.result = Math.sqrt(total.mean());
    else row.result = NaN;
    if (row.result === Infinity && this.#infinities === 0) row.result = this.rescaledFigure(PURE_RMS);
  }

  protected rebuild(): void {
    const samples = this.history.copy();
    const isSquared = this.settings.figure === RMS_FIGURE;
    this.#total.clear();
    for (const sample of samples) this.#total.add(isSquared ? sample * sample : sample);
    this.#infinities = samples.filter((sample) => Math.abs(sample) === Infinity).length;
  }
}
