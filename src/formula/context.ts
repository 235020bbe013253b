import { COMPUTE } from "../common/checks/actions.ts";
import { checkFunction, refuseOptions } from "../common/checks/arguments.ts";
import type { Decay, ExponentialOptions, ExponentialVarianceOptions } from "../common/checks/decay.ts";
import {
  checkQuantile,
  type NaNOptions,
  type QuantileOptions,
  type TieOptions,
  type VarianceOptions,
} from "../common/checks/statistics_options.ts";
import type { PlainArray, Reading } from "../common/dtypes.ts";
import * as figures from "../figures/catalogue.ts";
import { CARRY, LAG } from "./kinds.ts";
import type { Run } from "./run.ts";
import { ownerOf } from "./settings.ts";

/** What a call on `f` takes from a row. `null` and `undefined` are the same as NaN, and a boolean is 0 or 1. */
export type FormulaInput = Reading | boolean;

/** The options of every rolling figure of `f`. */
export interface FormulaWindowOptions extends NaNOptions {
  /**
   * A result is NaN while its window has fewer samples present than this. Without it, a result is NaN until the window
   * is at its full length.
   */
  minCount?: number;
}

/**
 * The `f` that a formula's step gets. Each method gives what the series function of its name would give at this row,
 * over all that this call has been passed. Calls are matched by their order, so each row must make the same ones, with
 * the same settings. It can only be used while the step is running.
 */
export class FormulaContext {
  readonly #run: Run;

  /** @internal */
  constructor(run: Run) {
    this.#run = run;
  }

  /**
   * The index of this row, from 0.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((_: number, f) => f.index);
   * console.log(...formula.extend([7, 7, 7])); // 0 1 2
   * ```
   */
  get index(): number {
    this.#run.checkInStep("index");
    return this.#run.row.index;
  }

  /**
   * The `x` of so many rows ago, or NaN if there was no such row.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => x - f.lag(x));
   * console.log(...formula.extend([1, 4, 9])); // NaN 3 5
   * ```
   */
  lag(x: FormulaInput, rows: number = 1): number {
    if (arguments.length > 2) refuseOptions("f.lag", arguments[2]);
    return this.#run.callWith(LAG, x, rows, undefined).result;
  }

  /**
   * Gives `next(previous)`, where `previous` is what this call gave for the row before, or `initial` in the first row.
   * Use it in place of a variable outside the step, which a revision or a snapshot would not know of.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.carry(0, (total) => total + x));
   * console.log(...formula.extend([1, 2, 3])); // 1 3 6
   * ```
   */
  carry(initial: FormulaInput, next: (previous: number) => Reading): number {
    if (arguments.length > 2) refuseOptions("f.carry", arguments[2]);
    this.#run.row.callback = checkFunction(ownerOf(CARRY), COMPUTE, "next", next);
    return this.#run.callWith(CARRY, initial, undefined, undefined).result;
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
  rollingCount(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.COUNT, x, window, options).result;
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
  rollingSum(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.SUM, x, window, options).result;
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
  rollingMean(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.MEAN, x, window, options).result;
  }

  /**
   * How far a counter has risen in the window. One that fell was reset, so its rise is the sample itself.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.rollingIncrease(x, 2));
   * console.log(...formula.extend([100, 130, 10, 45])); // NaN 30 40 45
   * ```
   */
  rollingIncrease(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.INCREASE, x, window, options).result;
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
  rollingRms(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.RMS, x, window, options).result;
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
    return this.#run.callWith(figures.WEIGHTED_MEAN, x, weights, options).result;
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
  rollingMin(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.MIN, x, window, options).result;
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
  rollingMax(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.MAX, x, window, options).result;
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
  rollingArgmin(x: FormulaInput, window: number, options?: FormulaWindowOptions & TieOptions): number {
    return this.#run.callWith(figures.ARGMIN, x, window, options).result;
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
  rollingArgmax(x: FormulaInput, window: number, options?: FormulaWindowOptions & TieOptions): number {
    return this.#run.callWith(figures.ARGMAX, x, window, options).result;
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
  rollingVariance(x: FormulaInput, window: number, options?: FormulaWindowOptions & VarianceOptions): number {
    return this.#run.callWith(figures.VARIANCE, x, window, options).result;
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
  rollingStdev(x: FormulaInput, window: number, options?: FormulaWindowOptions & VarianceOptions): number {
    return this.#run.callWith(figures.STDEV, x, window, options).result;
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
  rollingSkewness(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.SKEWNESS, x, window, options).result;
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
  rollingKurtosis(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.KURTOSIS, x, window, options).result;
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
    window: number,
    options?: FormulaWindowOptions & VarianceOptions,
  ): number {
    return this.#run.callWithPair(figures.COVARIANCE, x, y, window, options).result;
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
  rollingCorrelation(x: FormulaInput, y: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWithPair(figures.CORRELATION, x, y, window, options).result;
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
  rollingSlope(x: FormulaInput, y: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWithPair(figures.SLOPE, x, y, window, options).result;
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
  rollingIntercept(x: FormulaInput, y: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWithPair(figures.INTERCEPT, x, y, window, options).result;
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
  rollingMedian(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.MEDIAN, x, window, options).result;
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
    window: number,
    q: number,
    options?: FormulaWindowOptions & QuantileOptions,
  ): number {
    checkQuantile(ownerOf(figures.QUANTILE), COMPUTE, q);
    return this.#run.callWith(figures.QUANTILE, x, window, options, q).result;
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
  rollingMad(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.MAD, x, window, options).result;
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
  rollingRank(x: FormulaInput, window: number, options?: FormulaWindowOptions): number {
    return this.#run.callWith(figures.RANK, x, window, options).result;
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
    window: number,
    fn: (samples: PlainArray<"float64">, index: number) => Reading,
    options?: FormulaWindowOptions,
  ): number {
    this.#run.row.callback = checkFunction(ownerOf(figures.APPLY), COMPUTE, "fn", fn);
    return this.#run.callWith(figures.APPLY, x, window, options).result;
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
  ewmMean(x: FormulaInput, decay: Decay, options?: ExponentialOptions): number {
    return this.#run.callWith(figures.EWM_MEAN, x, decay, options).result;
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
  ewmVariance(x: FormulaInput, decay: Decay, options?: ExponentialOptions & ExponentialVarianceOptions): number {
    return this.#run.callWith(figures.EWM_VARIANCE, x, decay, options).result;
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
  ewmStdev(x: FormulaInput, decay: Decay, options?: ExponentialOptions & ExponentialVarianceOptions): number {
    return this.#run.callWith(figures.EWM_STDEV, x, decay, options).result;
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
    decay: Decay,
    options?: ExponentialOptions & ExponentialVarianceOptions,
  ): number {
    return this.#run.callWithPair(figures.EWM_COVARIANCE, x, y, decay, options).result;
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
  ewmCorrelation(x: FormulaInput, y: FormulaInput, decay: Decay, options?: ExponentialOptions): number {
    return this.#run.callWithPair(figures.EWM_CORRELATION, x, y, decay, options).result;
  }
}
