import theirMsum from "@stdlib/stats-incr-msum";
import theirMsummary from "@stdlib/stats-incr-msummary";
import {
  incrmsum,
  IntegratedGatedBuffer,
  LoudnessMeter,
  type OperationFocus,
  RunningMeanBuffer,
  RunningMeanSqBuffer,
  RunningQuantileBuffer,
  RunningSummaryBuffer,
} from "../../mod.ts";
import { noise } from "../support.ts";
import { blocksOf, filled, type Run, type Setting, WINDOW, type Workloads } from "./workload.ts";

/** Single samples are taken from here in turn. */
const STREAM = noise(2 ** 16), STREAM_MASK = 0xffff;

const RAMP_WINDOW = 16384;

/** Sample i is `slope × (i & mask)`, plus noise times `level`. */
interface Order {
  slope: number;
  mask: number;
  level: number;
}

const NOISE: Order = { slope: 0, mask: 0, level: 1 };
export const ORDERS: Record<string, Order> = {
  rising: { slope: 1, mask: 2 ** 24 - 1, level: 0 },
  falling: { slope: -1, mask: 2 ** 24 - 1, level: 0 },
  sawtooth: { slope: 1, mask: 127, level: 0 },
  constant: { slope: 0, mask: 0, level: 0 },
};

function sampleAt(order: Order, index: number): number {
  return order.slope * (index & order.mask) + order.level * STREAM[index & STREAM_MASK];
}

function summing(setting: Setting, window: number): Run {
  const buffer = filled(new RunningMeanBuffer(window, setting), setting);
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      buffer.append(STREAM[index & STREAM_MASK]);
      total += buffer.sum();
    }
    return total;
  };
}

function summarising(setting: Setting, window: number, order: Order): Run {
  const buffer = new RunningSummaryBuffer(window, setting), out = buffer.summary();
  let next = 0;
  while (next < window) buffer.append(sampleAt(order, next++));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      buffer.append(sampleAt(order, next++ & 0xffffff));
      total += buffer.summary(out).stdev + out.min;
    }
    return total;
  };
}

function summarisingWithStdlib(window: number, order: Order): Run {
  const accumulator = theirMsummary(window);
  let next = 0;
  while (next < window) accumulator(sampleAt(order, next++));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const summary = accumulator(sampleAt(order, next++ & 0xffffff))!;
      total += summary.stdev! + summary.min!;
    }
    return total;
  };
}

function medians(setting: Setting, window: number, order: Order): Run {
  const buffer = new RunningQuantileBuffer(window, setting);
  // A window longer than the stream would otherwise be full of duplicates.
  const stream = window > STREAM.length ? noise(2 ** 22) : STREAM, mask = stream.length - 1;
  let next = 0;
  const run: Run = (count) => {
    let total = 0;
    for (let index = 0; index < count; index++, next = (next + 1) & 0xffffff) {
      buffer.append(order.slope * (next & order.mask) + order.level * stream[next & mask]);
      total += buffer.median();
    }
    return total;
  };
  run(window);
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
  const buffer = filled(new IntegratedGatedBuffer(window, setting), setting),
    blocks = blocksOf(setting, size, blockCount);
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
export const LOUDNESS_BLOCK = 9600;

function metering(setting: Setting, truePeak: boolean, level = 1): Run {
  const meter = new LoudnessMeter(48000, { backend: setting.backend, truePeak });
  const [sound] = blocksOf(setting, LOUDNESS_BLOCK, 1), block = sound.map((sample) => sample * level);
  meter.write(sound);
  return (count) => {
    for (let index = 0; index < count; index++) meter.write(block);
    return meter.momentary()!;
  };
}

/** Block size, and writes per query. */
export const FOCUS_PATTERNS = [[128, 1], [128, 1000], [8192, 1], [8192, 4], [8192, 20]];
const FOCUSES: OperationFocus[] = ["auto", "calculation", "extend/append"];

export const STATISTICS_WORKLOADS: Workloads = {
  "append + sum": (setting) => summing(setting, WINDOW),
  "append + sum 10^3": (setting) => summing(setting, 1e3),
  "append + sum 10^7": (setting) => summing(setting, 1e7),
  "incrmsum"() {
    const accumulator = incrmsum(WINDOW);
    STREAM.subarray(0, WINDOW).forEach((sample) => accumulator(sample));
    return (count) => {
      let total = 0;
      for (let index = 0; index < count; index++) total += accumulator(STREAM[index & STREAM_MASK]);
      return total;
    };
  },
  "peer incrmsum"() {
    const accumulator = theirMsum(WINDOW);
    STREAM.subarray(0, WINDOW).forEach((sample) => accumulator(sample));
    return (count) => {
      let total = 0;
      for (let index = 0; index < count; index++) total += accumulator(STREAM[index & STREAM_MASK])!;
      return total;
    };
  },

  "extend 128 + mean": (setting) => meansOfBlocks(setting, 128),
  "extend 8192 + mean": (setting) => meansOfBlocks(setting, 8192),
  "extend 128 + meanSquare": (setting) => meanSquaresOfBlocks(setting, 128),
  "extend 8192 + meanSquare": (setting) => meanSquaresOfBlocks(setting, 8192),
  // More blocks than the window holds, so that the relative gate keeps moving.
  "extend 128 + gated": (setting) => gating(setting, WINDOW, 128, 512),
  "gated 8192": (setting) => gating(setting, 8192, 8192, 4),
  ...Object.fromEntries(
    FOCUS_PATTERNS.flatMap(([size, writes]) =>
      FOCUSES.map((
        focus,
      ) => [`${focus} ${writes} × ${size}`, (setting: Setting) => meansOfBlocks(setting, size, focus, writes)])
    ),
  ),

  "summary": (setting) => summarising(setting, WINDOW, NOISE),
  "summary noise": (setting) => summarising(setting, RAMP_WINDOW, NOISE),
  "summary 10^3": (setting) => summarising(setting, 1e3, NOISE),
  "summary 10^7": (setting) => summarising(setting, 1e7, NOISE),
  "peer incrmsummary": () => summarisingWithStdlib(WINDOW, NOISE),
  "peer incrmsummary rising": () => summarisingWithStdlib(RAMP_WINDOW, ORDERS.rising),
  "median": (setting) => medians(setting, 1001, NOISE),
  "median noise": (setting) => medians(setting, RAMP_WINDOW, NOISE),
  "median 10^6": (setting) => medians(setting, 1e6, NOISE),
  ...Object.fromEntries(
    Object.entries(ORDERS).flatMap(([name, order]) => [
      [`summary ${name}`, (setting: Setting) => summarising(setting, RAMP_WINDOW, order)],
      [`median ${name}`, (setting: Setting) => medians(setting, RAMP_WINDOW, order)],
    ]),
  ),

  "loudness": (setting) => metering(setting, false),
  "true peak": (setting) => metering(setting, true),
  "true peak of silence": (setting) => metering(setting, true, 0),
};
