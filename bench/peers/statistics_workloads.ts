import theirEwmean from "@stdlib/stats-incr-ewmean";
import theirMmean from "@stdlib/stats-incr-mmean";
import theirMsum from "@stdlib/stats-incr-msum";
import theirMsummary from "@stdlib/stats-incr-msummary";
import {
  ExponentialMean,
  increwmean,
  incrmsum,
  incrmsummary,
  IntegratedGatedBuffer,
  LoudnessMeter,
  type OperationFocus,
  RunningCovarianceBuffer,
  RunningMeanBuffer,
  RunningMeanSqBuffer,
  RunningQuantileBuffer,
  RunningSummaryBuffer,
  TimeWindow,
} from "../../mod.ts";
import { noise, overDecades } from "../support.ts";
import { FEEDS } from "./feeds.ts";
import {
  alone,
  blocksOf,
  filled,
  inTurn,
  type Run,
  samplesOf,
  type Setting,
  STREAM as SHARED_STREAM,
  WINDOW,
  type Workloads,
} from "./workload.ts";

const STREAM = SHARED_STREAM;
const STREAM_MASK = 0xffff;
const TURN_MASK = 63;
const ALPHA = 0.1;

/** Sample i is `slope × (i & mask)`, plus noise times `level`. */
interface Order {
  slope: number;
  mask: number;
  level: number;
}

const NOISE: Order = { slope: 0, mask: 0, level: 1 };
const ORDERS: Record<string, Order> = {
  rising: { slope: 1, mask: 2 ** 24 - 1, level: 0 },
  falling: { slope: -1, mask: 2 ** 24 - 1, level: 0 },
  sawtooth: { slope: 1, mask: 127, level: 0 },
  constant: { slope: 0, mask: 0, level: 0 },
};

function sampleAt(order: Order, index: number): number {
  return 0.1 * (1 - order.level) + order.slope * (index & order.mask) + order.level * STREAM[index & STREAM_MASK];
}

function summing(setting: Setting, window: number, turns = inTurn): Run {
  const buffers = turns(() => filled(new RunningMeanBuffer(window, setting), setting));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const buffer = buffers[index & TURN_MASK];
      buffer.append(STREAM[index & STREAM_MASK]);
      total += buffer.sum();
    }
    return total;
  };
}

function averaging(setting: Setting, window: number, stream = STREAM): Run {
  const buffers = inTurn(() => new RunningMeanBuffer(window, setting));
  for (const buffer of buffers) buffer.extend(stream.subarray(0, window));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const buffer = buffers[index & TURN_MASK];
      buffer.append(stream[index & STREAM_MASK]);
      total += buffer.mean();
    }
    return total;
  };
}

/** Each buffer is fed for a whole window first, and gets every 64th sample of the feed. */
function averagingFeed(setting: Setting, window: number, feed: Float64Array): Run {
  const buffers = inTurn(() => new RunningMeanBuffer(window, { ...setting, nan: "skip" }));
  const mask = feed.length - 1;
  let next = 0;
  const run: Run = (count) => {
    let total = 0;
    let position = next;
    for (let index = 0; index < count; index++, position = (position + 1) & mask) {
      const buffer = buffers[position & TURN_MASK];
      buffer.append(feed[position]);
      total += buffer.mean();
    }
    next = position;
    return total;
  };
  run(buffers.length * window);
  return run;
}

/** The buffers are cleared just before they are full. */
function filling(setting: Setting, window: number): Run {
  const buffers = inTurn(() => new RunningMeanBuffer(window, setting));
  const samples = buffers.length * (window - 1);
  return Object.assign((count: number) => {
    let total = 0;
    for (let round = 0; round < count; round++) {
      for (const buffer of buffers) buffer.clear();
      for (let index = 0; index < samples; index++) {
        const buffer = buffers[index & TURN_MASK];
        buffer.append(STREAM[index & STREAM_MASK]);
        total += buffer.mean();
      }
    }
    return total;
  }, { samples });
}

function squaring(setting: Setting, window: number): Run {
  const buffers = inTurn(() => filled(new RunningMeanSqBuffer(window, setting), setting));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const buffer = buffers[index & TURN_MASK];
      buffer.append(STREAM[index & STREAM_MASK]);
      total += buffer.meanSquare();
    }
    return total;
  };
}

function smoothing(): Run {
  const means = inTurn(() => new ExponentialMean(ALPHA));
  for (const mean of means) mean.extend(STREAM.subarray(0, 20));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const mean = means[index & TURN_MASK];
      mean.append(STREAM[index & STREAM_MASK]);
      total += mean.mean();
    }
    return total;
  };
}

function accumulating(create: (window: number) => (value: number) => number | null, window: number): Run {
  const accumulators = inTurn(() => create(window));
  for (const accumulator of accumulators) STREAM.subarray(0, window).forEach((sample) => accumulator(sample));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) total += accumulators[index & TURN_MASK](STREAM[index & STREAM_MASK])!;
    return total;
  };
}

