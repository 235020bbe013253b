/**
 * The options that `resample` and `Resampler` share, and the rules for the figures that reach beyond a bucket's own
 * samples. Both follow these, which is why they give the same buckets.
 * @module
 */
import { checkChoice, type Owner } from "../common/checks/arguments.ts";
import { checkMaxHold, checkSkipsNaN, type NaNOptions } from "../common/checks/statistics_options.ts";
import { differenceOf, type Moment } from "../common/moment.ts";
import type { Gauge } from "../kernels/arithmetic/gauge.ts";
import type { Output } from "./buckets.ts";

/** The options of `resample` and `Resampler`. */
export interface BucketOptions extends NaNOptions {
  /**
   * A bucket with no row is left out, unless this is `"keep"` or `"hold"` and there is a row before it. Under `"hold"`,
   * where a bucket has no sample of a column, its extremes, means, quantiles, `first` and `last` are the last sample
   * before it.
   */
  empty?: "drop" | "keep" | "hold";
  /**
   * A sample holds for no longer than this, in the unit of `every`. A bucket that starts that long after it, or later, is
   * not filled. A `timeMean` is over the time that is covered, and is NaN if there is none.
   */
  maxHold?: number;
}

/** @internal */
export interface BucketRules {
  readonly skipsGaps: boolean;
  readonly empty: typeof EMPTY_POLICIES[number];
  readonly maxHold: number;
}

/**
 * A column's last sample before a bucket, with its time, and its age when the bucket starts.
 * @internal
 */
export interface Previous {
  readonly value: number;
  readonly time: Moment;
  readonly age: number;
}

/**
 * What a figure needs to know of its bucket. The length is in the unit of `every`, as an age is.
 * @internal
 */
export interface Surroundings {
  readonly rules: BucketRules;
  readonly start: Moment;
  readonly end: Moment;
  readonly length: number;
  readonly previous: Previous | undefined;
}

export const BUCKET_OPTIONS: readonly string[] = ["nan", "empty", "maxHold"];
export const EMPTY_POLICIES = ["drop", "keep", "hold"] as const;
export const CLOSED_ENDS = ["left", "right"] as const;
/** More empty buckets than this come from a wrong time. */
export const MOST_BUCKETS = 2 ** 27;

export function checkBucketRules(owner: Owner, action: string, options: BucketOptions | undefined): BucketRules {
  return {
    skipsGaps: checkSkipsNaN(owner, options, action),
    empty: checkChoice(owner, action, "empty", options?.empty, EMPTY_POLICIES),
    maxHold: checkMaxHold(owner, action, options?.maxHold),
  };
}

/** For the end of the error of a time that would pass `MOST_BUCKETS`. */
export function reasonForMostBuckets(empty: BucketRules["empty"]): string {
  return `since empty: "${empty}" gives at most 2^27 buckets`;
}

/** Whether a bucket with no sample of the column has the last one before it as this figure. */
export function isFilled({ figure: { bucket } }: Output, { empty }: BucketRules): boolean {
  return bucket.filled === "always" || (bucket.filled === "under hold" && empty === "hold");
}

export function figureOfNone(output: Output, rules: BucketRules, previous: Previous | undefined): number {
  const isHeld = previous !== undefined && previous.age < rules.maxHold && isFilled(output, rules);
  if (isHeld) return previous.value;
  return output.figure.fewest === 0 ? 0 : NaN;
}

/** For a bucket's samples, in order of time. It restarts the gauge, whose stamps count from the bucket's start. */
export function timeMeanOf(
  gauge: Gauge<Moment>,
  { rules, start, end, length, previous }: Surroundings,
  samples: ArrayLike<number>,
  timeAt: (index: number) => Moment,
): number {
  gauge.restart(length);
  if (previous !== undefined) {
    gauge.add(differenceOf(rules.maxHold < Infinity ? previous.time : start, start), previous.value);
  }
  for (let index = 0; index < samples.length; index++) gauge.add(differenceOf(timeAt(index), start), samples[index]);
  return gauge.meanAt(differenceOf(end, start));
}

/** What a row adds to the weights of a weighted mean, which is a gap unless both are present. */
export function weightOf(sample: number, weight: number): number {
  if (sample !== sample || weight !== weight) return NaN;
  // Infinity times 0 is no gap, and must spoil the mean. An infinite weight and product see to that.
  return Number.isNaN(sample * weight) ? Infinity : weight;
}

/** What it adds to the products. */
export function productOf(sample: number, weight: number): number {
  if (sample !== sample || weight !== weight) return NaN;
  return Number.isNaN(sample * weight) ? Infinity : sample * weight;
}
