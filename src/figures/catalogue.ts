/**
 * Every figure, in order of its id, and nothing else. Each is a plain constant, so that a bundler drops those that a
 * program does not use. The ids 0 and 1, and those from 100 on, belong to the calls of `f` that are no figures.
 * @module
 */
import { PURE_COUNTS } from "../kernels/pure/series/bounds.ts";
import { PURE_EXTREMES, PURE_PLACES } from "../kernels/pure/series/extremes.ts";
import { PURE_QUANTILES, PURE_RANKS } from "../kernels/pure/series/ranks.ts";
import { PURE_SHAPE } from "../kernels/pure/series/shape.ts";
import { PURE_PAIRS, PURE_VARIANCE } from "../kernels/pure/series/spreads.ts";
import { PURE_RMS, PURE_TOTALS } from "../kernels/pure/series/totals.ts";
import { PURE_WEIGHTED } from "../kernels/pure/series/weighted.ts";
import * as contract from "../kernels/series/generated/contract.ts";
import type { ExponentialFigure, InBuckets, KernelFigure, PlainFigure } from "./figure.ts";
import { COUNTER_RULES, DDOF, MAX_HOLD, NO_OPTIONS, SHARE_AND_METHOD, TIES } from "./own_options.ts";

export const COUNT: InBuckets<KernelFigure> = {
  name: "rollingCount",
  id: 2,
  family: "total",
  code: contract.COUNT_FIGURE,
  pure: PURE_COUNTS,
  options: NO_OPTIONS,
  fewest: 0,
  bucket: { basis: "count", filled: "never" },
  takesAnyWindow: true,
};

export const SUM: InBuckets<KernelFigure> = {
  name: "rollingSum",
  id: 3,
  family: "total",
  code: contract.SUM_FIGURE,
  pure: PURE_TOTALS,
  options: NO_OPTIONS,
  fewest: 0,
  bucket: { basis: "sum", filled: "never" },
};

export const MEAN: InBuckets<KernelFigure> = {
  name: "rollingMean",
  id: 4,
  family: "total",
  code: contract.MEAN_FIGURE,
  pure: PURE_TOTALS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "mean", filled: "under hold" },
};

export const RMS: InBuckets<KernelFigure> = {
  name: "rollingRms",
  id: 5,
  family: "total",
  code: contract.RMS_FIGURE,
  pure: PURE_RMS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "window", filled: "never" },
};

export const WEIGHTED_MEAN: InBuckets<KernelFigure> = {
  name: "rollingWeightedMean",
  id: 6,
  family: "weighted",
  code: contract.WEIGHTED_MEAN_FIGURE,
  pure: PURE_WEIGHTED,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "weighted", filled: "under hold" },
};

export const MIN: InBuckets<KernelFigure> = {
  name: "rollingMin",
  id: 7,
  family: "merging",
  code: contract.MIN_FIGURE,
  pure: PURE_EXTREMES,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "lowest", filled: "under hold" },
  partial: "place",
};

export const MAX: InBuckets<KernelFigure> = {
  name: "rollingMax",
  id: 8,
  family: "merging",
  code: contract.MAX_FIGURE,
  pure: PURE_EXTREMES,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "highest", filled: "under hold" },
  partial: "place",
};

export const ARGMIN: KernelFigure = {
  name: "rollingArgmin",
  id: 9,
  family: "merging",
  code: contract.ARGMIN_FIGURE,
  pure: PURE_PLACES,
  options: TIES,
  fewest: 1,
  bucket: null,
  partial: "place",
  givesIndexes: true,
};

export const ARGMAX: KernelFigure = {
  name: "rollingArgmax",
  id: 10,
  family: "merging",
  code: contract.ARGMAX_FIGURE,
  pure: PURE_PLACES,
  options: TIES,
  fewest: 1,
  bucket: null,
  partial: "place",
  givesIndexes: true,
};

export const VARIANCE: InBuckets<KernelFigure> = {
  name: "rollingVariance",
  id: 11,
  family: "merging",
  code: contract.VARIANCE_FIGURE,
  pure: PURE_VARIANCE,
  options: DDOF,
  fewest: 1,
  bucket: { basis: "window", filled: "never" },
  partial: "variance",
  degree: 2,
};

export const STDEV: InBuckets<KernelFigure> = {
  name: "rollingStdev",
  id: 12,
  family: "merging",
  code: contract.STDEV_FIGURE,
  pure: PURE_VARIANCE,
  options: DDOF,
  fewest: 1,
  bucket: { basis: "window", filled: "never" },
  partial: "variance",
  degree: 1,
};

export const SKEWNESS: InBuckets<KernelFigure> = {
  name: "rollingSkewness",
  id: 13,
  family: "merging",
  code: contract.SKEWNESS_FIGURE,
  pure: PURE_SHAPE,
  options: NO_OPTIONS,
  fewest: 3,
  bucket: { basis: "window", filled: "never" },
  partial: "shape",
  degree: 0,
};

