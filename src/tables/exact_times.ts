/**
 * Times that are integers, which float64 might not hold.
 * @module
 */
import { Instant } from "../common/instant.ts";
import { byteOffsetOf, mayShareBuffer, tagOf } from "../common/typed_arrays.ts";
import { HIGH_HALF, holdsBigints, LOW_HALF } from "./chunk.ts";

/**
 * The unit of times that are known to count from 1970, as Arrow's timestamps and text do. A duration or any other
 * argument that is a number is then in milliseconds, or in the unit of a calendar.
 * @internal
 */
export interface StampUnit {
  readonly perSecond: number;
  /** Whether an argument that is a bigint is in this unit, as for apache-arrow. If not, it counts as a number does. */
  readonly appliesToBigints: boolean;
}

/** @internal */
export class ExactTimes {
  /** A typed array where the times fit one. */
  readonly values: ArrayLike<bigint>;
  readonly length: number;
  /** Bare bigints have none. */
  readonly unit: StampUnit | undefined;
  /** The halves of the integers in a typed array. Reading these spares making a `bigint` of each. */
  readonly #lowHalves: Uint32Array | undefined;
  readonly #highHalves: Int32Array | Uint32Array | undefined;

  constructor(values: ArrayLike<bigint>, length: number, unit: StampUnit | undefined) {
    this.values = values;
    this.length = length;
    this.unit = unit;
    if (!holdsBigints(values)) return;
    const { buffer } = values as BigInt64Array;
    const offset = byteOffsetOf(values as BigInt64Array);
    this.#lowHalves = new Uint32Array(buffer, offset, 2 * length);
    this.#highHalves = tagOf(values) === "BigInt64Array" ? new Int32Array(buffer, offset, 2 * length) : this.#lowHalves;
  }

  at(row: number): bigint {
    return this.values[row];
  }

  /** For a message. Users who gave no integers would not know them. */
  shownAt(row: number): bigint | string {
    return this.unit?.appliesToBigints === false ? String(Instant.at(this.nanosecondsAt(row))) : this.at(row);
  }

  /** Only for times that have a unit. */
  nanosecondsAt(row: number): bigint {
    return this.values[row] * BigInt(1e9 / this.unit!.perSecond);
  }

  /** The time of a row less that of another, rounded once. So its sign is always right. */
  difference(row: number, other: number): number {
    const highs = this.#highHalves;
    const lows = this.#lowHalves;
    if (highs === undefined || lows === undefined) return Number(this.values[row] - this.values[other]);
    const high = highs[2 * row + HIGH_HALF] - highs[2 * other + HIGH_HALF];
    return high * 2 ** 32 + (lows[2 * row + LOW_HALF] - lows[2 * other + LOW_HALF]);
  }

  /** A duration in the unit of the times. */
  unitsOf(duration: number | bigint): number {
    return this.#isInOwnUnit(duration) ? Number(duration) : Number(duration) * this.unit!.perSecond / 1000;
  }

  /** The same for the length of a window. One in milliseconds is rounded to whole units, unless that leaves none. */
  wholeUnitsOf(duration: number | bigint): number | bigint {
    if (this.#isInOwnUnit(duration)) return duration;
    const perSecond = BigInt(this.unit!.perSecond);
    if (typeof duration === "bigint") return duration * perSecond / 1000n;
    // The whole seconds go apart, since a long duration has more units than float64 holds exactly.
    const seconds = BigInt(Math.floor(duration)) / 1000n;
    const units = seconds * perSecond + BigInt(Math.round(this.unitsOf(duration % 1000)));
    return units > 0n ? units : this.unitsOf(duration);
  }

  /** These times, or a copy of them if filling `out` could change them. */
  apartFrom(out: Float64Array): ExactTimes {
    return mayShareBuffer(this.values, out) ? this.#over((this.values as BigInt64Array).slice(0, this.length)) : this;
  }

  /** The times of these rows, of which there must be as many as times. */
  gather(rows: Uint32Array): ExactTimes {
    const gathered = this.#over((this.values as BigInt64Array).slice(0, this.length));
    const source = this.#lowHalves;
    const target = gathered.#lowHalves;
    for (let place = 0; place < rows.length; place++) {
      const row = rows[place];
      if (source === undefined || target === undefined) {
        (gathered.values as bigint[])[place] = this.values[row];
      } else {
        target[2 * place] = source[2 * row];
        target[2 * place + 1] = source[2 * row + 1];
      }
    }
    return gathered;
  }

  #isInOwnUnit(duration: number | bigint): boolean {
    return this.unit === undefined || (typeof duration === "bigint" && this.unit.appliesToBigints);
  }

  #over(values: ArrayLike<bigint>): ExactTimes {
    return new ExactTimes(values, this.length, this.unit);
  }
}
