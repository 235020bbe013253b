/**
 * The one time mean. Series, buckets, `Formula` and `TimeWindow` share it.
 * @module
 */
import { ExactSum } from "./exact_sum.ts";
import { powerOfTwoAbove } from "./rounding.ts";

/** The samples that have left are cut off the queue once there are so many, and they are half of it. */
const FEWEST_TO_CUT = 1024;
/** Beyond these lengths of time, the scale would itself leave the range of float64. */
const SHORTEST_SCALED = 2 ** -1000;
const LONGEST_SCALED = 2 ** 1000;

/** The time between two stamps. */
export type Distance<Stamp> = (later: Stamp, earlier: Stamp) => number;

/** For stamps that are numbers. */
function difference(later: unknown, earlier: unknown): number {
  return (later as number) - (earlier as number);
}

/** @internal */
export interface GaugeRules {
  readonly skipsGaps: boolean;
  /** The longest that a sample holds, which may be infinite. */
  readonly maxHold: number;
}

/**
 * The mean, over the last `duration`, of the line in which each sample holds until the next, or for `maxHold`. A stamp
 * is a time, or whatever else `distance` understands. A sample's place counts from the first of all.
 *
 * Invariant: `#area` is that under the samples after the oldest and before `#summed`, times `#scale`. Under a
 * `maxHold`, `#held` is the time for which those hold.
 * @internal
 */
export class Gauge<Stamp = number> {
  /** The place of the sample that reaches into the window, or else of the first that is in it. */
  oldest = 0;
  /** The samples from this place on stay in the queue even once they have left, so that `rewind` can go back to them. */
  keptFrom = Infinity;
  readonly #rules: GaugeRules;
  readonly #distance: Distance<Stamp>;
  #duration = NaN;
  /** A power of two that brings the span to just below 1, so that no area overflows or underflows. */
  #scale = NaN;
  /** The queue starts at the place `#first`. A sample's run is the number of equal samples that end with it. */
  #first = 0;
  readonly #stamps: Stamp[] = [];
  readonly #values: number[] = [];
  readonly #runs: number[] = [];
  readonly #area = new ExactSum();
  readonly #held = new ExactSum();
  #summed = 1;
  #gaps = 0;

  constructor(rules: GaugeRules, distance: Distance<Stamp> = difference) {
    this.#rules = rules;
    this.#distance = distance;
  }

  /** The place after that of the newest sample. */
  get end(): number {
    return this.#first + this.#values.length;
  }

  stampAt(place: number): Stamp {
    return this.#stamps[place - this.#first];
  }

  valueAt(place: number): number {
    return this.#values[place - this.#first];
  }

  /** Forgets every sample. It must be called before the first. */
  restart(duration: number): void {
    this.#duration = duration;
    this.#first = 0;
    this.#shortenTo(0);
    this.oldest = 0;
    this.#forgetSums();
    this.#gaps = 0;
  }

