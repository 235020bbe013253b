import { EWM_MEAN } from "../../figures/catalogue.ts";
import type { MergingFigure } from "../../figures/figure.ts";
import type { Kind } from "../kinds.ts";
import type { CallSettings } from "../settings.ts";
import type { Site } from "../site.ts";
import type { Call } from "./call.ts";
import { CarryCall, HoldCall } from "./carry_call.ts";
import { EndlessMergingCall, EndlessTotalCall } from "./endless_calls.ts";
import { ExponentialCall } from "./exponential_call.ts";
import { IncreaseCall } from "./increase_call.ts";
import { MergingCall } from "./merging_call.ts";
import { OrderCall } from "./order_call.ts";
import { PlainMeanCall } from "./plain_mean_call.ts";
import { ApplyCall, LagCall, WeightedCall } from "./reading_calls.ts";
import { RecordCall } from "./record_call.ts";
import { type CreateRun, ScopeCall } from "./scope_call.ts";
import { TimeMeanCall } from "./time_mean_call.ts";
import { TimedCall } from "./timed_call.ts";
import { TotalCall } from "./total_call.ts";

type Creator = (settings: CallSettings, site: Site, createRun: CreateRun) => Call;

/** A family that is missing here fails to compile. */
const CREATORS: Record<Exclude<Kind["family"], "end">, Creator> = {
  total: createTotalCall,
  merging: createMergingCall,
  order: (settings) => new OrderCall(settings),
  weighted: (settings) => new WeightedCall(settings),
  apply: (settings) => new ApplyCall(settings),
  exponential: createExponentialCall,
  increase: (settings) => new IncreaseCall(settings, createTotalCall(settings)),
  gauge: (settings) => new TimeMeanCall(settings),
  lag: (settings) => new LagCall(settings),
  carry: ({ owner }) => new CarryCall(owner),
  record: (_, site) => new RecordCall(site),
  hold: () => new HoldCall(),
  scope: (_, site, createRun) => new ScopeCall(site, createRun),
};

export function createCall(site: Site, createRun: CreateRun): Call {
  const call = CREATORS[site.kind.family as keyof typeof CREATORS](site.settings, site, createRun);
  return site.isTimed ? new TimedCall(site, call) : call;
}

function isEndless({ window, duration }: CallSettings): boolean {
  return window === Infinity && duration === 0;
}

function createTotalCall(settings: CallSettings): Call {
  return isEndless(settings) ? new EndlessTotalCall(settings) : new TotalCall(settings);
}

function createMergingCall(settings: CallSettings): Call {
  const figure = settings.kind as MergingFigure;
  return isEndless(settings) ? new EndlessMergingCall(settings, figure) : new MergingCall(settings, figure);
}

function createExponentialCall(settings: CallSettings): Call {
  const { adjusts, agesGaps } = settings.weighting;
  const isPlainMean = settings.kind === EWM_MEAN && !adjusts && !agesGaps;
  return isPlainMean ? new PlainMeanCall(settings) : new ExponentialCall(settings);
}
