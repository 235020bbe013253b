import { interpolate, madOf, positionOf } from "../kernels/arithmetic/figures.ts";
import type { Ring } from "../ring/ring.ts";
import { FLAT_UP_TO, FlatSorted } from "./flat_sorted.ts";
import { countNumbers, selectMad, selectQuantile, selectQuantiles } from "./selection.ts";
import { SortedSamples } from "./sorted_samples.ts";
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
 * Invariant: `sorted` holds the ring's oldest `tracked` samples but for NaN, and `negativeZeros` of them are -0.
 * @internal
 */
export class QuantileWindow implements Window {
  readonly ring: Ring;
  private readonly sorted: SortedSamples | FlatSorted;
  /** `sorted`, if it is one flat array. */
  private readonly flat: FlatSorted | undefined;
  private tracked = 0;
  private negativeZeros = 0;
  #writtenSinceQuery = 0;
  #closeQueries = 0;
  readonly #at = (rank: number): number => this.sorted.at(rank);
  readonly #madHint = { start: 0 };
  // The argument and result of `interpolate`. Floats in fields, for the JIT: see docs/architecture.md.
  private q = NaN;
  private result = NaN;

  constructor(ring: Ring) {
    this.ring = ring;
    this.flat = ring.capacity <= FLAT_UP_TO ? new FlatSorted(ring) : undefined;
    this.sorted = this.flat ?? new SortedSamples(ring);
  }

  /** While the order is complete it stays so. */
  append(sample: unknown): void {
    const { ring, flat } = this;
    if (flat === undefined || this.tracked < ring.size || this.negativeZeros > 0) return this.#appendInSteps(sample);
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
    if (this.tracked > 0) this.sorted.clear();
    this.tracked = 0;
    this.negativeZeros = 0;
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
    this.q = q;
    if (this.#hasOrder()) this.#interpolate(method);
    else this.result = selectQuantile(this.ring, this.q, method);
    return this.result;
  }

  /** To the rule, this is one query. */
  quantiles(qs: readonly number[], method: number): number[] {
    return this.#hasOrder() ? qs.map((q) => this.quantile(q, method)) : selectQuantiles(this.ring, qs, method);
  }

  mad(): number {
    if (!this.#hasOrder()) return selectMad(this.ring);
    const { sorted } = this;
    const { count } = sorted;
    return count === 0 || (count < this.tracked && !this.ring.skipsNaN) ? NaN : madOf(count, this.#at, this.#madHint);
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

  #interpolate(method: number): void {
    const { sorted } = this;
    const { count } = sorted;
    this.result = NaN;
    if (count === 0 || (count < this.tracked && !this.ring.skipsNaN)) return;
    const position = positionOf(this.q, count, method);
    const rank = position | 0;
    const fraction = position - rank;
    const low = sorted.at(rank);
    const high = fraction === 0 ? low : sorted.at(rank + 1);
    if (low !== 0 || high !== 0) this.result = interpolate(low, high, fraction);
    else this.result = this.#isNegativeZero(fraction === 0 ? rank : rank + 1) ? -0 : 0;
  }

  #isNegativeZero(rank: number): boolean {
    this.sorted.held[0] = 0;
    return this.negativeZeros > 0 && rank < this.sorted.countBelow() + this.negativeZeros;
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
    const sample = this.sorted.held[0];
    this.tracked += change;
    if (sample !== sample) return;
    if (sample === 0 && 1 / sample < 0) this.negativeZeros += change;
    this.sorted.change(change);
  }
}
