import { Place } from "../../kernels/pure/series/extremes.ts";
import { PURE_SHAPE, Shape } from "../../kernels/pure/series/shape.ts";
import { Pairs, PURE_VARIANCE, Variance } from "../../kernels/pure/series/spreads.ts";
import { KINDS } from "../kinds.ts";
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
  switch (settings.kind.family) {
    case "total":
      return new TotalCall(settings);
    case "merging":
      return createMergingCall(settings);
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
      return new CarryCall(settings.kind.owner);
  }
}

function createMergingCall(settings: CallSettings): Call {
  const { kind } = settings;
  if (kind.takesPairs) return new MergingCall(settings, () => new Pairs());
  if (kind === KINDS.variance || kind === KINDS.stdev) {
    return new MergingCall(settings, () => new Variance(), PURE_VARIANCE);
  }
  if (kind === KINDS.skewness || kind === KINDS.kurtosis) {
    return new MergingCall(settings, () => new Shape(), PURE_SHAPE);
  }
  return new MergingCall(settings, () => new Place());
}

function createExponentialCall(settings: CallSettings): Call {
  const { adjusts, agesGaps } = settings.weighting;
  const isPlainMean = settings.kind === KINDS.ewmMean && !adjusts && !agesGaps;
  return isPlainMean ? new PlainMeanCall(settings) : new ExponentialCall(settings);
}
