/**
 * The one place that checks a figure's options, and makes its settings of them.
 * @module
 */
import { checkSetting, NON_NEGATIVE_INTEGER, type Owner } from "../common/checks/arguments.ts";
import { checkSkipsNaN, METHODS, type NaNOptions } from "../common/checks/statistics_options.ts";
import type { CounterRules } from "../kernels/arithmetic/counter.ts";
import type { Settings } from "../kernels/series/job.ts";
import type { Description } from "./figure.ts";
import type { OwnOption } from "./own_options.ts";

/**
 * Their names must have been checked.
 * @internal
 */
export type FigureOptions = NaNOptions & { [Name in OwnOption | "minCount"]?: unknown };

/**
 * What a figure takes beside its samples, its window and its options.
 * @internal
 */
export interface FigureArguments {
  readonly q?: unknown;
  /** As `checkWeights` gives them. */
  readonly weights?: Float64Array;
  /** How many of them come before that of a row's own sample. */
  readonly weightsBefore?: number;
  /** Only the native kernel needs it. */
  readonly weightSum?: number;
}

/**
 * What a figure has no use for keeps its default.
 * @internal
 */
export interface FigureSettings extends Settings, CounterRules {
  readonly maxHold: number;
  /** Whether a window by count has a result before it is full. */
  readonly takesShortWindows: boolean;
}

const NO_KERNEL = -1;

export function settingsOf(
  owner: Owner,
  action: string,
  figure: Description & { readonly code?: number; readonly family: string },
  options: FigureOptions | undefined,
  { q, weights, weightsBefore = 0, weightSum = 0 }: FigureArguments = {},
): FigureSettings {
  const { takesAnyWindow = false } = figure;
  const givenMinCount = options?.minCount;
  const minCount = checkSetting(owner, action, "minCount", givenMinCount, NON_NEGATIVE_INTEGER, takesAnyWindow ? 0 : 1);
  const settings = {
    figure: figure.code ?? NO_KERNEL,
    minCount: Math.max(minCount, figure.fewest),
    skipsGaps: checkSkipsNaN(owner, options, action) || takesAnyWindow,
    ddof: figure.family === "exponential" ? 0 : 1,
    q: 0.5,
    method: 0,
    prefersNewest: false,
    weights,
    weightsBefore,
    weightSum,
    tolerance: 0,
    wrap: 0,
    maxHold: Infinity,
    takesShortWindows: takesAnyWindow || givenMinCount !== undefined,
  };
  if (figure.options.check === undefined) return settings;
  return Object.assign(settings, figure.options.check(owner, action, options ?? {}, settings, q));
}

/** The reverse of `settingsOf`, for the options that a figure has of its own. */
export function ownOptionsOf(figure: Description, settings: FigureSettings): Record<string, unknown> {
  const all: Record<OwnOption, unknown> = {
    ddof: settings.ddof,
    method: METHODS[settings.method],
    ties: settings.prefersNewest ? "newest" : "oldest",
    tolerance: settings.tolerance,
    wrap: settings.wrap > 0 ? settings.wrap : undefined,
    maxHold: settings.maxHold,
  };
  return Object.fromEntries(figure.options.names.map((name) => [name, all[name]]));
}
