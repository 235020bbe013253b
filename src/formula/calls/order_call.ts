import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { successorOf } from "../../kernels/arithmetic/rounding.ts";
import { allocate } from "../../kernels/memory.ts";
import { MAD_FIGURE, QUANTILE_FIGURE } from "../../kernels/series/generated/contract.ts";
import { Order } from "../../windows/order.ts";
import type { Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/** A window that can hold more starts with room for so many, and doubles that as it fills. */
const FIRST_CAPACITY = 64;

/**
 * A quantile, a rank or the MAD, from the order that `RunningQuantileBuffer` keeps too.
 * @internal
 */
export class OrderCall extends WindowCall {
  #capacity = Math.min(FIRST_CAPACITY, this.settings.window);
  #order = this.#createOrder();

  take(row: Row): void {
    const { settings } = this;
    this.takeIn(row);
    const order = this.#order;
    if (!this.history.hasResult(order.sorted.count)) row.result = NaN;
    else if (settings.figure === MAD_FIGURE) row.result = order.mad();
    else if (settings.figure !== QUANTILE_FIGURE) this.#writeRank(row);
    else {
      order.q = settings.q;
      order.interpolate(settings.method);
      row.result = order.result;
    }
  }

  /** From 1, with ties averaged. */
  #writeRank(row: Row): void {
    row.result = NaN;
    if (row.x !== row.x) return;
    const { sorted } = this.#order;
    sorted.held[0] = row.x;
    const below = sorted.countBelow();
    sorted.held[0] = successorOf(row.x);
    const notAbove = row.x === Infinity ? sorted.count : sorted.countBelow();
    row.result = (below + notAbove + 1) / 2;
  }

  protected override tally(row: number, change: 1 | -1): void {
    if (change > 0 && this.#order.sorted.count === this.#capacity) this.#grow();
    this.#order.sorted.held[0] = this.history.xs[row & this.history.mask];
    this.#order.changeByHeld(change);
  }

  #grow(): void {
    const full = this.#order;
    this.#capacity = Math.min(2 * this.#capacity, this.settings.window);
    this.#order = this.#createOrder();
    this.#order.copy(full);
  }

  #createOrder(): Order {
    return new Order(allocate(this.settings.owner, FLOAT64_TYPE, 0, undefined), this.#capacity);
  }
}
