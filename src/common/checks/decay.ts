import { ConfigurationError } from "../errors.ts";
import {
  checkFlag,
  checkOptions,
  checkSetting,
  complaint,
  FRACTION,
  NON_NEGATIVE_INTEGER,
  type Owner,
  POSITIVE,
  POSITIVE_INTEGER,
} from "./arguments.ts";
import { checkSkipsNaN, type NaNOptions } from "./statistics_options.ts";

/**
 * How fast an exponential figure forgets: the weight alpha of each new sample, from 0 to 1; a `span`, for which alpha
 * is 2 / (span + 1); or a `halfLife`, the number of samples after which a weight has halved.
 */
export type Decay = number | { span: number } | { halfLife: number };

/** How an exponential figure starts, and what it does at a gap. A skipped gap repeats the figure before it. */
export interface ExponentialOptions extends NaNOptions {
  /** Starts from the plain mean and variance of this many samples, and is NaN until then, as TA-Lib is. Default 1. */
  seed?: number;
  /** Divides by the sum of the weights so far, as pandas does by default. It cannot be combined with a `seed`. */
  adjust?: boolean;
  /** Lets a gap age the earlier samples, as pandas does by default. It needs `nan: "skip"`, and a decay by count. */
  ageGaps?: boolean;
  /** The figure is NaN until this many samples have been present. */
  minCount?: number;
}

/** The option of an exponential variance, deviation or covariance. */
export interface ExponentialVarianceOptions {
  /**
   * The default of 0 is for a population. 1 corrects the bias as pandas does by default, and gives 0 for one sample.
   */
  ddof?: 0 | 1;
}

export const EXPONENTIAL_OPTIONS = ["seed", "adjust", "ageGaps", "minCount"];

/** @internal */
export interface Weighting {
  /** Of no use if it `isTimed`, since each sample then has its own. */
  readonly alpha: number;
  readonly isTimed: boolean;
  readonly seed: number;
  /** The fewest samples that have a figure, which is at least the seed. */
  readonly minCount: number;
  readonly adjusts: boolean;
  readonly skipsNaN: boolean;
  readonly agesGaps: boolean;
}

/** After so many half-lives, what is kept of a weight is less than any float64. */
const HALF_LIVES_TO_NOTHING = 1076;
/** With so many, the series for e^x − 1 is as exact as float64 while |x| is at most ln(2) / 2. */
const TAYLOR_TERMS = 14;

const SPAN = { text: "a number of 1 or more", holds: (value: number): boolean => value >= 1 && value < Infinity };

export function alphaOf(owner: Owner, action: string, decay: unknown): number {
  if (typeof decay !== "object" || decay === null) return checkSetting(owner, action, "alpha", decay, FRACTION);
  checkOptions(owner, action, decay, ["span", "halfLife"]);
  const { span, halfLife } = decay as { span?: number; halfLife?: number };
  if ((span === undefined) === (halfLife === undefined)) {
    throw complaint(ConfigurationError, owner, action, "the decay must be alpha, { span } or { halfLife }", decay);
  }
  if (span !== undefined) return 2 / (checkSetting(owner, action, "span", span, SPAN) + 1);
  const fade = { kept: NaN, lost: NaN };
  setToPortableFade(fade, 1 / checkSetting(owner, action, "halfLife", halfLife, POSITIVE));
  return fade.lost;
}

/**
 * Writes the share of a weight that so many half-lives keep, and the share that they lose. Engines round `Math.expm1`
 * differently, and this gives the same bits on them all. It takes out the nearest whole number of halvings, and sums
 * Taylor's series for the rest.
 */
export function setToPortableFade(fade: { kept: number; lost: number }, halfLives: number): void {
  const wait = Math.min(halfLives, HALF_LIVES_TO_NOTHING);
  const halvings = Math.round(wait);
  let scale = 1;
  for (let left = halvings; left > 0; left -= 30) scale /= 1 << Math.min(left, 30);
  const exponent = (halvings - wait) * Math.LN2;
  let series = 1;
  for (let term = TAYLOR_TERMS; term > 1; term--) series = 1 + series * exponent / term;
  fade.kept = scale + scale * (series * exponent);
  fade.lost = (1 - scale) - scale * (series * exponent);
}

/** `alpha` is `undefined` for a decay by time. */
export function checkWeighting(
  owner: Owner,
  action: string,
  alpha: number | undefined,
  options?: ExponentialOptions,
): Weighting {
  const isTimed = alpha === undefined;
  const seed = checkSetting(owner, action, "seed", options?.seed, POSITIVE_INTEGER, 1);
  const minCount = Math.max(seed, checkSetting(owner, action, "minCount", options?.minCount, NON_NEGATIVE_INTEGER, 0));
  const adjusts = checkFlag(owner, action, "adjust", options?.adjust, false);
  const skipsNaN = checkSkipsNaN(owner, options, action);
  const agesGaps = checkFlag(owner, action, "ageGaps", options?.ageGaps, false);
  if (adjusts && seed > 1) {
    throw complaint(ConfigurationError, owner, action, "seed cannot be combined with adjust", seed);
  }
  if (agesGaps && (isTimed || !skipsNaN)) {
    const problem = isTimed
      ? "ageGaps has no meaning for a decay by time, which always ages"
      : 'ageGaps needs nan: "skip"';
    throw complaint(ConfigurationError, owner, action, problem, true);
  }
  return { alpha: alpha ?? 0, isTimed, seed, minCount, adjusts, skipsNaN, agesGaps: agesGaps || isTimed };
}