/** A request's latency, with a p99 after every 10,000. The two differ by design, so no figure is compared. */
function timing(observe: (latency: number) => void, p99: () => number): Run {
  return Object.assign((count: number) => {
    let total = 0;
    for (let round = 0; round < count; round++) {
      for (let index = 0; index < 10_000; index++) observe(50 + 40 * STREAM[index] + (round + total) % 7);
      total += p99();
    }
    return NaN;
  }, { samples: 10_000 });
}

function summarising(setting: Setting, window: number, order: Order, turns = inTurn): Run {
  const buffers = turns(() => {
    const buffer = new RunningSummaryBuffer(window, setting);
    for (let index = 0; index < window; index++) buffer.append(sampleAt(order, index));
    return buffer;
  });
  const out = buffers[0].summary();
  let next = window;
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const buffer = buffers[index & TURN_MASK];
      buffer.append(sampleAt(order, next++ & 0xffffff));
      total += buffer.summary(out).stdev + out.min;
    }
    return total;
  };
}

type Summariser = (value: number) => { stdev?: number; min?: number } | null;

function accumulatingSummaries(create: (window: number) => Summariser, window: number, order: Order): Run {
  const accumulators = inTurn(() => {
    const accumulator = create(window);
    for (let index = 0; index < window; index++) accumulator(sampleAt(order, index));
    return accumulator;
  });
  let next = window;
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const summary = accumulators[index & TURN_MASK](sampleAt(order, next++ & 0xffffff))!;
      total += summary.stdev! + summary.min!;
    }
    return total;
  };
}

function medians(setting: Setting, window: number, order: Order, turns = inTurn): Run {
  const buffers = turns(() => new RunningQuantileBuffer(window, setting));
  const held = new Set(buffers).size * window;
  // The windows would otherwise be full of duplicates.
  const stream = held > STREAM.length ? noise(2 ** 22) : STREAM;
  const mask = stream.length - 1;
  let next = 0;
  const run: Run = (count) => {
    let total = 0;
    for (let index = 0; index < count; index++, next = (next + 1) & 0xffffff) {
      const buffer = buffers[next & TURN_MASK];
      buffer.append(order.slope * (next & order.mask) + order.level * stream[next & mask]);
      total += buffer.median();
    }
    return total;
  };
  run(held);
  return run;
}

function meansOfBlocks(setting: Setting, size: number, operationFocus?: OperationFocus, writes = 1): Run {
  const buffer = filled(new RunningMeanBuffer(WINDOW, { ...setting, operationFocus }), setting);
  const blocks = blocksOf(setting, size, size === 128 ? 8 : 1);
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      for (let write = 0; write < writes; write++) buffer.extend(blocks[index & (blocks.length - 1)]);
      total += buffer.mean();
    }
    return total;
  };
}

function meanSquaresOfBlocks(setting: Setting, size: number): Run {
  const buffer = filled(new RunningMeanSqBuffer(WINDOW, setting), setting);
  const blocks = blocksOf(setting, size, size === 128 ? 8 : 1);
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      buffer.extend(blocks[index & (blocks.length - 1)]);
      total += buffer.meanSquare();
    }
    return total;
  };
}

function gating(setting: Setting, window: number, size: number, blockCount: number): Run {
  const buffer = filled(new IntegratedGatedBuffer(window, setting), setting);
  const blocks = blocksOf(setting, size, blockCount);
  let next = 0;
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      buffer.extend(blocks[next++ & (blockCount - 1)]);
      total += buffer.gatedMeanSquare();
    }
    return total;
  };
}

/** 100 ms of stereo at 48 kHz. */
const LOUDNESS_BLOCK = 9600;

function metering(setting: Setting, truePeak: boolean, level = 1): Run {
  const meter = new LoudnessMeter(48000, { backend: setting.backend, truePeak });
  const [sound] = blocksOf(setting, LOUDNESS_BLOCK, 1);
  const block = sound.map((sample) => sample * level);
  meter.write(sound);
  return (count) => {
    for (let index = 0; index < count; index++) meter.write(block);
    return meter.momentary()!;
  };
}

/** Only Deno can run it. */
async function meteringInC(setting: Setting, truePeak: boolean): Promise<Run> {
  const { Ebur128 } = await import("../libebur128.ts");
  const meter = new Ebur128(48000, 2, truePeak);
  const block = samplesOf(setting, LOUDNESS_BLOCK);
  return (count) => {
    for (let index = 0; index < count; index++) meter.write(block);
    return meter.loudness("momentary");
  };
}

