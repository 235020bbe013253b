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

/** Gives the JIT other columns, figures and times first, as a real program would. */
function useOtherResamplers(): void {
  const figures = { mean: ["x", "mean"], median: ["y", "median"], vwap: ["x", "weightedMean", "y"] } as const;
  const held = new Resampler(10_000, figures, { by: "id", empty: "hold", onClose() {} });
  const exact = new Resampler(1e6, { total: ["y", "sum"], last: ["x", "last"] }, { onClose() {} });
  for (let index = 0; index < 20_000; index++) {
    const row = { id: index % 9, x: index / 7, y: index % 5 };
    held.append(row, index);
    exact.append(row, 1_700_000_000_000_000_000n + 100n * BigInt(index));
  }
}

/**
 * Each key has a row a second, for New York's minutes, and one row in ten is up to four seconds late. A call takes a
 * whole minute, so that its time includes the closing of the buckets.
 */
function lateFeed(figures: typeof CANDLE | typeof GAUGE_AND_METER, keyCount: number, method: "append" | "extend"): Run {
  useOtherResamplers();
  const length = 60 * keyCount;
  const keys = Array.from({ length: keyCount }, (_, key) => `sensor-${key}`);
  const price = noise(length).map((sample) => 100 + sample);
  const table = {
    key: Array.from(price, (_, row) => keys[row % keyCount]),
    price,
    size: price.map((_, row) => row % 7),
  };
  const times = price.map((_, row) => START + Math.floor(1000 * row / keyCount) - (row % 10 === 3 ? row % 4001 : 0));
  const ticks = keys.map((key) => ({ key, price: 0.5, size: 0.5 }));
  const closed = [0];
  const resampler = new Resampler(calendar("1m", { timeZone: "America/New_York" }), figures, {
    by: "key",
    lateness: 5000,
    onClose: ({ time }) => closed[0] = time,
  });
  function appendAll(): void {
    for (let row = 0; row < length; row++) {
      const tick = ticks[row % keyCount];
      tick.price = price[row];
      tick.size = table.size[row];
      resampler.append(tick, times[row]);
    }
  }
  return repeating(length, () => {
    if (method === "append") appendAll();
    else resampler.extend(table, times);
    for (let row = 0; row < length; row++) times[row] += MINUTE;
    return closed;
  });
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
  "late candles": (_, keyCount) => lateFeed(CANDLE, keyCount, "append"),
  "late candles by extend": (_, keyCount) => lateFeed(CANDLE, keyCount, "extend"),
  "late meters": (_, keyCount) => lateFeed(GAUGE_AND_METER, keyCount, "append"),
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
