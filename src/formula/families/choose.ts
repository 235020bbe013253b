/**
 * Chooses the family that the settings of a call need.
 * @module
 */
import { EWM_MEAN, MEAN, SUM } from "../../figures/catalogue.ts";
import type { Kind } from "../kinds.ts";
import type { Family, Run } from "../run.ts";
import type { CallSettings } from "../settings.ts";
import { Signature } from "../signature.ts";
import { Scope, type SiteParts } from "../site.ts";
import { CARRY_FAMILY, HOLD_FAMILY } from "./carry.ts";
import { EndlessMerging } from "./endless_merging.ts";
import { Exponential } from "./exponential.ts";
import { increaseOver } from "./increase.ts";
import { Merging } from "./merging.ts";
import { ORDER_FAMILY } from "./order.ts";
import { PlainMean } from "./plain_mean.ts";
import { Apply, LAG_FAMILY, Weighted } from "./reading.ts";
import { RECORD_FAMILY } from "./record.ts";
import { SCOPE_FAMILY } from "./scope.ts";
import { TIME_MEAN_FAMILY } from "./time_mean.ts";
import { EndlessTotal, SUM_FAMILY, TOTAL_FAMILY } from "./total.ts";

/** A family that is missing here fails to compile. */
const FAMILIES: Record<Exclude<Kind["family"], "end">, (settings: CallSettings) => Family> = {
  total: totalFamilyOf,
  merging: (settings) => isEndless(settings) ? new EndlessMerging(settings) : new Merging(settings),
  order: () => ORDER_FAMILY,
  weighted: (settings) => new Weighted(settings),
  apply: () => new Apply(),
  exponential: (settings) => isPlainMean(settings) ? new PlainMean(settings) : new Exponential(settings),
  increase: (settings) => increaseOver(totalFamilyOf(settings)),
  gauge: () => TIME_MEAN_FAMILY,
  lag: () => LAG_FAMILY,
  carry: () => CARRY_FAMILY,
  record: () => RECORD_FAMILY,
  hold: () => HOLD_FAMILY,
  scope: () => SCOPE_FAMILY,
};

function isEndless({ window, duration }: CallSettings): boolean {
  return window === Infinity && duration === 0;
}

function isPlainMean({ kind, weighting }: CallSettings): boolean {
  return kind === EWM_MEAN && !weighting.adjusts && !weighting.agesGaps;
}

function totalFamilyOf(settings: CallSettings): Family {
  if (isEndless(settings)) return new EndlessTotal(settings);
  return settings.kind === SUM || settings.kind === MEAN ? SUM_FAMILY : TOTAL_FAMILY;
}

/** For a run in its first row. It gives the parts of a site at its next place. */
export function partsFor({ place, scope }: Run, settings: CallSettings): SiteParts {
  const { kind } = settings;
  const name = scope.nameOfCall(place);
  return {
    signature: new Signature(name, settings),
    family: FAMILIES[kind.family as keyof typeof FAMILIES](settings),
    inner: kind.family === "scope" ? new Scope(scope.journal, ` of the f.${kind.name} at ${name}`) : undefined,
  };
}
