import { successorOf } from "../../kernels/arithmetic/rounding.ts";
import { MAD_FIGURE, QUANTILE_FIGURE } from "../../kernels/series/generated/contract.ts";
import { QuantileWindow } from "../../windows/quantile_window.ts";
import type { Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/**
 * A quantile, a rank or the MAD, from the order that `RunningQuantileBuffer` keeps too.
 * @internal
 */
export class OrderCall extends WindowCall {
  readonly #window = new QuantileWindow(this.history.ring);

  take(row: Row): void {
    const window = this.#window;
    const { settings } = this;
    const { ring } = this.history;
    if (row.isRevision) window.retracting();
    else if (ring.length === ring.size) window.leaving(1);
    this.history.write(row);
    if (!this.history.hasResult(window.order().count)) row.result = NaN;
    else if (settings.figure === QUANTILE_FIGURE) row.result = window.quantile(settings.q, settings.method);
    else if (settings.figure === MAD_FIGURE) row.result = window.mad();
    else this.#writeRank(row);
  }

  /** From 1, with ties averaged. */
  #writeRank(row: Row): void {
    row.result = NaN;
    if (row.x !== row.x) return;
    const sorted = this.#window.order();
    sorted.held[0] = row.x;
    const below = sorted.countBelow();
    sorted.held[0] = successorOf(row.x);
    const notAbove = row.x === Infinity ? sorted.count : sorted.countBelow();
    row.result = (below + notAbove + 1) / 2;
  }

  protected rebuild(): void {
    this.#window.reset();
    this.#window.order();
  }
}
