import { EWM_MEAN } from "../../figures/catalogue.ts";
import type { CallSettings } from "../settings.ts";
import type { Call } from "./call.ts";
import { CarryCall } from "./carry_call.ts";
import { ExponentialCall } from "./exponential_call.ts";
import { IncreaseCall } from "./increase_call.ts";
import { MergingCall } from "./merging_call.ts";
import { OrderCall } from "./order_call.ts";
import { PlainMeanCall } from "./plain_mean_call.ts";
import { ApplyCall, LagCall, WeightedCall } from "./reading_calls.ts";
import { TotalCall } from "./total_call.ts";

export function createCall(settings: CallSettings): Call {
  const { kind } = settings;
  switch (kind.family) {
    case "total":
      return new TotalCall(settings);
    case "merging":
      return new MergingCall(settings, kind.createPartial, kind.degree === undefined ? undefined : kind.pure);
    case "order":
      return new OrderCall(settings);
    case "weighted":
      return new WeightedCall(settings);
    case "apply":
      return new ApplyCall(settings);
    case "exponential":
      return createExponentialCall(settings);
    case "increase":
      return new IncreaseCall(settings);
    case "lag":
      return new LagCall(settings);
    case "carry":
      return new CarryCall(settings.owner);
    default:
      throw new Error(`f has no ${kind.name}`);
  }
}

function createExponentialCall(settings: CallSettings): Call {
  const { adjusts, agesGaps } = settings.weighting;
  const isPlainMean = settings.kind === EWM_MEAN && !adjusts && !agesGaps;
  return isPlainMean ? new PlainMeanCall(settings) : new ExponentialCall(settings);
}
