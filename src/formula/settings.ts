/**
 * The settings of a call on `f`, which must be the same in every row, and their checks.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import {
  checkCapacity,
  checkOptions,
  checkSetting,
  complaint,
  NON_NEGATIVE_INTEGER,
  type Owner,
  ownerNamed,
  POSITIVE,
  POSITIVE_INTEGER,
  type Rule,
} from "../common/checks/arguments.ts";
import {
  alphaOf,
  checkWeighting,
  EXPONENTIAL_OPTIONS,
  type ExponentialOptions,
  type Weighting,
} from "../common/checks/decay.ts";
import { checkWeights, listWeights } from "../common/checks/weights.ts";
import { ConfigurationError } from "../common/errors.ts";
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
  /** The most rows in the window, the newest included. By age, there is no limit. */
  readonly window: number;
  /** The duration of a window by age, or the half-life of a decay by time. It is 0 for a call that takes no time. */
  readonly duration: number;
  /** The weights as the user gave them, before they were scaled. */
  readonly givenWeights: readonly number[];
  readonly weighting: Weighting;
}

const WINDOW: Rule = {
  text: "a positive integer, Infinity or { time, duration }",
  holds: (value) => value === Infinity || POSITIVE_INTEGER.holds(value),
};
const WITHOUT_WINDOW: readonly Kind["family"][] = ["exponential", "carry", "record", "hold", "scope"];

export function ownerOf({ name }: Kind): Owner {
  return ownerNamed(`f.${name}`);
}

export function optionNamesOf({ family, options }: Kind): string[] {
  return ["nan", ...family === "exponential" ? EXPONENTIAL_OPTIONS : ["minCount"], ...options.names];
}

/** What a user calls the `duration` of a kind. */
export function durationNameOf({ family }: Kind): "halfLife" | "duration" {
  return family === "exponential" ? "halfLife" : "duration";
}

/** `reach` is how far back a call looks: its window, its weights, its decay, or the rows of a lag. */
export function checkSettings(kind: Kind, reach: unknown, q: unknown, options: AnyOptions | undefined): CallSettings {
  const owner = ownerOf(kind);
  checkOptions(owner, COMPUTE, options, optionNamesOf(kind));
  const isExponential = kind.family === "exponential";
  const givenWeights = kind.family === "weighted" ? listWeights(owner, COMPUTE, reach) : [];
  const weights = kind.family === "weighted" ? checkWeights(owner, COMPUTE, givenWeights) : undefined;
  const duration = checkDuration(owner, kind, reach);
  const alpha = isExponential && duration === 0 ? alphaOf(owner, COMPUTE, reach) : undefined;
  const settings = settingsOf(owner, COMPUTE, kind, options, { q, weights });
  const window = weights?.length ?? checkWindow(owner, kind, duration > 0 ? Infinity : reach);
  // After a spread, V8 would give the settings of each call a hidden class of their own.
  return Object.assign(settings, {
    // A time mean needs no sample within its window, unless it is told to.
    minCount: kind.family === "gauge" && !options?.minCount ? 0 : settings.minCount,
    takesShortWindows: settings.takesShortWindows || window === Infinity,
    kind,
    owner,
    window,
    duration,
    givenWeights,
    weighting: checkWeighting(owner, COMPUTE, isExponential ? alpha : 0, isExponential ? options : undefined),
  });
}

function checkDuration(owner: Owner, kind: Kind, reach: unknown): number {
  const name = durationNameOf(kind);
  if (typeof reach === "object" && reach !== null && "time" in reach && kind.family !== "lag") {
    checkOptions(owner, COMPUTE, reach, ["time", name]);
    return checkSetting(owner, COMPUTE, name, (reach as Record<string, unknown>)[name], POSITIVE);
  }
  if (kind.family !== "gauge") return 0;
  throw complaint(ConfigurationError, owner, COMPUTE, "the window must be { time, duration }", reach);
}

function checkWindow(owner: Owner, { family }: Kind, reach: unknown): number {
  if (WITHOUT_WINDOW.includes(family)) return 0;
  if (family === "lag") {
    const rows = checkSetting(owner, COMPUTE, "rows", reach, NON_NEGATIVE_INTEGER);
    return checkCapacity(owner, COMPUTE, rows + 1, "rows + 1");
  }
  const window = checkSetting(owner, COMPUTE, "window", reach, WINDOW);
  return window === Infinity ? window : checkCapacity(owner, COMPUTE, window, "window");
}

/** Each setting that can differ between two calls of one kind, under the name that a user knows it by. */
export function namedSettingsOf(settings: CallSettings): Record<string, unknown> {
  const { kind, weighting } = settings;
  const shared = {
    [durationNameOf(kind)]: settings.duration || undefined,
    nan: settings.skipsGaps ? "skip" : "propagate",
  };
  if (kind.family === "lag") return { rows: settings.window - 1 };
  if (kind.family === "exponential") {
    const { alpha, seed, minCount, adjusts, agesGaps, isTimed } = weighting;
    return { ...shared, alpha, seed, minCount, adjust: adjusts, ageGaps: agesGaps && !isTimed, ddof: settings.ddof };
  }
  return {
    ...shared,
    window: settings.window,
    minCount: settings.takesShortWindows ? settings.minCount : undefined,
    q: settings.q,
    ...ownOptionsOf(kind, settings),
    ...Object.fromEntries(settings.givenWeights.map((weight, place) => [`weights[${place}]`, weight])),
  };
}
