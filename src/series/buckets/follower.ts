import type { Moment } from "../../common/moment.ts";
import type { BucketRules, Previous } from "../../figures/bucket_rules.ts";
import type { Column } from "../../tables/column.ts";
import type { Schedule } from "./schedule.ts";

const NOWHERE = -1;

/**
 * Goes through the results of a schedule in order, and knows the column's last sample before each.
 * @internal
 */
export class Follower {
  readonly #schedule: Schedule;
  readonly #rules: BucketRules;
  readonly #column: Column;
  #group = 0;
  /** The rows of the group before `#searchedTo` have been looked at, and this is the last of them with a sample. */
  #found = NOWHERE;
  #searchedTo = 0;

  constructor(schedule: Schedule, rules: BucketRules, column: Column) {
    this.#schedule = schedule;
    this.#rules = rules;
    this.#column = column;
  }

  /** For the result at a place, whose bucket starts at `start`. `bucket` is the first with rows from that result on. */
  before(place: number, bucket: number, start: Moment): Previous | undefined {
    const { buckets, places, resultBorders, rowBorders, rowEnds, timeline } = this.#schedule;
    while (resultBorders[this.#group + 1] <= place) {
      this.#group++;
      this.#searchedTo = rowBorders[this.#group];
      this.#found = NOWHERE;
    }
    const isInGroup = bucket < buckets.length && (places?.[bucket] ?? bucket) < resultBorders[this.#group + 1];
    const end = isInGroup ? buckets.starts[bucket] : rowEnds[this.#group];
    let row = end - 1;
    while (row >= this.#searchedTo && this.#rules.skipsGaps && Number.isNaN(this.#column.at(row))) row--;
    if (row >= this.#searchedTo) this.#found = row;
    this.#searchedTo = end;
    if (this.#found === NOWHERE) return undefined;
    const time = timeline.scale.timeAt(this.#found);
    return { value: this.#column.at(this.#found), time, age: timeline.scale.distance(start, time) };
  }
}