export const STATISTICS_WORKLOADS: Workloads = {
  "append + sum": summing,
  "append + mean": (setting, window) => averaging(setting, window),
  "append + mean spread": (setting, window) => averaging(setting, window, STREAM.map(overDecades)),
  "append + mean subnormal": (setting, window) => averaging(setting, window, STREAM.map(() => 2.5e-323)),
  "append + mean constant": (setting, window) => averaging(setting, window, STREAM.map(() => 0.1)),
  ...Object.fromEntries(
    Object.entries(FEEDS).map(([name, createFeed]) => [
      `append + mean of ${name}`,
      (setting: Setting, window: number) => averagingFeed(setting, window, createFeed()),
    ]),
  ),
  "append + mean filling": filling,
  "append + meanSquare": squaring,
  "incrmsum": (_, window) => accumulating(incrmsum, window),
  "peer incrmsum": (_, window) => accumulating(theirMsum, window),
  "peer incrmmean": (_, window) => accumulating(theirMmean, window),
  "exponential mean": smoothing,
  "increwmean": () => accumulating(() => increwmean(ALPHA), 20),
  "peer increwmean": () => accumulating(() => theirEwmean(ALPHA), 20),
  "append + sum alone": (setting, window) => summing(setting, window, alone),
  "summary alone": (setting, window) => summarising(setting, window, NOISE, alone),
  "median alone": (setting, window) => medians(setting, window, NOISE, alone),

  "extend + mean": (setting, size) => meansOfBlocks(setting, size),
  "extend + meanSquare": meanSquaresOfBlocks,
  // More blocks than the window holds, so that the relative gate keeps moving.
  "extend + gated": (setting, size) => gating(setting, WINDOW, size, 512),
  ...Object.fromEntries(
    (["auto", "calculation", "extend/append"] as const).flatMap((focus) =>
      [1, 20].map((
        writes,
      ) => [`${focus} × ${writes}`, (setting: Setting, size: number) => meansOfBlocks(setting, size, focus, writes)])
    ),
  ),

  "summary": (setting, window) => summarising(setting, window, NOISE),
  "incrmsummary": (_, window) => accumulatingSummaries(incrmsummary, window, NOISE),
  "peer incrmsummary": (_, window) => accumulatingSummaries(theirMsummary, window, NOISE),
  "peer incrmsummary rising": (_, window) => accumulatingSummaries(theirMsummary, window, ORDERS.rising),
  "median": (setting, window) => medians(setting, window, NOISE),
  ...Object.fromEntries(
    Object.entries(ORDERS).flatMap(([name, order]) => [
      [`summary ${name}`, (setting: Setting, window: number) => summarising(setting, window, order)],
      [`median ${name}`, (setting: Setting, window: number) => medians(setting, window, order)],
    ]),
  ),
  "extend + median"(setting, window) {
    const buffer = new RunningQuantileBuffer(window, setting);
    const block = samplesOf(setting, window);
    return Object.assign((count: number) => {
      for (let index = 0; index < count; index++) buffer.extend(block), buffer.median();
      return buffer.median();
    }, { samples: window });
  },
  "peer sort"(setting, window) {
    const block = samplesOf(setting, window);
    const sorted = block.slice();
    return Object.assign((count: number) => {
      for (let index = 0; index < count; index++) sorted.set(block), sorted.sort();
      return sorted[window >> 1];
    }, { samples: window });
  },
  "correlation"({ backend }, window) {
    const buffers = inTurn(() => new RunningCovarianceBuffer(window, { backend }));
    return (count) => {
      let total = 0;
      for (let index = 0; index < count; index++) {
        const buffer = buffers[index & TURN_MASK];
        buffer.append(STREAM[index & STREAM_MASK], STREAM[(index + 9) & STREAM_MASK]);
        total += buffer.correlation();
      }
      return total;
    };
  },

  /** A clock of its own makes the window slide, at 100,000 samples a minute. The real one is still read each time. */
  "time window"({ backend }) {
    let ticks = 0;
    const window = new TimeWindow(60_000, { backend, clock: () => Math.sign(Date.now()) * (ticks += 0.6) });
    const run = timing((latency) => window.append(latency), () => window.quantile(0.99));
    run(10);
    return run;
  },
  async "peer prom-client"() {
    const { Summary } = await import("prom-client");
    const summary = new Summary({
      name: "latency",
      help: "latency",
      percentiles: [0.99],
      maxAgeSeconds: 60,
      ageBuckets: 5,
    });
    // `get` is async, but has done its work by the time that it returns.
    return timing((latency) => summary.observe(latency), () => (summary.get(), 1));
  },

  "loudness": (setting) => metering(setting, false),
  "true peak": (setting) => metering(setting, true),
  "peer libebur128": (setting) => meteringInC(setting, false),
  "peer libebur128 true peak": (setting) => meteringInC(setting, true),
  "true peak of silence": (setting) => metering(setting, true, 0),
};
