/**
 * The places at which time is cut into buckets.
 * @module
 */
import { differenceOf, type Moment } from "../common/moment.ts";

/**
 * A bucket is known by its index. Those rise with time, but need not be consecutive.
 * @internal
 */
export interface Cuts<Time extends Moment> {
  /** That of the last bucket to start at or before a time, or NaN if the time is too far out to have one. */
  indexOf(time: Time): number;
  startOf(index: number): Time;
  next(index: number): number;
  /** About how far the index rises from one bucket to the next. */
  readonly stride: number;
  /** What a time must do to have a bucket, for the end of "the time must". */
  readonly reach: string;
}

/** @internal */
export abstract class ConsecutiveCuts {
  readonly stride = 1;
  readonly reach = "be near enough to the origin for float64 to tell its bucket from the next";

  next(index: number): number {
    return index + 1;
  }
}

/** @internal */
export class EvenCuts extends ConsecutiveCuts implements Cuts<number> {
  readonly every: number;
  readonly origin: number;

  constructor(every: number, origin: number) {
    super();
    this.every = every;
    this.origin = origin;
  }

  /** A quotient can round across a cut, so the start that users see decides. */
  indexOf(time: number): number {
    let index = Math.floor((time - this.origin) / this.every);
    if (time < this.startOf(index)) index--;
    else if (time >= this.startOf(index + 1)) index++;
    const end = this.startOf(index + 1);
    const start = this.startOf(index);
    const isSound = Number.isSafeInteger(index) && start <= time && time < end && end - start < Infinity;
    // Adding 0 turns -0 into 0.
    return isSound ? index + 0 : NaN;
  }

  startOf(index: number): number {
    return this.origin + index * this.every;
  }
}

/**
 * For integer times. The indexes count from the bucket of `near`, since those from the origin may be too large.
 * @internal
 */
export class ExactEvenCuts extends ConsecutiveCuts implements Cuts<bigint> {
  readonly #every: bigint;
  readonly #origin: bigint;

  constructor(every: bigint, origin: bigint, near: bigint) {
    super();
    this.#every = every;
    this.#origin = origin + floorQuotient(near - origin, every) * every;
  }

  indexOf(time: bigint): number {
    const index = Number(floorQuotient(time - this.#origin, this.#every));
    return Number.isSafeInteger(index) ? index : NaN;
  }

  startOf(index: number): bigint {
    return this.#origin + BigInt(index) * this.#every;
  }
}

export function distanceOf(later: Moment, earlier: Moment): number {
  return Number(differenceOf(later, earlier));
}

/** `distanceOf` for bigints, of which so many make a unit. A distance is then the same whatever form the times had. */
export function distanceInUnits(perUnit: bigint): (later: Moment, earlier: Moment) => number {
  const divisor = Number(perUnit);
  return (later, earlier) => {
    const difference = differenceOf(later, earlier) as bigint;
    const float = Number(difference);
    return Number.isSafeInteger(float) ? float / divisor : floatQuotient(difference, perUnit);
  };
}

export function floorQuotient(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return quotient * divisor > dividend ? quotient - 1n : quotient;
}

/** The whole part is converted by itself, since the dividend may be too large for float64 to hold exactly. */
export function floatQuotient(dividend: bigint, divisor: bigint): number {
  const whole = floorQuotient(dividend, divisor);
  return Number(whole) + Number(dividend - whole * divisor) / Number(divisor);
}