export const KURTOSIS: InBuckets<KernelFigure> = {
  name: "rollingKurtosis",
  id: 14,
  family: "merging",
  code: contract.KURTOSIS_FIGURE,
  pure: PURE_SHAPE,
  options: NO_OPTIONS,
  fewest: 4,
  bucket: { basis: "window", filled: "never" },
  partial: "shape",
  degree: 0,
};

export const COVARIANCE: KernelFigure = {
  name: "rollingCovariance",
  id: 15,
  family: "merging",
  code: contract.COVARIANCE_FIGURE,
  pure: PURE_PAIRS,
  options: DDOF,
  fewest: 1,
  bucket: null,
  partial: "pairs",
  takesPairs: true,
};

export const CORRELATION: KernelFigure = {
  name: "rollingCorrelation",
  id: 16,
  family: "merging",
  code: contract.CORRELATION_FIGURE,
  pure: PURE_PAIRS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: null,
  partial: "pairs",
  takesPairs: true,
};

export const SLOPE: KernelFigure = {
  name: "rollingSlope",
  id: 17,
  family: "merging",
  code: contract.SLOPE_FIGURE,
  pure: PURE_PAIRS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: null,
  partial: "pairs",
  takesPairs: true,
};

export const INTERCEPT: KernelFigure = {
  name: "rollingIntercept",
  id: 18,
  family: "merging",
  code: contract.INTERCEPT_FIGURE,
  pure: PURE_PAIRS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: null,
  partial: "pairs",
  takesPairs: true,
};

export const MEDIAN: InBuckets<KernelFigure> = {
  name: "rollingMedian",
  id: 19,
  family: "order",
  code: contract.QUANTILE_FIGURE,
  pure: PURE_QUANTILES,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "window", filled: "under hold" },
};

export const QUANTILE: InBuckets<KernelFigure> = {
  name: "rollingQuantile",
  id: 20,
  family: "order",
  code: contract.QUANTILE_FIGURE,
  pure: PURE_QUANTILES,
  options: SHARE_AND_METHOD,
  fewest: 1,
  bucket: { basis: "window", filled: "under hold" },
  takesShare: true,
};

export const MAD: InBuckets<KernelFigure> = {
  name: "rollingMad",
  id: 21,
  family: "order",
  code: contract.MAD_FIGURE,
  pure: PURE_RANKS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "window", filled: "never" },
};

export const RANK: KernelFigure = {
  name: "rollingRank",
  id: 22,
  family: "order",
  code: contract.RANK_FIGURE,
  pure: PURE_RANKS,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: null,
  endsAtOwnRow: true,
};

export const APPLY: PlainFigure = {
  name: "rollingApply",
  id: 23,
  family: "apply",
  options: NO_OPTIONS,
  fewest: 0,
  bucket: null,
};

export const EWM_MEAN: ExponentialFigure = {
  name: "ewmMean",
  id: 24,
  family: "exponential",
  code: contract.MEAN_FIGURE,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: null,
};

export const EWM_VARIANCE: ExponentialFigure = {
  name: "ewmVariance",
  id: 25,
  family: "exponential",
  code: contract.VARIANCE_FIGURE,
  options: DDOF,
  fewest: 1,
  bucket: null,
};

export const EWM_STDEV: ExponentialFigure = {
  name: "ewmStdev",
  id: 26,
  family: "exponential",
  code: contract.STDEV_FIGURE,
  options: DDOF,
  fewest: 1,
  bucket: null,
};

export const EWM_COVARIANCE: ExponentialFigure = {
  name: "ewmCovariance",
  id: 27,
  family: "exponential",
  code: contract.COVARIANCE_FIGURE,
  options: DDOF,
  fewest: 1,
  bucket: null,
  takesPairs: true,
};

export const EWM_CORRELATION: ExponentialFigure = {
  name: "ewmCorrelation",
  id: 28,
  family: "exponential",
  code: contract.CORRELATION_FIGURE,
  options: NO_OPTIONS,
  fewest: 1,
  bucket: null,
  takesPairs: true,
};

/** Its kernel gets the rises of the samples. */
export const INCREASE: InBuckets<KernelFigure> = {
  name: "rollingIncrease",
  id: 29,
  family: "increase",
  code: contract.SUM_FIGURE,
  pure: PURE_TOTALS,
  options: COUNTER_RULES,
  fewest: 0,
  bucket: { basis: "rises", filled: "never" },
};

export const TIME_MEAN: InBuckets<PlainFigure> = {
  name: "rollingTimeMean",
  id: 30,
  family: "gauge",
  options: MAX_HOLD,
  fewest: 1,
  bucket: { basis: "line", filled: "always" },
  endsAtOwnRow: true,
};

// Only buckets have these.
export const FIRST: InBuckets<PlainFigure> = {
  name: "first",
  id: 31,
  family: "end",
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "first", filled: "under hold" },
};
export const LAST: InBuckets<PlainFigure> = {
  name: "last",
  id: 32,
  family: "end",
  options: NO_OPTIONS,
  fewest: 1,
  bucket: { basis: "last", filled: "under hold" },
};
