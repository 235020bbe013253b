import { Histogram, HistogramWindow, TimeWindow } from "../../mod.ts";
import { noise } from "../support.ts";
import { inTurn, type Run, type Workloads } from "./workload.ts";

const FIVE_MINUTES = 300_000;

/** Log-normal latencies in milliseconds, with a median of 20 (Box and Muller). */
export function latencies(length: number): Float64Array {
  const draws = noise(2 * length);
  return new Float64Array(length).map((_, index) => {
    const radius = Math.sqrt(-2 * Math.log((1 - draws[2 * index]) / 2));
    return 20 * Math.exp(radius * Math.cos(Math.PI * draws[2 * index + 1]));
  });
}

/** One library's way to keep latencies. Only those with a manual clock use the time. */
export interface Recorder {
  add(latency: number, time: number): void;
  quantiles(qs: number[]): number[] | Promise<number[]>;
}

function ours(window: HistogramWindow | TimeWindow, isManual: boolean): Recorder {
  return {
    add: isManual ? (latency, time) => window.append(latency, time) : (latency) => window.append(latency),
    quantiles: (qs) => window.quantiles(qs),
  };
}

/** As Prometheus' `histogram_quantile` reads the buckets. */
function interpolated(buckets: { value: number; labels: { le?: number | string } }[], q: number): number {
  const counts = buckets.filter(({ labels }) => labels.le !== undefined);
  const rank = q * counts.at(-1)!.value;
  const at = counts.findIndex(({ value }) => value >= rank);
  const [low, high] = [counts[at - 1], counts[at]];
  const [from, to] = [low?.labels.le ?? 0, high.labels.le].map(Number);
  const before = low?.value ?? 0;
  return Number.isFinite(to) ? from + (to - from) * (rank - before) / (high.value - before) : from;
}

/** Each loads its library, and gives a function that makes a recorder with that library's usual settings. */
export const RECORDERS: Record<string, () => Promise<() => Recorder> | (() => Recorder)> = {
  "HistogramWindow": () => () => ours(new HistogramWindow(FIVE_MINUTES, { clock: "manual" }), true),
  "HistogramWindow by Date.now": () => () => ours(new HistogramWindow(FIVE_MINUTES), false),
  "TimeWindow": () => () => ours(new TimeWindow(FIVE_MINUTES, { clock: "manual" }), true),
  async "prom-client Histogram"() {
    const { Histogram } = await import("prom-client");
    return () => {
      const histogram = new Histogram({ name: "latency", help: "latency", registers: [] });
      return {
        add: (latency) => histogram.observe(latency / 1000),
        quantiles: (qs) => histogram.get().then(({ values }) => qs.map((q) => 1000 * interpolated(values as never, q))),
      };
    };
  },
  async "prom-client Summary"() {
    const { Summary } = await import("prom-client");
    return () => {
      const summary = new Summary({ name: "latency", help: "latency", registers: [], percentiles: [0.5, 0.99, 0.999] });
      return {
        add: (latency) => summary.observe(latency),
        quantiles: (qs) =>
          summary.get().then(({ values }) => qs.map((q) => values.find(({ labels }) => labels.quantile === q)!.value)),
      };
    };
  },
  async "hdr-histogram-js"() {
    const { build } = (await import("hdr-histogram-js")).default;
    return () => {
      // It takes whole numbers, so these are microseconds.
      const histogram = build({ numberOfSignificantValueDigits: 2 });
      return {
        add: (latency) => histogram.recordValue(Math.round(1000 * latency)),
        quantiles: (qs) => qs.map((q) => histogram.getValueAtPercentile(100 * q) / 1000),
      };
    };
  },
  async "DDSketch"() {
    const { DDSketch } = (await import("@datadog/sketches-js")).default;
    return () => {
      const sketch = new DDSketch({ relativeAccuracy: 0.01 });
      return {
        add: (latency) => sketch.accept(latency),
        quantiles: (qs) => qs.map((q) => sketch.getValueAtQuantile(q)),
      };
    };
  },
};

