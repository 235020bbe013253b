/**
 * Times that are integers, which float64 might not hold.
 * @module
 */
import { byteOffsetOf, mayShareBuffer, tagOf } from "../common/typed_arrays.ts";
import { HIGH_HALF, holdsBigints, LOW_HALF } from "./chunk.ts";

/** @internal */
export class ExactTimes {
  /** A typed array where the times fit one. */
  readonly values: ArrayLike<bigint>;
  readonly length: number;
  /** Only for Arrow timestamps, whose durations may be given in milliseconds. */
  readonly unitsPerSecond: number | undefined;
  /** The halves of the integers in a typed array. Reading these spares making a `bigint` of each. */
  readonly #lowHalves: Uint32Array | undefined;
  readonly #highHalves: Int32Array | Uint32Array | undefined;

  constructor(values: ArrayLike<bigint>, length: number, unitsPerSecond: number | undefined) {
    this.values = values;
    this.length = length;
    this.unitsPerSecond = unitsPerSecond;
    if (!holdsBigints(values)) return;
    const { buffer } = values as BigInt64Array;
    const offset = byteOffsetOf(values as BigInt64Array);
    this.#lowHalves = new Uint32Array(buffer, offset, 2 * length);
    this.#highHalves = tagOf(values) === "BigInt64Array" ? new Int32Array(buffer, offset, 2 * length) : this.#lowHalves;
  }

  at(row: number): bigint {
    return this.values[row];
  }

  /** The time of a row less that of another, rounded once. So its sign is always right. */
  difference(row: number, other: number): number {
    const highs = this.#highHalves;
    const lows = this.#lowHalves;
    if (highs === undefined || lows === undefined) return Number(this.values[row] - this.values[other]);
    const high = highs[2 * row + HIGH_HALF] - highs[2 * other + HIGH_HALF];
    return high * 2 ** 32 + (lows[2 * row + LOW_HALF] - lows[2 * other + LOW_HALF]);
  }

  /** A duration in the unit of the times. For timestamps, one that is a number is in milliseconds. */
  unitsOf(duration: number | bigint): number {
    if (typeof duration === "bigint" || this.unitsPerSecond === undefined) return Number(duration);
    return duration * this.unitsPerSecond / 1000;
  }

  /** The same for the length of a window, which for timestamps is rounded to whole units, unless that leaves none. */
  wholeUnitsOf(duration: number | bigint): number | bigint {
    const { unitsPerSecond } = this;
    if (typeof duration === "bigint" || unitsPerSecond === undefined) return duration;
    // The whole seconds go apart, since a long duration has more units than float64 holds exactly.
    const seconds = BigInt(Math.floor(duration)) / 1000n;
    const units = seconds * BigInt(unitsPerSecond) + BigInt(Math.round(this.unitsOf(duration % 1000)));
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

  #over(values: ArrayLike<bigint>): ExactTimes {
    return new ExactTimes(values, this.length, this.unitsPerSecond);
  }
}
