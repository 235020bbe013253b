import type { Moment } from "../common/moment.ts";
import { predecessorOf } from "../kernels/arithmetic/rounding.ts";
import type { Cuts } from "./cuts.ts";

/**
 * Some cuts, and which end of a bucket belongs to it.
 * @internal
 */
export class Bucketing<Time extends Moment> {
  readonly cuts: Cuts<Time>;
  /** Whether a bucket holds its end and not its start, as under `closed: "right"`. */
  readonly holdsEnd: boolean;

  constructor(cuts: Cuts<Time>, holdsEnd: boolean) {
    this.cuts = cuts;
    this.holdsEnd = holdsEnd;
  }

  /** The index of the bucket that holds a time, or NaN. */
  indexOf(time: Time): number {
    const { cuts } = this;
    const index = cuts.indexOf(time);
    if (!this.holdsEnd || index !== index || cuts.startOf(index) !== time) return index;
    return cuts.indexOf((typeof time === "bigint" ? time - 1n : predecessorOf(time)) as Time);
  }

  endOf(index: number): Time {
    return this.cuts.startOf(this.cuts.next(index));
  }

  /** The time by which users know a bucket, which is the end that it holds. */
  timeOf(index: number): Time {
    return this.holdsEnd ? this.endOf(index) : this.cuts.startOf(index);
  }

  /** Whether a time is in one of the buckets before a border. */
  isBefore(time: Time, border: Time): boolean {
    return this.holdsEnd ? time <= border : time < border;
  }

  /** About how many buckets there are from one index up to another. */
  countBetween(first: number, limit: number): number {
    return (limit - first) / this.cuts.stride;
  }
}