/** Spreads the samples evenly over five minutes. */
export function fill(recorder: Recorder, samples: Float64Array, count = samples.length): Recorder {
  for (let index = 0; index < count; index++) {
    recorder.add(samples[index % samples.length], FIVE_MINUTES * index / count);
  }
  return recorder;
}

/** Each of the 64 recorders gets 20,000 samples a second. The libraries differ by design, so no figure is compared. */
function appending(create: () => Recorder): Run {
  const recorders = inTurn(create);
  const samples = latencies(2 ** 16 + 1);
  let next = 0;
  return (count) => {
    const first = next;
    for (let index = first; index < first + count; index++) {
      recorders[index & 63].add(samples[index % 65537], index / 1280);
    }
    next += count;
    return NaN;
  };
}

/**
 * Only the scrape is timed. Between two come five seconds of samples, as in a service, without which a `TimeWindow`
 * would soon keep its samples in order. An async `get` has done its work by the time that it returns.
 */
function scraping(create: () => Recorder, length: number): Run {
  const samples = latencies(length);
  const recorder = fill(create(), samples);
  let next = length;
  function between(): void {
    for (const end = next + length / 60; next < end; next++) {
      recorder.add(samples[next % length], FIVE_MINUTES * next / length);
    }
  }
  return Object.assign(() => (recorder.quantiles([0.5, 0.99]), NaN), { samples: 1, between });
}

/** In milliseconds. */
const BOUNDS = [1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000];

/** For a histogram that is exported, and so is never asked for a quantile. */
const exporting = (add: Recorder["add"]): Recorder => ({ add, quantiles: () => [] });

const ROUTES = 200;
const WORKERS = 8;

/** A primary restores and merges what its workers have sent, of a route with 100 requests a second on each. */
function gathering<Sent extends { merge(other: Sent): void; quantile(q: number): number }>(
  save: (window: HistogramWindow) => Uint8Array,
  restore: (bytes: Uint8Array) => Sent,
): Run {
  const perWorker = 30_000;
  const samples = latencies(WORKERS * perWorker);
  const sent = Array.from({ length: WORKERS }, (_, worker) => {
    const window = new HistogramWindow(FIVE_MINUTES, { clock: "manual" });
    fill(ours(window, true), samples.subarray(worker * perWorker, (worker + 1) * perWorker));
    return save(window);
  });
  return Object.assign((count: number) => {
    let p99 = NaN;
    for (let route = 0; route < count * ROUTES; route++) {
      const [merged, ...others] = sent.map((bytes) => restore(bytes));
      for (const other of others) merged.merge(other);
      p99 = merged.quantile(0.99);
    }
    return p99;
  }, { samples: 1 });
}

const RECORDER_WORKLOADS: Workloads = Object.fromEntries(
  Object.entries(RECORDERS).flatMap(([name, load]): [string, Workloads[string]][] => {
    const prefix = name.includes("Window") ? name : `peer ${name}`;
    return [[`${prefix} append`, async () => appending(await load())], [
      `${prefix} scrape`,
      async (_, length) => scraping(await load(), length),
    ]];
  }),
);

export const PERCENTILE_WORKLOADS: Workloads = {
  ...RECORDER_WORKLOADS,
  "bounds append": () =>
    appending(() => {
      const histogram = new Histogram({ bounds: BOUNDS });
      return exporting((latency) => histogram.append(latency));
    }),
  async "peer prom-client bounds append"() {
    const prometheus = await import("prom-client");
    return appending(() => {
      const histogram = new prometheus.Histogram({ name: "latency", help: "latency", buckets: BOUNDS, registers: [] });
      return exporting((latency) => histogram.observe(latency));
    });
  },
  "gather histograms": () => gathering((window) => window.toHistogram().snapshot(), Histogram.restore),
  "gather windows": () => gathering((window) => window.snapshot(), HistogramWindow.restore),
};
