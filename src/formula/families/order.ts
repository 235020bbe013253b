/**
 * Quantiles, ranks and the MAD, from the order that `RunningQuantileBuffer` keeps too.
 * @module
 */
import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { successorOf } from "../../kernels/arithmetic/rounding.ts";
import { allocate } from "../../kernels/memory.ts";
import { MAD_FIGURE, QUANTILE_FIGURE } from "../../kernels/series/generated/contract.ts";
import { Order } from "../../windows/order.ts";
import type { Family, Run } from "../run.ts";
import type { Site } from "../site.ts";
import { hasResult, slide, slotOf, startOf, xsOf } from "./history.ts";
import { readHistory, writeHistory } from "./history_bytes.ts";

/** A window that can hold more starts with room for so many, and doubles that as it fills. */
const FIRST_CAPACITY = 64;

/**
 * The samples of some consecutive rows, in order. Each row moves it to its own window, wherever it was.
 *
 * Invariant: the ring still holds those samples.
 */
class OrderedRows {
  order: Order;
  readonly #site: Site;
  #capacity: number;
  #start = 0;
  #end = 0;

  constructor(site: Site) {
    this.#site = site;
    this.#capacity = Math.min(FIRST_CAPACITY, site.settings.window);
    this.order = this.#createOrder();
  }

  clear(): void {
    this.order.clear();
    this.#start = this.#end = 0;
  }

  /** For rows that are about to be overwritten. */
  dropFrom(run: Run, row: number): void {
    while (this.#end > row && this.#end > this.#start) this.#change(run, --this.#end, -1);
  }

  moveTo(run: Run, start: number, end: number): void {
    while (this.#start < start && this.#start < this.#end) this.#change(run, this.#start++, -1);
    if (this.#start === this.#end) this.#start = this.#end = start;
    while (this.#start > start) this.#change(run, --this.#start, 1);
    while (this.#end < end) this.#change(run, this.#end++, 1);
  }

  #change(run: Run, row: number, change: 1 | -1): void {
    if (change > 0 && this.order.sorted.count === this.#capacity) this.#grow();
    const xs = xsOf(run, this.#site);
    this.order.sorted.held[0] = xs[slotOf(this.#site, xs, row)];
    this.order.changeByHeld(change);
  }

  #grow(): void {
    const full = this.order;
    this.#capacity = Math.min(2 * this.#capacity, this.#site.settings.window);
    this.order = this.#createOrder();
    this.order.copy(full);
  }

  #createOrder(): Order {
    return new Order(allocate(this.#site.settings.owner, FLOAT64_TYPE, 0, undefined), this.#capacity);
  }
}

function orderedRowsOf({ objects }: Run, site: Site): OrderedRows {
  return (objects[site.objectsAt] ??= new OrderedRows(site)) as OrderedRows;
}

/** From 1, with ties averaged. */
function writeRank(run: Run, { sorted }: Order): void {
  const sample = run.value;
  if (sample !== sample) return;
  sorted.held[0] = sample;
  const below = sorted.countBelow();
  sorted.held[0] = successorOf(sample);
  const notAbove = sample === Infinity ? sorted.count : sorted.countBelow();
  run.value = (below + notAbove + 1) / 2;
}

export const ORDER_FAMILY: Family = {
  scalars: 0,
  objects: 1,
  hasHistory: true,

  take(run, site) {
    const { settings } = site;
    const rows = orderedRowsOf(run, site);
    if (run.index === 0) rows.clear();
    else rows.dropFrom(run, run.index);
    const start = slide(run, site);
    rows.moveTo(run, start, run.index + 1);
    const { order } = rows;
    if (!hasResult(site, run.index + 1 - start, order.sorted.count)) run.value = NaN;
    else if (settings.figure === MAD_FIGURE) run.value = order.mad();
    else if (settings.figure !== QUANTILE_FIGURE) writeRank(run, order);
    else {
      order.q = settings.q;
      order.interpolate(settings.method);
      run.value = order.result;
    }
  },

  rewind(run, site) {
    orderedRowsOf(run, site).dropFrom(run, run.firstChanged);
  },

  write: writeHistory,

  read(run, site, reader) {
    readHistory(run, site, reader);
    orderedRowsOf(run, site).moveTo(run, startOf(run, site), run.length);
  },
};
