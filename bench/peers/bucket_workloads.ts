import * as numring from "../../mod.ts";
import { noise } from "../support.ts";
import { repeating, type Run, type Setting, STREAM, type Workloads } from "./workload.ts";

// An earlier commit lacks some of these names, which a plain import would refuse.
const { calendar, downsample, resample, Resampler, rollingSum } = numring;

export const CANDLE = {
  open: ["price", "first"],
  high: ["price", "max"],
  low: ["price", "min"],
  close: ["price", "last"],
  volume: ["size", "sum"],
} as const;
const TICKS_IN_CANDLE = 100;
const GAUGE_AND_METER = { mean: ["price", "timeMean"], energy: ["size", "increase"] } as const;
const CHART_WIDTH = 1000;
const MINUTE = 60_000;
const START = Date.UTC(2024, 0, 1);

interface Tick {
  key: string;
  price: number;
  size: number;
}

function candlesOf(
  { backend }: Setting,
  length: number,
  timeOf: (tick: number) => number,
  every: number | numring.Calendar,
): Run {
  const price = noise(length);
  const columns = { price, size: price.map((sample) => Math.round(50 + 40 * sample)) };
  const buckets = { times: price.map((_, tick) => timeOf(tick)), every };
  return repeating(length, () => {
    const { high, volume } = resample(columns, buckets, CANDLE, { backend });
    return [high.at(-1)! + volume.at(-1)!];
  });
}

function localCandles(period: string): Workloads[string] {
  const every = () => calendar(period, { timeZone: "America/New_York" });
  return (setting, length) => candlesOf(setting, length, (tick) => START + MINUTE * tick, every());
}

function isoTexts(length: number): string[] {
  // As from a file, and not the ropes that `toISOString` may give.
  return Array.from({ length }, (_, row) => new Date(START + 1001 * row).toISOString()).join().split(",");
}

/** Each key has a row a second, for buckets of a minute. */
function feeding(keyCount: number, take: (tick: Tick, time: number) => unknown): Run {
  const ticks = Array.from({ length: keyCount }, (_, key) => ({ key: `sensor-${key}`, price: 0, size: 0 }));
  let row = 0;
  return (count) => {
    for (const end = row + count; row < end; row++) {
      const tick = ticks[row % keyCount];
      tick.price = 100 + STREAM[row & 0xffff];
      tick.size += 1;
      take(tick, START + 1000 * row / keyCount);
    }
    return row;
  };
}

function keyedResampler(figures: typeof CANDLE | typeof GAUGE_AND_METER, keyCount: number): Run {
  const closed: unknown[] = [];
  const resampler = new Resampler(MINUTE, figures, { by: "key", onClose: (bucket) => closed[0] = bucket });
  return feeding(keyCount, (tick, time) => resampler.append(tick, time));
}

/** What a user would write for rows that come in order. It closes a key's bucket only at that key's next row. */
function plainMap<Totals extends { time: number }>(
  keyCount: number,
  start: (bucketTime: number, tick: Tick, time: number, last: Totals | undefined) => Totals,
  add: (totals: Totals, tick: Tick, time: number) => void,
): Run {
  const open = new Map<string, Totals>();
  const closed: unknown[] = [];
  return feeding(keyCount, (tick, time) => {
    const bucketTime = Math.floor(time / MINUTE) * MINUTE;
    let totals = open.get(tick.key);
    if (totals?.time !== bucketTime) {
      closed[0] = totals;
      totals = start(bucketTime, tick, time, totals);
      open.set(tick.key, totals);
    }
    add(totals, tick, time);
  });
}

function downsampling(method: "m4" | "lttb", { backend }: Setting, length: number): Run {
  const values = noise(length);
  return repeating(length, () => [downsample(values, CHART_WIDTH, { method, backend }).at(-2)]);
}

export const BUCKET_WORKLOADS: Workloads = {
  "candles": (setting, length) => candlesOf(setting, length, (tick) => tick, TICKS_IN_CANDLE),
  "local days": localCandles("1d"),
  "local months": localCandles("1mo"),

  "text as times"({ backend }, length) {
    const [values, times] = [noise(length), isoTexts(length)];
    return repeating(length, () => rollingSum(values, { times, duration: MINUTE }, { backend }));
  },
  "text by Date.parse"({ backend }, length) {
    const [values, texts] = [noise(length), isoTexts(length)];
    return repeating(length, () => {
      const times = new Float64Array(length);
      for (let row = 0; row < length; row++) times[row] = Date.parse(texts[row]);
      return rollingSum(values, { times, duration: MINUTE }, { backend });
    });
  },

  "keyed candles": (_, keyCount) => keyedResampler(CANDLE, keyCount),
  "keyed meters": (_, keyCount) => keyedResampler(GAUGE_AND_METER, keyCount),
  "peer map of candles": (_, keyCount) =>
    plainMap(
      keyCount,
      (time, { price }) => ({ time, open: price, high: price, low: price, close: price, volume: 0 }),
      (candle, { price, size }) => {
        candle.high = Math.max(candle.high, price);
        candle.low = Math.min(candle.low, price);
        candle.close = price;
        candle.volume += size;
      },
    ),
  "peer map of meters": (_, keyCount) =>
    plainMap<Record<"time" | "area" | "energy" | "lastTime" | "price" | "size", number>>(
      keyCount,
      (time, tick, _time, last) => ({
        time,
        area: 0,
        energy: 0,
        lastTime: time,
        price: (last ?? tick).price,
        size: (last ?? tick).size,
      }),
      (totals, { price, size }, time) => {
        totals.area += totals.price * (time - totals.lastTime);
        totals.energy += size < totals.size ? size : size - totals.size;
        totals.lastTime = time;
        totals.price = price;
        totals.size = size;
      },
    ),

  "m4": (setting, length) => downsampling("m4", setting, length),
  "lttb": (setting, length) => downsampling("lttb", setting, length),
};
