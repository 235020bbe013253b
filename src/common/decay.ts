import {
  checkFlag,
  checkOptions,
  checkSetting,
  complaint,
  FRACTION,
  type Owner,
  POSITIVE,
  POSITIVE_INTEGER,
} from "./checks.ts";
import { ConfigurationError } from "./errors.ts";
import { checkSkipsNaN, type NaNOptions } from "./statistics_options.ts";

/**
 * How fast an exponential figure forgets: the weight alpha of each new sample, from 0 to 1; a `span`, for which alpha
 * is 2 / (span + 1); or a `halfLife`, the number of samples after which a weight has halved.
 */
export type Decay = number | { span: number } | { halfLife: number };

/** How an exponential figure starts, and what it does at a gap. A skipped gap leaves it as it is. */
export interface ExponentialOptions extends NaNOptions {
  /** Starts from the plain mean and variance of this many samples, and is NaN until then, as TA-Lib is. Default 1. */
  seed?: number;
  /** Divides by the sum of the weights so far, as pandas does by default. It cannot be combined with a `seed`. */
  adjust?: boolean;
}

/** @internal */
export interface Weighting {
  readonly alpha: number;
  readonly seed: number;
  readonly adjusts: boolean;
  readonly skipsNaN: boolean;
}

const SPAN = { text: "a number of 1 or more", holds: (value: number): boolean => value >= 1 && value < Infinity };

function alphaOf(owner: Owner, action: string, decay: unknown): number {
  if (typeof decay !== "object" || decay === null) return checkSetting(owner, action, "alpha", decay, FRACTION);
  checkOptions(owner, action, decay, ["span", "halfLife"]);
  const { span, halfLife } = decay as { span?: number; halfLife?: number };
  if ((span === undefined) === (halfLife === undefined)) {
    throw complaint(ConfigurationError, owner, action, "the decay must be alpha, { span } or { halfLife }", decay);
  }
  if (span !== undefined) return 2 / (checkSetting(owner, action, "span", span, SPAN) + 1);
  return -Math.expm1(-Math.LN2 / checkSetting(owner, action, "halfLife", halfLife, POSITIVE));
}

export function checkWeighting(owner: Owner, action: string, decay: unknown, options?: ExponentialOptions): Weighting {
  const alpha = alphaOf(owner, action, decay),
    seed = checkSetting(owner, action, "seed", options?.seed, POSITIVE_INTEGER, 1);
  const adjusts = checkFlag(owner, action, "adjust", options?.adjust, false);
  if (adjusts && seed > 1) {
    throw complaint(ConfigurationError, owner, action, "seed cannot be combined with adjust", seed);
  }
  return { alpha, seed, adjusts, skipsNaN: checkSkipsNaN(owner, options, action) };
}
