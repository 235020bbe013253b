import * as numring from "../../mod.ts";

const SAMPLES = [3, -1.5, NaN, -0, Infinity, 0.1, 7];

function fed(object, feed) {
  feed(object);
  return object;
}

const windowOf = (name, options, samples = SAMPLES) => (backend) =>
  fed(new numring[name](6, { ...options, backend }), (buffer) => buffer.extend(samples, { warnSize: false }));
const FINITE = SAMPLES.with(4, 2);

/** One object of each class that has a snapshot, with unusual options and some contents. */
export const SAVABLE = {
  OverwriteCircBuffer: windowOf("OverwriteCircBuffer", { dtype: "int64", returnOverwritten: "always" }, [
    2n ** 63n - 1n,
    -5n,
  ]),
  ContiguousBuffer: windowOf("ContiguousBuffer", { dtype: "float32", initialSize: 2 }),
  FrameBuffer: (backend) =>
    fed(
      new numring.FrameBuffer(3, { channels: 2, dtype: "int16", overflow: "grow", maxCapacity: 4, backend }),
      (buffer) => buffer.write([1, -1, 2, -2]),
    ),
  TraceBuffer: (backend) =>
    fed(
      new numring.TraceBuffer(3, { channels: 2, nan: "skip", backend }),
      (trace) => trace.write([9, 9, 9, 9, 1, -1, null, -2, 0.1, Infinity]),
    ),
  RunningMeanBuffer: windowOf("RunningMeanBuffer", { nan: "skip", operationFocus: "calculation" }, FINITE),
  RunningMeanSqBuffer: windowOf("RunningMeanSqBuffer", { nan: "skip", dtype: "float32" }, FINITE),
  RunningSummaryBuffer: windowOf("RunningSummaryBuffer", { nan: "skip", operationFocus: "extend/append" }, FINITE),
  RunningQuantileBuffer: windowOf("RunningQuantileBuffer", { nan: "skip" }),
  RunningCovarianceBuffer: (backend) =>
    fed(
      new numring.RunningCovarianceBuffer(5, { nan: "skip", backend }),
      (pairs) => pairs.extend([1, 2, 9, 4], [2, 1, null, 6]),
    ),
  IntegratedGatedBuffer: windowOf("IntegratedGatedBuffer", { absGateLufs: -20, relGateLu: -3 }, [0.5, 0.01, 1, 2]),
  TimeWindow: (backend) =>
    fed(
      new numring.TimeWindow(100, { clock: "manual", late: "drop", maxSamples: 9, nan: "skip", backend }),
      (window) => window.extend([5, 1, null, 8, 3], [0, 50, 60, 40, 120]),
    ),
  ExponentialMean: () =>
    fed(
      new numring.ExponentialMean({ span: 4 }, { seed: 4, nan: "skip" }),
      (mean) => mean.extend([10, 14, 12, 20, 16]),
    ),
  Resampler: () =>
    fed(
      new numring.Resampler(10, {
        high: ["a", "max"],
        sum: ["a", "sum"],
        p90: ["b", "quantile", 0.9],
        "Δ": ["b", "increase"],
      }, {
        origin: 1,
        lateness: 10,
        late: "drop",
        nan: "skip",
        empty: "keep",
      }),
      (resampler) => {
        for (
          const [a, b, time] of [[1, 2, 5], [0.1, 3, 25], [Infinity, 7, 19], [9, 9, 2], [0.2, null, 22], [-0, 9, 26]]
        ) {
          resampler.append({ a, b }, time);
        }
      },
    ),
  Histogram: () => fed(new numring.Histogram({ relativeError: 0.1, nan: "skip" }), (all) => all.extend(FINITE)),
  HistogramWindow: () =>
    fed(
      new numring.HistogramWindow(100, { steps: 4, relativeError: 0.1, clock: "manual", late: "drop", nan: "skip" }),
      (window) => window.extend([5, 1, null, -8, 0.1, 0, 3, 7], [0, 50, 60, 40, 120, 120, 10, 99]),
    ),
  LoudnessMeter: (backend, seconds = 0.4321) =>
    fed(new numring.LoudnessMeter(8000, { layout: [1, 0.5], historySeconds: 60, backend }), (meter) => {
      meter.write(new Int16Array(2 * Math.round(8000 * seconds)).map((_, index) => index * 7919 % 20011 - 10000));
    }),
};

/** One of every public class. */
export const SPECIMENS = {
  ...SAVABLE,
  BufferView: (backend) => SAVABLE.ContiguousBuffer(backend).view(),
  HistogramView: () => SAVABLE.HistogramWindow().last(50),
  AudioFramingBuffer: (backend) => new numring.AudioFramingBuffer(10, { backend }),
  BlockingCircBuffer: (backend) =>
    fed(new numring.BlockingCircBuffer(8, { backend }), (queue) => queue.writeExtend([1, 2])),
  Formula: () => fed(new numring.Formula((x, f) => f.lag(x)), (formula) => formula.append(1)),
  SeriesState: (backend) => fed(new numring.SeriesState(), (state) => numring.lag([1, 2], 1, { state, backend })),
  CircularBuffer: () => fed(new numring.CircularBuffer(3), (buffer) => buffer.append(1)),
  BoundedBuffer: () => fed(new numring.BoundedBuffer(3), (buffer) => buffer.append(1)),
  SlidingWindow: () => fed(new numring.SlidingWindow(3), (window) => window.add(1)),
};

/** The names of an object's methods, or of its getters. */
export function membersOf(object, kind = "value") {
  const names = new Set();
  for (let level = Object.getPrototypeOf(object); level !== Object.prototype; level = Object.getPrototypeOf(level)) {
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (member[kind]) names.add(name);
    }
  }
  names.delete("constructor");
  return [...names];
}
