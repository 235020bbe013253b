/**
 * The options that only some figures take. A description names its own, so a call checks no others.
 * @module
 */
import type { Owner } from "../common/checks/arguments.ts";
import {
  checkCounterRules,
  checkDdof,
  checkMaxHold,
  checkMethod,
  checkPrefersNewest,
  checkQuantile,
} from "../common/checks/statistics_options.ts";

/** @internal */
export type OwnOption = "ddof" | "method" | "ties" | "tolerance" | "wrap" | "maxHold";

/** What these options set. */
interface OwnSettings {
  readonly ddof?: number;
  readonly q?: number;
  readonly method?: number;
  readonly prefersNewest?: boolean;
  readonly tolerance?: number;
  readonly wrap?: number;
  readonly maxHold?: number;
}

/** @internal */
export interface OwnOptions {
  readonly names: readonly OwnOption[];
  /** Gives the settings that these options make, in place of the defaults. `q` is the argument of a quantile. */
  check?(
    owner: Owner,
    action: string,
    given: { [Name in OwnOption]?: unknown },
    defaults: OwnSettings,
    q: unknown,
  ): OwnSettings;
}

export const NO_OPTIONS: OwnOptions = { names: [] };

export const DDOF: OwnOptions = {
  names: ["ddof"],
  check: (owner, action, { ddof }, defaults) => ({ ddof: checkDdof(owner, action, ddof, defaults.ddof) }),
};

export const SHARE_AND_METHOD: OwnOptions = {
  names: ["method"],
  check: (owner, action, { method }, _, q) => ({
    q: checkQuantile(owner, action, q as number),
    method: checkMethod(owner, action, method),
  }),
};

export const TIES: OwnOptions = {
  names: ["ties"],
  check: (owner, action, { ties }) => ({ prefersNewest: checkPrefersNewest(owner, action, ties) }),
};

export const COUNTER_RULES: OwnOptions = { names: ["tolerance", "wrap"], check: checkCounterRules };

export const MAX_HOLD: OwnOptions = {
  names: ["maxHold"],
  check: (owner, action, { maxHold }) => ({ maxHold: checkMaxHold(owner, action, maxHold) }),
};
