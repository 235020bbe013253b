import { downsample, resample } from "../../mod.ts";
import { noise } from "../support.ts";
import { repeating, type Run, type Setting, type Workloads } from "./workload.ts";

const CANDLE = {
  open: ["price", "first"],
  high: ["price", "max"],
  low: ["price", "min"],
  close: ["price", "last"],
  volume: ["size", "sum"],
} as const;
const TICKS_IN_CANDLE = 100;
const CHART_WIDTH = 1000;

function downsampling(method: "m4" | "lttb", { backend }: Setting, length: number): Run {
  const values = noise(length);
  return repeating(length, () => [downsample(values, CHART_WIDTH, { method, backend }).at(-2)]);
}

export const BUCKET_WORKLOADS: Workloads = {
  "candles"({ backend }, length) {
    const price = noise(length);
    const columns = { price, size: price.map((sample) => Math.round(50 + 40 * sample)) };
    const buckets = { times: price.map((_, tick) => tick), every: TICKS_IN_CANDLE };
    return repeating(length, () => {
      const { high, volume } = resample(columns, buckets, CANDLE, { backend });
      return [high.at(-1)! + volume.at(-1)!];
    });
  },
  "m4": (setting, length) => downsampling("m4", setting, length),
  "lttb": (setting, length) => downsampling("lttb", setting, length),
};
