/**
 * The figures of gauges and counters. Series, buckets and `TimeWindow` share them.
 * @module
 */
import { ExactSum } from "./exact_sum.ts";
import { powerOfTwoAbove } from "./rounding.ts";

/** The samples that have left are cut off the queue once there are so many, and they are half of it. */
const FEWEST_TO_CUT = 1024;
/** Beyond these lengths of time, the scale would itself leave the range of float64. */
const SHORTEST_SCALED = 2 ** -1000;
const LONGEST_SCALED = 2 ** 1000;

/** A counter that fell was reset, and has risen from 0 since. */
export function riseOf(sample: number, previous: number): number {
  if (sample < previous) return sample;
  return sample === previous ? 0 : sample - previous;
}

/** The exact sum of the rises of some samples, which follow `previous` unless that is `undefined`. */
export function increaseOf(samples: Float64Array, previous: number | undefined, skipsNaN: boolean): number {
  const total = new ExactSum();
  let last = previous;
  for (let index = 0; index < samples.length; index++) {
    const sample = samples[index];
    if (sample !== sample && skipsNaN) continue;
    if (sample !== sample) return NaN;
    if (last !== undefined) total.add(riseOf(sample, last));
    last = sample;
  }
  return total.gaps > 0 ? NaN : total.sum();
}

/** The time between two stamps. */
export type Distance = (later: number, earlier: number) => number;

function difference(later: number, earlier: number): number {
  return later - earlier;
}

/**
 * The mean, over the last `duration`, of the line in which each sample holds until the next. A stamp is a time, or
 * whatever else `distance` understands.
 *
 * Invariant: `#area` is that under the samples after the oldest and before `#summed`, times `#scale`.
 * @internal
 */
export class Gauge {
  readonly #skipsNaN: boolean;
  readonly #distance: Distance;
  #duration = NaN;
  /** A power of two that brings the time covered to just below 1, so that no area overflows or underflows. */
  #scale = NaN;
  /** The queue starts at `#oldest`. That sample is the one which reaches into the window, or else the first of all. */
  readonly #stamps: number[] = [];
  readonly #values: number[] = [];
  #oldest = 0;
  readonly #area = new ExactSum();
  #summed = 1;
  #gaps = 0;
  /** How many equal samples end with the newest, and with the one before it. */
  #runLength = 0;
  #earlierRunLength = 0;

  constructor(skipsNaN: boolean, distance: Distance = difference) {
    this.#skipsNaN = skipsNaN;
    this.#distance = distance;
  }

  /** Forgets every sample. It must be called before the first. */
  restart(duration: number): void {
    this.#duration = duration;
    this.#stamps.length = 0;
    this.#values.length = 0;
    this.#oldest = 0;
    this.#area.clear();
    this.#summed = 1;
    this.#gaps = 0;
    this.#runLength = 0;
  }

  /** The stamps must not fall. */
  add(stamp: number, value: number): void {
    if (value !== value && this.#skipsNaN) return;
    const values = this.#values;
    const newest = values.length - 1;
    if (value !== value) this.#gaps++;
    this.#earlierRunLength = this.#runLength;
    this.#runLength = newest >= 0 && values[newest] === value ? this.#runLength + 1 : 1;
    this.#stamps.push(stamp);
    values.push(value);
  }

  /** The stamps must not fall here either. */
  meanAt(now: number): number {
    this.#expire(now);
    const stamps = this.#stamps;
    const values = this.#values;
    const oldest = this.#oldest;
    const newest = values.length - 1;
    if (newest < 0 || this.#gaps > 0) return NaN;
    const oldestAge = this.#distance(now, stamps[oldest]);
    const newestAge = this.#distance(now, stamps[newest]);
    // Dividing an area could miss the value of a level line.
    if (this.#runLength > newest - oldest || oldestAge === 0) return values[newest];
    if (newestAge === 0 && this.#earlierRunLength >= newest - oldest) return values[oldest];
    const oldestLength = oldestAge > this.#duration
      ? this.#duration - this.#distance(now, stamps[oldest + 1])
      : this.#distance(stamps[oldest + 1], stamps[oldest]);
    const covered = Math.min(oldestAge, this.#duration);
    this.#fitScaleTo(covered);
    for (; this.#summed < newest; this.#summed++) this.#area.add(this.#wholeAreaOf(this.#summed));
    const area = this.#areaOf(oldest, oldestLength) + this.#area.sum() + this.#areaOf(newest, newestAge);
    return area / (covered * this.#scale);
  }

  /** How many samples lie within the window. It must follow `meanAt`. */
  countAt(now: number): number {
    const queued = this.#values.length - this.#oldest;
    const isOldestOutside = queued > 0 && this.#distance(now, this.#stamps[this.#oldest]) >= this.#duration;
    return isOldestOutside ? queued - 1 : queued;
  }

  /** The time covered only grows, so the areas are summed afresh only when it has doubled. */
  #fitScaleTo(covered: number): void {
    const length = Math.min(Math.max(covered, SHORTEST_SCALED), LONGEST_SCALED);
    const scaled = length * this.#scale;
    if (scaled >= 0.5 && scaled < 1) return;
    this.#scale = 1 / powerOfTwoAbove(length);
    this.#area.clear();
    this.#summed = this.#oldest + 1;
  }

  /** The area under a sample, up to the next. */
  #wholeAreaOf(place: number): number {
    return this.#areaOf(place, this.#distance(this.#stamps[place + 1], this.#stamps[place]));
  }

  #areaOf(place: number, length: number): number {
    return length === 0 ? 0 : this.#values[place] * (length * this.#scale);
  }

  #expire(now: number): void {
    const stamps = this.#stamps;
    const newest = stamps.length - 1;
    let oldest = this.#oldest;
    while (oldest < newest && this.#distance(now, stamps[oldest + 1]) >= this.#duration) {
      if (Number.isNaN(this.#values[oldest])) this.#gaps--;
      oldest++;
      if (oldest < this.#summed) this.#area.remove(this.#wholeAreaOf(oldest));
    }
    this.#oldest = oldest;
    this.#summed = Math.max(this.#summed, oldest + 1);
    if (oldest < FEWEST_TO_CUT || 2 * oldest < newest) return;
    stamps.splice(0, oldest);
    this.#values.splice(0, oldest);
    this.#summed -= oldest;
    this.#oldest = 0;
  }
}
