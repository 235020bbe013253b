/**
 * Which calls a state takes.
 * @module
 */
import { COMPUTE } from "../../common/checks/actions.ts";
import { complaint, type Owner } from "../../common/checks/arguments.ts";
import type { Weighting } from "../../common/checks/decay.ts";
import { ConfigurationError } from "../../common/errors.ts";
import type { FigureSettings } from "../../figures/settings.ts";
import type { GivenOptions } from "../arguments.ts";
import type { Terms } from "../carry.ts";
import type { AgeWindow } from "../window.ts";

const NEEDS_LATER_ROWS = "since a result would depend on later blocks";

/** Refuses what needs later rows, or all the earlier ones. */
export function checkCanCarry(owner: Owner, { extent }: Terms, reach: unknown, options: GivenOptions): void {
  const refusal = (what: string, why: string, received: unknown): Error =>
    complaint(ConfigurationError, owner, COMPUTE, `state cannot be combined with ${what}, ${why}`, received);
  if (options.by !== undefined) throw refusal("by", "so use a Formula with by, or a state for each key", options.by);
  // The kernel trusts that no window reaches ahead, so this asks the checked extent as well as the user's options.
  const reachesAhead = extent.isByCount ? extent.ahead > 0 : extent.isCentred;
  if (reachesAhead || options.center === true) throw refusal("center", NEEDS_LATER_ROWS, true);
  if (typeof reach === "object" && (reach as AgeWindow).sorted === false) {
    throw refusal("sorted: false", NEEDS_LATER_ROWS, false);
  }
  if (!extent.isByCount) {
    if (extent.takesSameTime) throw refusal('sameTime: "all"', NEEDS_LATER_ROWS, "all");
    return;
  }
  if (extent.behind < 0) throw refusal("a negative lag", NEEDS_LATER_ROWS, reach);
  if (extent.behind === Infinity) throw refusal("a window of Infinity", "so use a Formula", reach);
}

/** What users call the settings that are not named after their option. */
const OPTION_NAMES: Partial<Record<string, string>> = {
  takesShortWindows: "minCount",
  skipsGaps: "nan",
  prefersNewest: "ties",
  alpha: "its decay",
  isTimed: "its decay",
  adjusts: "adjust",
  skipsNaN: "nan",
  agesGaps: "ageGaps",
} satisfies Partial<Record<keyof FigureSettings | keyof Weighting, string>>;

/** Refuses a call that is not the state's own. Arguments that mean the same are equal, however they were written. */
export function checkSameTerms(owner: Owner, terms: Terms, own: Terms, state: object): void {
  const difference = differenceOf(terms, own);
  if (difference === undefined) return;
  const problem = `state belongs to a call ${difference}, so give this call a state of its own, or clear() it`;
  throw complaint(ConfigurationError, owner, COMPUTE, problem, state);
}

export function functionNameOf({ figure }: Terms): string {
  return figure?.name ?? "lag";
}

function differenceOf(terms: Terms, own: Terms): string | undefined {
  if (terms.figure !== own.figure) return `of ${functionNameOf(own)}`;
  if (differingField(terms.extent, own.extent) !== undefined) {
    return own.figure === undefined ? "that differs in its rows" : "that differs in its window or in closed";
  }
  const setting = differingField(terms.settings, own.settings);
  return setting && `that differs in ${OPTION_NAMES[setting] ?? setting}`;
}

/** It goes by whatever fields there are, so a new setting is compared too. */
function differingField(first: object | undefined, second: object | undefined): string | undefined {
  for (const field in first) {
    const value: unknown = first[field as keyof object];
    const other: unknown = second![field as keyof object];
    if (value === other || (value !== value && other !== other)) continue;
    if (typeof value !== "object") return field;
    if (value instanceof Float64Array) {
      if (value.some((element, index) => element !== (other as Float64Array)[index])) return field;
      continue;
    }
    const inner = differingField(value!, other as object);
    if (inner !== undefined) return inner;
  }
  return undefined;
}