  /** The stamps must not fall. */
  add(stamp: Stamp, value: number): void {
    if (value !== value && this.#rules.skipsGaps) return;
    const values = this.#values;
    const newest = values.length - 1;
    if (value !== value) this.#gaps++;
    this.#runs.push(newest >= 0 && values[newest] === value ? this.#runs[newest] + 1 : 1);
    this.#stamps.push(stamp);
    values.push(value);
  }

  /** The stamps must not fall here either. */
  meanAt(now: Stamp): number {
    this.#expire(now);
    const { oldest } = this;
    const newest = this.end - 1;
    if (newest < oldest || this.#gaps > 0) return NaN;
    const oldestAge = this.#distance(now, this.stampAt(oldest));
    const newestAge = this.#distance(now, this.stampAt(newest));
    // Dividing an area could miss the value of a level line.
    if (this.#isLevelUpTo(newest) || oldestAge === 0) return this.valueAt(newest);
    if (newestAge === 0 && this.#isLevelUpTo(newest - 1)) return this.valueAt(oldest);
    const { maxHold } = this.#rules;
    const outside = Math.max(0, oldestAge - this.#duration);
    const untilNext = outside > 0
      ? this.#duration - this.#distance(now, this.stampAt(oldest + 1))
      : this.#distance(this.stampAt(oldest + 1), this.stampAt(oldest));
    const oldestLength = maxHold === Infinity ? untilNext : Math.min(untilNext, maxHold - outside);
    const newestLength = Math.min(newestAge, maxHold);
    const span = Math.min(oldestAge, this.#duration);
    this.#fitScaleTo(span);
    for (; this.#summed < newest; this.#summed++) this.#changeSums(this.#summed, 1);
    const area = this.#areaOf(oldest, oldestLength) + this.#area.sum() + this.#areaOf(newest, newestLength);
    const covered = maxHold === Infinity ? span : oldestLength + this.#held.sum() + newestLength;
    return area / (covered * this.#scale);
  }

  /** How many samples lie within the window. It must follow `meanAt`. */
  countAt(now: Stamp): number {
    const queued = this.end - this.oldest;
    const isOldestOutside = queued > 0 && this.#distance(now, this.stampAt(this.oldest)) >= this.#duration;
    return isOldestOutside ? queued - 1 : queued;
  }

  /** Goes back to when it had this `oldest` and this `end`. The samples between those must have been kept. */
  rewind(oldest: number, end: number): void {
    while (this.oldest > oldest) {
      if (this.oldest < this.end - 1) this.#changeSums(this.oldest, 1);
      else this.#summed = this.oldest;
      this.oldest--;
      if (Number.isNaN(this.valueAt(this.oldest))) this.#gaps++;
    }
    while (this.#summed > Math.max(end - 1, oldest + 1)) this.#changeSums(--this.#summed, -1);
    for (let place = end; place < this.end; place++) if (Number.isNaN(this.valueAt(place))) this.#gaps--;
    this.#shortenTo(end - this.#first);
  }

  #isLevelUpTo(place: number): boolean {
    return this.#runs[place - this.#first] > place - this.oldest;
  }

  /** The areas are summed afresh only when the span has doubled or halved. */
  #fitScaleTo(span: number): void {
    const length = Math.min(Math.max(span, SHORTEST_SCALED), LONGEST_SCALED);
    const scaled = length * this.#scale;
    if (scaled >= 0.5 && scaled < 1) return;
    this.#scale = 1 / powerOfTwoAbove(length);
    this.#forgetSums();
  }

  #forgetSums(): void {
    this.#area.clear();
    this.#held.clear();
    this.#summed = this.oldest + 1;
  }

  /** 1 adds the whole time for which a sample holds, and -1 takes it out. */
  #changeSums(place: number, change: 1 | -1): void {
    const { maxHold } = this.#rules;
    const length = Math.min(this.#distance(this.stampAt(place + 1), this.stampAt(place)), maxHold);
    if (change > 0) this.#area.add(this.#areaOf(place, length));
    else this.#area.remove(this.#areaOf(place, length));
    if (maxHold < Infinity) this.#held.add(change * length);
  }

  #areaOf(place: number, length: number): number {
    return length === 0 ? 0 : this.valueAt(place) * (length * this.#scale);
  }

  #hasLeft(place: number, now: Stamp): boolean {
    if (place + 1 < this.end && this.#distance(now, this.stampAt(place + 1)) >= this.#duration) return true;
    return this.#distance(now, this.stampAt(place)) - this.#duration >= this.#rules.maxHold;
  }

  #expire(now: Stamp): void {
    while (this.oldest < this.end && this.#hasLeft(this.oldest, now)) {
      if (Number.isNaN(this.valueAt(this.oldest))) this.#gaps--;
      this.oldest++;
      if (this.oldest < this.#summed) this.#changeSums(this.oldest, -1);
      else this.#summed = this.oldest + 1;
    }
    const unneeded = Math.min(this.oldest, this.keptFrom) - this.#first;
    if (unneeded < FEWEST_TO_CUT || 2 * unneeded < this.#values.length) return;
    for (const queue of [this.#stamps, this.#values, this.#runs]) queue.splice(0, unneeded);
    this.#first += unneeded;
  }

  #shortenTo(length: number): void {
    this.#stamps.length = length;
    this.#values.length = length;
    this.#runs.length = length;
  }
}
