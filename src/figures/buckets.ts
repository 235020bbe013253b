/**
 * The figures that `resample` and `Resampler` share.
 * @module
 */
import { checkChoice, checkOptions, complaint, type Owner } from "../common/checks/arguments.ts";
import {
  checkQuantile,
  type CounterOptions,
  type QuantileOptions,
  type VarianceOptions,
} from "../common/checks/statistics_options.ts";
import { ConfigurationError, DataTypeError } from "../common/errors.ts";
import * as figures from "./catalogue.ts";
import type { InBuckets, KernelFigure, PlainFigure } from "./figure.ts";
import { type FigureSettings, settingsOf } from "./settings.ts";

/** A figure of a bucket that needs no argument. Each is as in the series function of that name. */
export type BucketStatistic =
  | "count"
  | "sum"
  | "mean"
  | "rms"
  | "min"
  | "max"
  | "first"
  | "last"
  | "variance"
  | "stdev"
  | "skewness"
  | "kurtosis"
  | "median"
  | "mad"
  | "increase"
  | "timeMean";

/** A column, what is wanted of it, and last any options of that figure. */
export type BucketFigure<Column extends string = string> =
  | readonly [column: Column, statistic: BucketStatistic]
  | readonly [column: Column, statistic: "variance" | "stdev", options: VarianceOptions]
  | readonly [column: Column, statistic: "increase", options: CounterOptions]
  | readonly [column: Column, statistic: "quantile", q: number, options?: QuantileOptions]
  | readonly [column: Column, statistic: "weightedMean", weights: Column];

/** The figures of each bucket, under names of your choice. `time`, `times` and `keys` are taken. */
export type BucketFigures<Column extends string = string> = Readonly<Record<string, BucketFigure<Column>>>;

/** @internal */
export const STATISTICS: Record<BucketFigure[1], InBuckets<KernelFigure | PlainFigure>> = {
  count: figures.COUNT,
  sum: figures.SUM,
  mean: figures.MEAN,
  weightedMean: figures.WEIGHTED_MEAN,
  rms: figures.RMS,
  min: figures.MIN,
  max: figures.MAX,
  first: figures.FIRST,
  last: figures.LAST,
  variance: figures.VARIANCE,
  stdev: figures.STDEV,
  skewness: figures.SKEWNESS,
  kurtosis: figures.KURTOSIS,
  median: figures.MEDIAN,
  quantile: figures.QUANTILE,
  mad: figures.MAD,
  increase: figures.INCREASE,
  timeMean: figures.TIME_MEAN,
};

/**
 * One of the figures that a user has asked for, once it is checked.
 * @internal
 */
export interface Output {
  readonly name: string;
  readonly column: string;
  /** The column of the weights of a weighted mean. */
  readonly weights: string | undefined;
  readonly figure: InBuckets<KernelFigure | PlainFigure>;
  readonly settings: FigureSettings;
}

const TAKEN_NAMES = ["time", "times", "keys", "__proto__"];

export function checkOutputs(owner: Owner, action: string, given: unknown, skipsGaps: boolean): Output[] {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    const problem = 'figures must be an object, such as { high: ["price", "max"] }';
    throw complaint(DataTypeError, owner, action, problem, given);
  }
  return Object.entries(given).map(([name, parts]) => checkOutput(owner, action, name, parts, skipsGaps));
}

function checkOutput(owner: Owner, action: string, name: string, parts: unknown, skipsGaps: boolean): Output {
  if (TAKEN_NAMES.includes(name)) {
    throw complaint(ConfigurationError, owner, action, 'a figure must not be named "time", "times" or "keys"', name);
  }
  if (!Array.isArray(parts) || typeof parts[0] !== "string" || parts[1] === undefined) {
    const problem = `figures.${name} must be a column and a statistic, such as ["price", "max"]`;
    throw complaint(DataTypeError, owner, action, problem, parts);
  }
  const [column, givenStatistic, ...rest] = parts;
  const choices = Object.keys(STATISTICS) as BucketFigure[1][];
  const statistic = checkChoice(owner, action, `the statistic of figures.${name}`, givenStatistic, choices);
  const figure = STATISTICS[statistic];
  const q = figure.takesShare ? checkQuantile(owner, action, rest.shift(), `the q of figures.${name}`) : undefined;
  const weights = figure.family === "weighted" ? checkWeightsColumn(owner, action, name, rest.shift()) : undefined;
  // A gauge's one option is that of all the buckets, since it also limits what they hold.
  const takesOptions = figure.options.names.length > 0 && figure.family !== "gauge";
  const isOptions = rest[0] === undefined || typeof rest[0] === "object";
  const options = takesOptions && isOptions ? rest.shift() : undefined;
  if (rest.length > 0) {
    const remedy = figure.family === "gauge" ? ", and maxHold goes in the options of the buckets" : "";
    throw complaint(ConfigurationError, owner, action, `figures.${name} takes no more arguments${remedy}`, rest[0]);
  }
  checkOptions(owner, action, options, figure.options.names);
  const nan = skipsGaps ? "skip" : "propagate";
  const settings = settingsOf(owner, action, figure, { ...options, nan, minCount: 0 }, { q });
  return { name, column, weights, figure, settings };
}

function checkWeightsColumn(owner: Owner, action: string, name: string, given: unknown): string {
  if (typeof given === "string") return given;
  const problem = `figures.${name} must end with the column of its weights, as in ["price", "weightedMean", "size"]`;
  throw complaint(DataTypeError, owner, action, problem, given);
}
