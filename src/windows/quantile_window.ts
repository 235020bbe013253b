import type { Ring } from "../ring/ring.ts";
import { FlatSorted } from "./flat_sorted.ts";
import { Order } from "./order.ts";
import { countNumbers, selectMad, selectQuantile, selectQuantiles } from "./selection.ts";
import type { SortedSamples } from "./sorted_samples.ts";
import type { Window } from "./window.ts";

/** The window has this many slices. Putting one of them in order takes about as long as a selection. */
const SLICES = 64;
/** A selection starts by sorting a few hundred draws, so a slice is never shorter than this. */
const SHORTEST_SLICE = 1024;
/** Queries are close if at most this share of a slice comes between them, so that the order gains on the writes. */
const CLOSE_SHARE = 1 / 4;
/** More close queries in a row than a scrape asks for. */
const STREAK = 16;

/**
 * The quantiles of a ring of floats, which must not be resized.
 *
 * No query stalls, by this rule: a query puts at most one slice of the window in order, and does so only if that
 * completes the order or queries keep coming close together. While the order is incomplete, it selects its answer.
 *
 * Invariant: `ordered` holds the ring's oldest `tracked` samples.
 * @internal
 */
export class QuantileWindow implements Window {
  readonly ring: Ring;
  private readonly ordered: Order;
  private readonly sorted: SortedSamples | FlatSorted;
  /** `sorted`, if it is one flat array. */
  private readonly flat: FlatSorted | undefined;
  private tracked = 0;
  #writtenSinceQuery = 0;
  #closeQueries = 0;

  constructor(ring: Ring) {
    this.ring = ring;
    this.ordered = new Order(ring.memory, ring.capacity);
    this.sorted = this.ordered.sorted;
    this.flat = this.sorted instanceof FlatSorted ? this.sorted : undefined;
  }

  /** While the order is complete it stays so. */
  append(sample: unknown): void {
    const { ring, flat } = this;
    if (flat === undefined || this.tracked < ring.size || this.ordered.negativeZeros > 0) {
      return this.#appendInSteps(sample);
    }
    const { head } = ring;
    const leaving = ring.get(head);
    if (leaving !== leaving) return this.#appendInSteps(sample);
    ring.append(sample);
    const arriving = ring.data[head];
    flat.held[0] = leaving;
    if (arriving === arriving && !Object.is(arriving, -0)) {
      flat.held[1] = arriving;
      flat.exchange();
    } else {
      this.#trackHeld(-1);
      this.#track(head, 1);
    }
  }

  /** The ring checks the sample, so the order changes only after the ring has taken it. */
  #appendInSteps(sample: unknown): void {
    const { ring } = this;
    const { head, length } = ring;
    const wasComplete = this.tracked === length;
    const losesTracked = length === ring.capacity && this.tracked > 0;
    if (losesTracked) this.sorted.held[0] = ring.get(ring.slot(0));
    ring.append(sample);
    if (losesTracked) this.#trackHeld(-1);
    if (wasComplete) this.#track(head, 1);
    else this.wrote(1);
  }

  leaving(count: number): void {
    if (count >= this.tracked) return this.reset();
    for (let index = 0; index < count; index++) this.#track(this.ring.slot(index), -1);
  }

  retracting(): void {
    if (this.tracked === this.ring.length) this.#track(this.ring.slot(this.tracked - 1), -1);
  }

  wrote(count: number): void {
    this.#writtenSinceQuery += count;
  }

  reset(): void {
    if (this.tracked > 0) this.ordered.clear();
    this.tracked = 0;
  }

  /** All the samples in order, however long that takes. */
  order(): SortedSamples | FlatSorted {
    this.#trackUpTo(this.ring.length);
    return this.sorted;
  }

  count(): number {
    if (!this.ring.skipsNaN) return this.ring.length;
    return this.#hasOrder() ? this.sorted.count : countNumbers(this.ring);
  }

  quantile(q: number, method: number): number {
    const { ordered } = this;
    ordered.q = q;
    this.#findQuantile(method);
    return ordered.result;
  }

  /** Apart from `quantile`, which V8 must inline so as not to box its floats. */
  #findQuantile(method: number): void {
    const { ordered } = this;
    if (!this.#hasOrder()) ordered.result = selectQuantile(this.ring, ordered.q, method);
    else if (this.#hasFigure()) ordered.interpolate(method);
    else ordered.result = NaN;
  }

  /** To the rule, this is one query. */
  quantiles(qs: readonly number[], method: number): number[] {
    return this.#hasOrder() ? qs.map((q) => this.quantile(q, method)) : selectQuantiles(this.ring, qs, method);
  }

  mad(): number {
    if (!this.#hasOrder()) return selectMad(this.ring);
    return this.#hasFigure() ? this.ordered.mad() : NaN;
  }

  /** Follows the rule for one query, and says whether the order is then complete. */
  #hasOrder(): boolean {
    const { length } = this.ring;
    if (this.tracked === length) return true;
    const slice = Math.max(SHORTEST_SLICE, length / SLICES | 0);
    this.#closeQueries = this.#writtenSinceQuery <= CLOSE_SHARE * slice ? this.#closeQueries + 1 : 0;
    this.#writtenSinceQuery = 0;
    if (length - this.tracked <= slice) this.#trackUpTo(length);
    else if (this.#closeQueries > STREAK) this.#trackUpTo(this.tracked + slice);
    return this.tracked === length;
  }

  /** The order must be complete. */
  #hasFigure(): boolean {
    const { count } = this.sorted;
    return count > 0 && (count === this.tracked || this.ring.skipsNaN);
  }

  #trackUpTo(end: number): void {
    while (this.tracked < end) this.#track(this.ring.slot(this.tracked), 1);
  }

  /** 1 takes the sample in a slot in, and -1 takes it out. */
  #track(slot: number, change: 1 | -1): void {
    this.sorted.held[0] = this.ring.get(slot);
    this.#trackHeld(change);
  }

  #trackHeld(change: 1 | -1): void {
    this.tracked += change;
    this.ordered.changeByHeld(change);
  }
}
