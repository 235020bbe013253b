/**
 * The places at which time is cut into buckets. A bucket holds its start and not its end.
 * @module
 */

/** @internal */
export interface Cuts<Moment extends number | bigint> {
  /** The index of the bucket that holds a time, or NaN if the time is so far out that buckets cannot be told apart. */
  indexOf(time: Moment): number;
  startOf(index: number): Moment;
}

export const TOO_FAR = "be near enough to the origin for float64 to tell its bucket from the next";

/** @internal */
export class EvenCuts implements Cuts<number> {
  readonly every: number;
  readonly origin: number;

  constructor(every: number, origin: number) {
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
export class ExactEvenCuts implements Cuts<bigint> {
  readonly #every: bigint;
  readonly #origin: bigint;

  constructor(every: bigint, origin: bigint, near: bigint) {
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

export function floorQuotient(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return quotient * divisor > dividend ? quotient - 1n : quotient;
}
