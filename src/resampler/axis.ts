/**
 * Where a resampler's buckets lie in time. It counts in floats, as `resample` does for numbers, until it gets a time that
 * a float cannot hold. From then on it counts in ticks, as bigints. A bucket has the same index either way.
 * @module
 */
import type { Moment } from "../common/moment.ts";
import { successorOf } from "../kernels/arithmetic/rounding.ts";
import type { Bucketing } from "../time/bucketing.ts";
import type { CalendarCuts } from "../time/calendar_cuts.ts";
import { type Cuts, distanceInUnits, distanceOf, EvenCuts, ExactEvenCuts, floatQuotient } from "../time/cuts.ts";
import type { FineTime, TimeUnit } from "./fine_time.ts";

/**
 * The time of a bucket, which all keys share.
 * @internal
 */
export interface Interval {
  readonly index: number;
  readonly nextIndex: number;
  readonly start: Moment;
  readonly end: Moment;
  /** Its end plus the lateness. */
  readonly deadline: Moment;
  /** The `time` of its buckets. */
  readonly label: number;
  /** A time is sure to be in it, whatever its rest, if its float is at least `from` and below `to`. */
  readonly from: number;
  readonly to: number;
  /** Its deadline is sure not to have come while the float of the newest time is below this. */
  readonly openBelow: number;
}

/** No time is in it. */
export const NO_INTERVAL: Interval = {
  index: NaN,
  nextIndex: NaN,
  start: NaN,
  end: NaN,
  deadline: NaN,
  label: NaN,
  from: NaN,
  to: NaN,
  openBelow: NaN,
};

/** @internal */
export class Axis {
  readonly bucketing: Bucketing<Moment>;
  /** The time between two moments, in the unit of `every`. */
  readonly distance: (later: Moment, earlier: Moment) => number;
  /** It is `undefined` if the moments are floats. */
  readonly #unit: TimeUnit | undefined;
  readonly #lateness: number;

  constructor(bucketing: Bucketing<Moment>, lateness: number, unit?: TimeUnit) {
    this.bucketing = bucketing;
    this.distance = unit === undefined ? distanceOf : distanceInUnits(unit.ticks);
    this.#unit = unit;
    this.#lateness = lateness;
  }

  get countsTicks(): boolean {
    return this.#unit !== undefined;
  }

  /** An infinite time stays a number, which compares with a bigint as it should. */
  momentOf(float: number, rest: number): Moment {
    return this.#unit === undefined || !Number.isFinite(float) ? float : this.#unit.ticksOf(float, rest);
  }

  /** The moment that is a length of time after another. */
  after(moment: Moment, length: number): Moment {
    // Both are numbers, or both are bigints.
    return (moment as number) + (this.momentOf(length, 0) as number);
  }

  /** That of the bucket which holds a time, or NaN. */
  indexOf({ float, rest }: FineTime): number {
    return Number.isFinite(float) ? this.bucketing.indexOf(this.momentOf(float, rest)) : NaN;
  }

  intervalAt(index: number): Interval {
    const { cuts, holdsEnd } = this.bucketing;
    const start = cuts.startOf(index);
    const nextIndex = cuts.next(index);
    const end = cuts.startOf(nextIndex);
    const deadline = this.after(end, this.#lateness);
    // Under ticks, a time whose float is that of a border may be on either side of it.
    const { countsTicks } = this;
    const limitOf = (border: Moment): number =>
      holdsEnd && !countsTicks && border < Infinity ? successorOf(border as number) : this.#floatOf(border);
    const from = holdsEnd || countsTicks ? successorOf(this.#floatOf(start)) : start as number;
    const label = this.#floatOf(holdsEnd ? end : start);
    return { index, nextIndex, start, end, deadline, label, from, to: limitOf(end), openBelow: limitOf(deadline) };
  }

  #floatOf(moment: Moment): number {
    return typeof moment === "number" ? moment : floatQuotient(moment, this.#unit!.ticks);
  }
}

/** The same cuts for times in ticks. `origin` is that of even cuts, with all its digits. */
export function cutsInTicks(cuts: EvenCuts | CalendarCuts, origin: FineTime, unit: TimeUnit): Cuts<bigint> {
  if (!(cuts instanceof EvenCuts)) return cuts.forIntegers(1_000_000_000n);
  const every = unit.ticksOf(cuts.every);
  const start = unit.ticksOf(origin.float, origin.rest);
  // Rounding `every` to whole ticks would move the buckets, so then the floats have to decide.
  const exact = floatQuotient(every, unit.ticks) === cuts.every ? new ExactEvenCuts(every, start, start) : undefined;
  return {
    indexOf(time) {
      const index = exact?.indexOf(time) ?? cuts.indexOf(floatQuotient(time, unit.ticks));
      // A bucket's time is a float, which must tell it from the next.
      return cuts.indexOf(cuts.startOf(index)) === index ? index : NaN;
    },
    startOf: (index) => exact?.startOf(index) ?? unit.ticksOf(cuts.startOf(index)),
    next: cuts.next,
    stride: cuts.stride,
    reach: cuts.reach,
  };
}
