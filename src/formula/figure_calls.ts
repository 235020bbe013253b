import { COMPUTE } from "../common/checks/actions.ts";
import { checkFunction } from "../common/checks/arguments.ts";
import type { Decay, ExponentialOptions, ExponentialVarianceOptions } from "../common/checks/decay.ts";
import {
  checkQuantile,
  type CounterOptions,
  type GaugeOptions,
  type NaNOptions,
  type QuantileOptions,
  type TieOptions,
  type VarianceOptions,
} from "../common/checks/statistics_options.ts";
import type { Time } from "../common/checks/times.ts";
import type { PlainArray, Reading } from "../common/dtypes.ts";
import * as figures from "../figures/catalogue.ts";
import type { Caller } from "./caller.ts";
import type { Apply } from "./families/reading.ts";
import { ownerOf } from "./settings.ts";

/** What a call on `f` takes from a row. `null` and `undefined` are the same as NaN, and a boolean is 0 or 1. */
export type FormulaInput = Reading | boolean | bigint;

/**
 * A number of rows; `Infinity` for all so far; or the rows that are younger than `duration`. Then `time` is this row's,
 * and must not fall from one row to the next.
 */
export type FormulaWindow = number | { time: Time | bigint; duration: number };

/** A decay by count, or one by time, in which `time` is this row's and must not fall from one row to the next. */
export type FormulaDecay = Decay | { halfLife: number; time: Time | bigint };

/** The options of every rolling figure of `f`. */
export interface FormulaWindowOptions extends NaNOptions {
  /**
   * A result is NaN while its window has fewer samples present than this. Without it, a window of so many rows gives NaN
   * until it is full.
   */
  minCount?: number;
}

const QUANTILE_OWNER = /* @__PURE__ */ ownerOf(figures.QUANTILE);

/**
 * The figures of `f`. Each gives what the series function of its name would give at this row, over all that this call
 * has been passed.
 */
export abstract class FormulaFigures {
  readonly #caller: Caller;

  /** @internal */
  constructor(caller: Caller) {
    this.#caller = caller;
  }

