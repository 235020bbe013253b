import { complaint } from "../common/checks/arguments.ts";
import { checkTime, lateAdvice } from "../common/checks/times.ts";
import { ValueRangeError } from "../common/errors.ts";
import { MOST_BUCKETS, reasonForMostBuckets } from "../figures/bucket_rules.ts";
import type { Plan } from "./plan.ts";

/**
 * The one time of all the keys, which decides what is closed, and so which rows are let in. Its checks change nothing.
 * @internal
 */
export class Gate {
  /** The highest time so far, of a row or else of the clock. */
  newestTime = -Infinity;
  /** The index after that of the last bucket which `flush` has closed. */
  flushedIndex = -Infinity;
  /** The highest index that has had a row. */
  highestIndex = -Infinity;
  readonly #plan: Plan;
  /** The bucket of the last row, which is likely to be that of the next. */
  #index = NaN;
  #start = NaN;
  #end = NaN;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  copy(): Gate {
    const { newestTime, flushedIndex, highestIndex } = this;
    return Object.assign(new Gate(this.#plan), { newestTime, flushedIndex, highestIndex });
  }

  /** `end` is that of the bucket. A bucket that holds its end stays open at that very time, since it may get more rows. */
  isClosed(index: number, end: number, now: number = this.newestTime): boolean {
    const { bucketing, lateness } = this.#plan;
    return index < this.flushedIndex || !bucketing.isBefore(now, end + lateness);
  }

  /** What the newest time is, by any clock. `lowestIndex` is that of the first bucket which is still to be handed on. */
  readClock(action: string, lowestIndex: number): number {
    const { clock, owner, calendar } = this.#plan;
    if (clock === undefined) return this.newestTime;
    const name = "the result of clock";
    const reading = checkTime(owner, action, name, clock(), calendar);
    if (reading <= this.newestTime) return this.newestTime;
    this.checkAdvance(action, name, reading, lowestIndex);
    return reading;
  }

  /** For a time that is to be the newest, with no row. */
  checkAdvance(action: string, name: string, time: number, lowestIndex: number): void {
    if (!this.#tryMoveTo(time)) this.#refuse(action, `${name} must ${this.#plan.bucketing.cuts.reach}`, time);
    this.#checkSpan(action, name, time, lowestIndex);
  }

  /** The index of a row's bucket when the newest time is `now`, or `undefined` if the row is to be dropped. */
  admit(action: string, name: string, time: number, now: number, lowestIndex: number): number | undefined {
    const { clock, maxAhead, late, bucketing } = this.#plan;
    const isAhead = clock !== undefined && time > now + maxAhead;
    const hasBucket = !isAhead && this.#tryMoveTo(time);
    if (hasBucket && !this.isClosed(this.#index, this.#end, now)) {
      this.#checkSpan(action, name, time, lowestIndex);
      return this.#index;
    }
    if (!hasBucket && clock === undefined) this.#refuse(action, `${name} must ${bucketing.cuts.reach}`, time);
    if (late === "drop") return undefined;
    return this.#refuse(action, `${name} must ${isAhead ? this.#aheadRule(now) : this.#lateRule(now)}`, time);
  }

  /** Notes a row that has been let in. */
  note(index: number, time: number): void {
    if (index > this.highestIndex) this.highestIndex = index;
    if (time > this.newestTime && this.#plan.clock === undefined) this.newestTime = time;
  }

  /** Whether too many empty buckets would lie between a bucket and those so far. */
  spansTooMany(index: number, lowestIndex: number): boolean {
    const { empty, bucketing } = this.#plan;
    if (empty === "drop" || lowestIndex === Infinity) return false;
    return bucketing.countBetween(Math.min(index, lowestIndex), Math.max(index, this.highestIndex)) >= MOST_BUCKETS;
  }

  /** Says whether the time has a bucket. */
  #tryMoveTo(time: number): boolean {
    const { bucketing } = this.#plan;
    if (bucketing.isBefore(time, this.#end) && !bucketing.isBefore(time, this.#start)) return true;
    const index = bucketing.indexOf(time);
    if (index !== index) return false;
    this.#index = index;
    this.#start = bucketing.cuts.startOf(index);
    this.#end = bucketing.endOf(index);
    return true;
  }

  #checkSpan(action: string, name: string, time: number, lowestIndex: number): void {
    if (!this.spansTooMany(this.#index, lowestIndex)) return;
    const rule = `be nearer to the newest, ${this.newestTime}, ${reasonForMostBuckets(this.#plan.empty)}`;
    this.#refuse(action, `${name} must ${rule}`, time);
  }

  #aheadRule(now: number): string {
    return `be at most maxAhead, ${this.#plan.maxAhead}, ahead of the clock's ${now}, unless late is "drop"`;
  }

  #lateRule(now: number): string {
    const remedy = 'lateness is longer, or late is "drop"';
    const advice = this.#plan.clock === undefined
      ? `${lateAdvice(remedy)}. The option clock keeps wrong times out`
      : `This is allowed when ${remedy}`;
    return `be in a bucket that is still open at the newest, ${now}. ${advice}`;
  }

  #refuse(action: string, problem: string, time: number): never {
    throw complaint(ValueRangeError, this.#plan.owner, action, problem, time);
  }
}
