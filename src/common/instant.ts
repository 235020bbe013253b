/**
 * A moment to the nanosecond, which one float64 cannot hold for today's dates.
 * @module
 */

export const NANOSECONDS_PER_MILLISECOND = 1_000_000;

/** @internal */
export class Instant {
  /** The whole milliseconds since 1970, rounded down. They are NaN for a date that does not exist. */
  readonly milliseconds: number;
  /** The nanoseconds after those, from 0 to 999,999. */
  readonly nanoseconds: number;

  constructor(milliseconds: number, nanoseconds: number) {
    this.milliseconds = milliseconds;
    this.nanoseconds = nanoseconds;
  }

  /** From the nanoseconds since 1970. */
  static at(total: bigint): Instant {
    const nanoseconds = (total % 1_000_000n + 1_000_000n) % 1_000_000n;
    return new Instant(Number((total - nanoseconds) / 1_000_000n), Number(nanoseconds));
  }

  /** The nanoseconds since 1970. */
  get total(): bigint {
    return BigInt(this.milliseconds) * 1_000_000n + BigInt(this.nanoseconds);
  }

  /** For a message: ISO 8601 text, or the milliseconds if it is beyond the range of that. */
  toString(): string {
    const text: string | null = new Date(this.milliseconds).toJSON();
    return text?.replace("Z", `${String(this.nanoseconds).padStart(6, "0")}Z`) ?? String(this.milliseconds);
  }
}