  /**
   * The number of samples in the window that are not gaps. It has a result from the first row.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingCount(x, 2));
   * console.log(...formula.extend([5, NaN, 7, 8])); // 1 1 1 2
   * ```
   */
  rollingCount(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.COUNT, x, window, options);
  }

  /**
   * The sum of the window: the exact answer, rounded once.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingSum(x, 2));
   * console.log(...formula.extend([1, 2, 4])); // NaN 3 6
   * ```
   */
  rollingSum(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.SUM, x, window, options);
  }

  /**
   * The mean of the window: the exact answer, rounded once.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingMean(x, 2));
   * console.log(...formula.extend([1, 2, 4])); // NaN 1.5 3
   * ```
   */
  rollingMean(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.MEAN, x, window, options);
  }

  /**
   * How far a counter has risen in the window. One that fell was reset, so its rise is the sample itself, unless
   * `tolerance` or `wrap` says otherwise.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingIncrease(x, 2));
   * console.log(...formula.extend([100, 130, 10, 45])); // NaN 30 40 45
   * ```
   */
  rollingIncrease(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions & CounterOptions): number {
    return this.#caller.call(figures.INCREASE, x, window, options);
  }

  /**
   * The mean of a gauge over the last `duration`, with each sample holding until the next, or for `maxHold`.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([time, x]: number[], f) => f.rollingTimeMean(x, { time, duration: 60 }));
   * console.log(...formula.extend([[0, 20], [45, 80], [60, 20]])); // 20 20 35
   * ```
   */
  rollingTimeMean(
    x: FormulaInput,
    window: Exclude<FormulaWindow, number>,
    options?: FormulaWindowOptions & GaugeOptions,
  ): number {
    return this.#caller.call(figures.TIME_MEAN, x, window, options);
  }

  /**
   * The square root of the mean of the squares in the window.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingRms(x, 2));
   * console.log(...formula.extend([1, 7, -7])); // NaN 5 7
   * ```
   */
  rollingRms(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.RMS, x, window, options);
  }

  /**
   * The mean of as many rows as there are weights, which are given oldest first. It reads the whole window at each
   * row.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingWeightedMean(x, [1, 3]));
   * console.log(...formula.extend([0, 4, 8])); // NaN 3 7
   * ```
   */
  rollingWeightedMean(x: FormulaInput, weights: Iterable<number>, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.WEIGHTED_MEAN, x, weights, options);
  }

  /**
   * The smallest sample in the window.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingMin(x, 2));
   * console.log(...formula.extend([3, 1, 2, 5])); // NaN 1 1 2
   * ```
   */
  rollingMin(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.MIN, x, window, options);
  }

  /**
   * The largest sample in the window.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingMax(x, 2));
   * console.log(...formula.extend([3, 1, 2, 5])); // NaN 3 2 5
   * ```
   */
  rollingMax(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.MAX, x, window, options);
  }

  /**
   * The index of the row with the smallest sample in the window. Take it from `f.index` for the rows since then.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingArgmin(x, 2));
   * console.log(...formula.extend([3, 1, 2, 5])); // NaN 1 1 2
   * ```
   */
  rollingArgmin(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions & TieOptions): number {
    return this.#caller.call(figures.ARGMIN, x, window, options);
  }

  /**
   * The index of the row with the largest sample in the window. Take it from `f.index` for the rows since then.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingArgmax(x, 2));
   * console.log(...formula.extend([3, 1, 2, 5])); // NaN 0 2 3
   * ```
   */
  rollingArgmax(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions & TieOptions): number {
    return this.#caller.call(figures.ARGMAX, x, window, options);
  }

  /**
   * The variance of the window, which by default is that of a sample.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingVariance(x, 2));
   * console.log(...formula.extend([1, 3, 9])); // NaN 2 18
   * ```
   */
  rollingVariance(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions & VarianceOptions): number {
    return this.#caller.call(figures.VARIANCE, x, window, options);
  }

  /**
   * The square root of `rollingVariance`.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingStdev(x, 2, { ddof: 0 }));
   * console.log(...formula.extend([1, 3, 9])); // NaN 1 3
   * ```
   */
  rollingStdev(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions & VarianceOptions): number {
    return this.#caller.call(figures.STDEV, x, window, options);
  }

  /**
   * The skewness of the window, corrected for bias. It is NaN below 3 samples, and for a constant window.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingSkewness(x, 4));
   * console.log(...formula.extend([1, 1, 1, 5])); // NaN NaN NaN 2
   * ```
   */
  rollingSkewness(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.SKEWNESS, x, window, options);
  }

  /**
   * The excess kurtosis of the window, corrected for bias. It is NaN below 4 samples, and for a constant window.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingKurtosis(x, 4));
   * console.log(...formula.extend([1, 1, 5, 5])); // NaN NaN NaN -6
   * ```
   */
  rollingKurtosis(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.KURTOSIS, x, window, options);
  }

  /**
   * The covariance of the pairs in the window, which by default is that of a sample.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([x, y]: number[], f) => f.rollingCovariance(x, y, 2));
   * console.log(...formula.extend([[0, 1], [2, 5], [4, 3]])); // NaN 4 -2
   * ```
   */
  rollingCovariance(
    x: FormulaInput,
    y: FormulaInput,
    window: FormulaWindow,
    options?: FormulaWindowOptions & VarianceOptions,
  ): number {
    return this.#caller.callWithPair(figures.COVARIANCE, x, y, window, options);
  }

  /**
   * The correlation of the pairs in the window, from −1 to 1. It is NaN while either side is constant.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([x, y]: number[], f) => f.rollingCorrelation(x, y, 2));
   * console.log(...formula.extend([[0, 1], [2, 5], [4, 3]])); // NaN 1 -1
   * ```
   */
  rollingCorrelation(x: FormulaInput, y: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.callWithPair(figures.CORRELATION, x, y, window, options);
  }

  /**
   * The slope of the least-squares line of y on x. For a trend, pass `f.index` as x.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([x, y]: number[], f) => f.rollingSlope(x, y, 2));
   * console.log(...formula.extend([[0, 1], [2, 5], [4, 3]])); // NaN 2 -1
   * ```
   */
  rollingSlope(x: FormulaInput, y: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.callWithPair(figures.SLOPE, x, y, window, options);
  }

  /**
   * The value of that line where x is 0.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([x, y]: number[], f) => f.rollingIntercept(x, y, 2));
   * console.log(...formula.extend([[0, 1], [2, 5], [4, 3]])); // NaN 1 7
   * ```
   */
  rollingIntercept(x: FormulaInput, y: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.callWithPair(figures.INTERCEPT, x, y, window, options);
  }

  /**
   * The middle sample of the window, or the mean of the middle two.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingMedian(x, 3));
   * console.log(...formula.extend([1, 9, 2, 3])); // NaN NaN 2 3
   * ```
   */
  rollingMedian(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.MEDIAN, x, window, options);
  }

  /**
   * The value below which a share `q` of the window's samples lie.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingQuantile(x, 3, 0.75));
   * console.log(...formula.extend([1, 9, 2, 3])); // NaN NaN 5.5 6
   * ```
   */
  rollingQuantile(
    x: FormulaInput,
    window: FormulaWindow,
    q: number,
    options?: FormulaWindowOptions & QuantileOptions,
  ): number {
    checkQuantile(QUANTILE_OWNER, COMPUTE, q);
    const run = this.#caller.runWith(figures.QUANTILE, x);
    this.#caller.take(figures.QUANTILE, window, options, q);
    return run.value;
  }

  /**
   * The median of the samples' distances from their median, unscaled.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingMad(x, 3));
   * console.log(...formula.extend([1, 9, 3, 4])); // NaN NaN 2 1
   * ```
   */
  rollingMad(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.MAD, x, window, options);
  }

  /**
   * The rank of this row's sample in the window, from 1, with ties averaged.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingRank(x, 3));
   * console.log(...formula.extend([1, 9, 2, 2])); // NaN NaN 2 1.5
   * ```
   */
  rollingRank(x: FormulaInput, window: FormulaWindow, options?: FormulaWindowOptions): number {
    return this.#caller.call(figures.RANK, x, window, options);
  }

  /**
   * Your own figure of the window. `fn` gets the samples present, oldest first, in an array that is valid during the
   * call only, and the row's index. It is not called where the rules for gaps give NaN.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingApply(x, 2, ([older, newer]) => newer / older));
   * console.log(...formula.extend([1, 4, 2])); // NaN 4 0.5
   * ```
   */
  rollingApply(
    x: FormulaInput,
    window: FormulaWindow,
    fn: (samples: PlainArray<"float64">, index: number) => Reading,
    options?: FormulaWindowOptions,
  ): number {
    if (typeof fn !== "function") checkFunction(ownerOf(figures.APPLY), COMPUTE, "fn", fn);
    const run = this.#caller.runWith(figures.APPLY, x);
    const site = this.#caller.passSite(figures.APPLY, window, options);
    return (site.family as Apply).apply(run, site, fn as Parameters<Apply["apply"]>[2]);
  }

  /**
   * The exponentially weighted mean so far. A gap that is not skipped makes every later result NaN.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.ewmMean(x, { span: 3 }));
   * console.log(...formula.extend([0, 4, 8])); // 0 2 5
   * ```
   */
  ewmMean(x: FormulaInput, decay: FormulaDecay, options?: ExponentialOptions): number {
    return this.#caller.call(figures.EWM_MEAN, x, decay, options);
  }

  /**
   * The exponentially weighted variance so far, which by default is that of the population.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.ewmVariance(x, 0.5));
   * console.log(...formula.extend([0, 4, 2])); // 0 4 2
   * ```
   */
  ewmVariance(x: FormulaInput, decay: FormulaDecay, options?: ExponentialOptions & ExponentialVarianceOptions): number {
    return this.#caller.call(figures.EWM_VARIANCE, x, decay, options);
  }

  /**
   * The square root of `ewmVariance`.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.ewmStdev(x, 0.5));
   * console.log(...formula.extend([0, 4])); // 0 2
   * ```
   */
  ewmStdev(x: FormulaInput, decay: FormulaDecay, options?: ExponentialOptions & ExponentialVarianceOptions): number {
    return this.#caller.call(figures.EWM_STDEV, x, decay, options);
  }

  /**
   * The exponentially weighted covariance of the pairs so far, which by default is that of the population.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([x, y]: number[], f) => f.ewmCovariance(x, y, 0.5));
   * console.log(...formula.extend([[0, 2], [4, 0]])); // 0 -2
   * ```
   */
  ewmCovariance(
    x: FormulaInput,
    y: FormulaInput,
    decay: FormulaDecay,
    options?: ExponentialOptions & ExponentialVarianceOptions,
  ): number {
    return this.#caller.callWithPair(figures.EWM_COVARIANCE, x, y, decay, options);
  }

  /**
   * The exponentially weighted correlation of the pairs so far. It is NaN while either side is constant.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula(([x, y]: number[], f) => f.ewmCorrelation(x, y, 0.5));
   * console.log(...formula.extend([[0, 2], [4, 0]])); // NaN -1
   * ```
   */
  ewmCorrelation(x: FormulaInput, y: FormulaInput, decay: FormulaDecay, options?: ExponentialOptions): number {
    return this.#caller.callWithPair(figures.EWM_CORRELATION, x, y, decay, options);
  }
}
