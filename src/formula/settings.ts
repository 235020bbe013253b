/**
 * The settings of a call on `f`, which must be the same in every row, and their checks.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import {
  checkCapacity,
  checkOptions,
  checkSetting,
  NON_NEGATIVE_INTEGER,
  type Owner,
  ownerNamed,
  POSITIVE_INTEGER,
} from "../common/checks/arguments.ts";
import {
  alphaOf,
  checkWeighting,
  EXPONENTIAL_OPTIONS,
  type ExponentialOptions,
  type Weighting,
} from "../common/checks/decay.ts";
import { checkWeights, listWeights } from "../common/checks/weights.ts";
import { type FigureOptions, type FigureSettings, ownOptionsOf, settingsOf } from "../figures/settings.ts";
import type { Kind } from "./kinds.ts";

/** @internal */
export type AnyOptions = ExponentialOptions & FigureOptions;

/**
 * What a kind has no use for keeps its default.
 * @internal
 */
export interface CallSettings extends FigureSettings {
  readonly kind: Kind;
  readonly owner: Owner;
  /** The rows in the window, the newest included. */
  readonly window: number;
  /** The weights as the user gave them, before they were scaled. */
  readonly givenWeights: readonly number[];
  readonly weighting: Weighting;
}

export function ownerOf({ name }: Kind): Owner {
  return ownerNamed(`f.${name}`);
}

export function optionNamesOf({ family, options }: Kind): string[] {
  return ["nan", ...family === "exponential" ? EXPONENTIAL_OPTIONS : ["minCount"], ...options];
}

/** `reach` is how far back a call looks: its window, its weights, its decay, or the rows of a lag. */
export function checkSettings(kind: Kind, reach: unknown, q: unknown, options: AnyOptions | undefined): CallSettings {
  const owner = ownerOf(kind);
  checkOptions(owner, COMPUTE, options, optionNamesOf(kind));
  const isExponential = kind.family === "exponential";
  const givenWeights = kind.family === "weighted" ? listWeights(owner, COMPUTE, reach) : [];
  const weights = kind.family === "weighted" ? checkWeights(owner, COMPUTE, givenWeights) : undefined;
  const alpha = isExponential ? alphaOf(owner, COMPUTE, reach) : 0;
  return {
    ...settingsOf(owner, COMPUTE, kind, options, { q, weights }),
    kind,
    owner,
    window: weights?.length ?? checkWindow(owner, kind, reach),
    givenWeights,
    weighting: checkWeighting(owner, COMPUTE, alpha, isExponential ? options : undefined),
  };
}

function checkWindow(owner: Owner, { family }: Kind, reach: unknown): number {
  if (family === "exponential" || family === "carry") return 0;
  if (family === "lag") {
    const rows = checkSetting(owner, COMPUTE, "rows", reach, NON_NEGATIVE_INTEGER);
    return checkCapacity(owner, COMPUTE, rows + 1, "rows + 1");
  }
  return checkCapacity(owner, COMPUTE, checkSetting(owner, COMPUTE, "window", reach, POSITIVE_INTEGER), "window");
}

/** Each setting that can differ between two calls of one kind, under the name that a user knows it by. */
export function namedSettingsOf(settings: CallSettings): Record<string, unknown> {
  const { kind, weighting } = settings;
  const nan = settings.skipsGaps ? "skip" : "propagate";
  if (kind.family === "lag") return { rows: settings.window - 1 };
  if (kind.family === "exponential") {
    const { alpha, seed, minCount, adjusts, agesGaps } = weighting;
    return { alpha, nan, seed, minCount, adjust: adjusts, ageGaps: agesGaps, ddof: settings.ddof };
  }
  return {
    window: settings.window,
    nan,
    minCount: settings.takesShortWindows ? settings.minCount : undefined,
    q: settings.q,
    ...ownOptionsOf(kind, settings),
    ...Object.fromEntries(settings.givenWeights.map((weight, place) => [`weights[${place}]`, weight])),
  };
}
