import { ExactSum } from "../../kernels/arithmetic/exact_sum.ts";
import { PURE_RMS } from "../../kernels/pure/series/totals.ts";
import { COUNT_FIGURE, MEAN_FIGURE, RMS_FIGURE, SUM_FIGURE } from "../../kernels/series/generated/contract.ts";
import type { Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/**
 * A count, a sum, a mean or an RMS. An exact sum can take a term out again, so a revision is like any other step.
 * @internal
 */
export class TotalCall extends WindowCall {
  /** Of the samples, or for an RMS of their squares. */
  readonly #total = new ExactSum();
  #infinities = 0;

  take(row: Row): void {
    const { history } = this;
    const { figure } = this.settings;
    if (row.isRevision || figure === RMS_FIGURE) this.takeIn(row);
    else this.#slide(row);
    if (!history.hasResult(this.#total.count)) row.result = NaN;
    else writeTotal(row, figure, this.#total);
    if (figure === RMS_FIGURE && row.result === Infinity && this.#infinities === 0) {
      row.result = this.rescaledFigure(PURE_RMS);
    }
  }

  /** `takeIn`, with a short way for when just one row leaves. */
  #slide(row: Row): void {
    const { history } = this;
    const { start } = history;
    history.add(row);
    if (history.start === start + 1) {
      this.#total.leaving = history.xs[start & history.mask];
      this.#total.exchange(history.xs, row.index & history.mask);
    } else {
      this.moveStartFrom(start);
      this.tally(row.index, 1);
    }
  }

  protected override tally(row: number, change: 1 | -1): void {
    let term = this.history.xs[row & this.history.mask];
    if (this.settings.figure === RMS_FIGURE) {
      if (Math.abs(term) === Infinity) this.#infinities += change;
      term *= term;
    }
    if (change > 0) this.#total.add(term);
    else this.#total.remove(term);
  }
}

/** For an RMS, the total is that of the squares. */
export function writeTotal(row: Row, figure: number, total: ExactSum): void {
  if (figure === MEAN_FIGURE) row.result = total.mean();
  else if (figure === SUM_FIGURE) row.result = total.sum();
  else if (figure === COUNT_FIGURE) row.result = total.count;
  else row.result = Math.sqrt(total.mean());
}
