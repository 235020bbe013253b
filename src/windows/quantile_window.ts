import { interpolate, positionOf } from "../kernels/figures.ts";
import type { Ring } from "../ring/ring.ts";
import { FLAT_UP_TO, FlatSorted } from "./flat_sorted.ts";
import { selectQuantile } from "./selection.ts";
import { SortedSamples } from "./sorted_samples.ts";

// Work is counted in samples to select among.
/** Keeping one sample in order. */
const WORK_TO_KEEP = 48;
/** Sorting, for each sample. */
const WORK_TO_SORT = 16;
/** Guessing where a quantile lies, which every selection starts with. */
const WORK_TO_GUESS = 8192;
/** This many samples are always quicker to take in or out one by one than by sorting afresh. */
const FEW = 40;

/**
 * The samples of a ring of floats in order, but for NaN. New samples are taken in at the next query, one by one or by
 * sorting afresh, whichever is less work. While queries are rare, as under a scraper, each
 * selects its answer and no order is kept at all. The ring must not be resized.
 * @internal
 */
export class QuantileWindow {
  declare readonly ring: Ring;
  declare private readonly sorted: SortedSamples | FlatSorted;
  /** `sorted`, if it is one flat array. */
  declare private readonly flat: FlatSorted | undefined;
  /** How many of the ring's oldest samples have been taken in. */
  private tracked = 0;
  #negativeZeros = 0;
  /** With the ring's length added, the number of samples that have come since the last selection. */
  #arrivals = 0;
  /** The work that not keeping the order has spared. */
  #credit = 0;
  // The argument and result of `interpolate`, which V8 would box.
  private q = NaN;
  private result = NaN;

  constructor(ring: Ring) {
    this.ring = ring;
    this.flat = ring.capacity <= FLAT_UP_TO ? new FlatSorted(ring) : undefined;
    this.sorted = this.flat ?? new SortedSamples(ring);
  }

  /** Stores a number. While the order is up to date it stays so, and no query is slow. */
  append(value: number): void {
    const { ring, flat } = this;
    if (flat === undefined || this.tracked < ring.size) return this.#appendInSteps(value);
    const { held } = flat, leaving = held[0] = ring.get(ring.head);
    const hasSignedZero = this.#negativeZeros > 0 || Object.is(Math.fround(value), -0);
    if (leaving !== leaving || value !== value || hasSignedZero) return this.#appendInSteps(value);
    held[1] = ring.putFloat(ring.claim(), value);
    flat.exchange();
  }

  #appendInSteps(value: number): void {
    const { ring } = this, { length } = ring, isCurrent = this.tracked === length;
    if (length === ring.capacity) this.leaving(1);
    const slot = ring.claim();
    ring.putFloat(slot, value);
    if (isCurrent) this.#track(slot, 1);
  }

  /** Call it before the ring's oldest `count` samples go. */
  leaving(count: number): void {
    const { ring, tracked } = this;
    if (count > 0) this.#arrivals += count;
    if (count > FEW && 2 * count > tracked) return this.forget();
    for (let index = 0; index < Math.min(count, tracked); index++) this.#track(ring.slot(index), -1);
  }

  /** Call it before the newest sample is replaced. */
  revising(): void {
    const { ring } = this;
    if (this.tracked === ring.length && ring.length > 0) this.#track(ring.wrap(ring.head - 1), -1);
  }

  /** Lets go of every sample, so that the next query sorts the ring afresh. */
  forget(): void {
    if (this.tracked > 0) this.sorted.load(this.ring.data.subarray(0, 0));
    this.tracked = this.#negativeZeros = 0;
  }

  /** The samples in order. */
  order(): SortedSamples | FlatSorted {
    if (this.tracked < this.ring.length) this.#catchUp();
    return this.sorted;
  }

  count(): number {
    return this.ring.skipsNaN ? this.order().count : this.ring.length;
  }

  quantile(q: number, method: number): number {
    this.q = q;
    this.#interpolate(method);
    return this.result;
  }

  #catchUp(): void {
    const { ring } = this, { length } = ring;
    if (length - this.tracked <= Math.max(FEW, this.tracked)) {
      while (this.tracked < length) this.#track(ring.slot(this.tracked), 1);
      return;
    }
    // Sorting puts NaN last, and -0 before 0.
    const samples = ring.copy(0, length).sort();
    let count = length;
    while (Number.isNaN(samples[count - 1])) count--;
    this.sorted.load(samples.subarray(0, count));
    this.sorted.held[0] = 0;
    const firstZero = this.sorted.countBelow();
    for (this.#negativeZeros = 0; Object.is(samples[firstZero + this.#negativeZeros], -0);) this.#negativeZeros++;
    this.tracked = length;
  }

  #interpolate(method: number): void {
    if (this.tracked === 0 && this.#selects(method)) return;
    const sorted = this.order(), { count } = sorted;
    this.result = NaN;
    if (count === 0 || (count < this.tracked && this.ring.skipsNaN !== true)) return;
    const position = positionOf(this.q, count, method), rank = position | 0, fraction = position - rank;
    const low = sorted.at(rank), high = fraction === 0 ? low : sorted.at(rank + 1);
    if (low !== 0 || high !== 0) this.result = interpolate(low, high, fraction);
    else this.result = this.#isNegativeZero(fraction === 0 ? rank : rank + 1) ? -0 : 0;
  }

  /** Selects the answer, as long as that has been less work than keeping the order. */
  #selects(method: number): boolean {
    const { length } = this.ring, earned = WORK_TO_KEEP * Math.max(0, this.#arrivals + length);
    this.#credit = Math.min(this.#credit + earned, WORK_TO_SORT * length) - length - WORK_TO_GUESS;
    this.#arrivals = -length;
    if (this.#credit < 0) return false;
    this.result = selectQuantile(this.ring, this.q, method);
    return this.result !== 0;
  }

  #isNegativeZero(rank: number): boolean {
    this.sorted.held[0] = 0;
    return this.#negativeZeros > 0 && rank < this.sorted.countBelow() + this.#negativeZeros;
  }

  /** 1 takes the sample in a slot in, and -1 takes it out. */
  #track(slot: number, change: 1 | -1): void {
    const sample = this.sorted.held[0] = this.ring.get(slot);
    this.tracked += change;
    if (sample !== sample) return;
    if (sample === 0 && 1 / sample < 0) this.#negativeZeros += change;
    this.sorted.change(change);
  }
}
