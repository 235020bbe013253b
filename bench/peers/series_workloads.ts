import * as numring from "../../mod.ts";
import { noise, overDecades } from "../support.ts";
import { arrayOf, repeating, type Run, type Setting, type Workloads } from "./workload.ts";

type Options = numring.SeriesOptions<numring.SeriesOutput>;
type Call = (
  xs: numring.Series,
  window: number,
  options: Options,
  ys: Float64Array,
  times: Float64Array,
  keys: Int32Array,
) => ArrayLike<number>;

const CALLS: Record<string, Call> = {
  sum: (xs, window, options) => numring.rollingSum(xs, window, options),
  mean: (xs, window, options) => numring.rollingMean(xs, window, options),
  ewm: (xs, span, options) => numring.ewmMean(xs, { span }, options),
  min: (xs, window, options) => numring.rollingMin(xs, window, options),
  max: (xs, window, options) => numring.rollingMax(xs, window, options),
  variance: (xs, window, options) => numring.rollingVariance(xs, window, { ...options, ddof: 0 }),
  stdev: (xs, window, options) => numring.rollingStdev(xs, window, { ...options, ddof: 0 }),
  correlation: (xs, window, options, ys) => numring.rollingCorrelation(xs, ys, window, options),
  median: (xs, window, options) => numring.rollingMedian(xs, window, options),
  aged: (xs, window, options, _, times) => numring.rollingMean(xs, { times, duration: 1000 * window }, options),
  slope: (xs, window, options, ys) => numring.rollingSlope(xs, ys, window, options),
  skewness: (xs, window, options) => numring.rollingSkewness(xs, window, options),
  kurtosis: (xs, window, options) => numring.rollingKurtosis(xs, window, options),
  mad: (xs, window, options) => numring.rollingMad(xs, window, options),
  weighted: (xs, length, options) =>
    numring.rollingWeightedMean(xs, Array.from({ length }, (_, at) => at + 1), options),
  timed: (xs, window, options, _, times) => numring.ewmMean(xs, { times, halfLife: 1000 * window }, options),
  grouped: (xs, window, options, _, __, by) => numring.rollingMean(xs, window, { ...options, by }),
};

/** What becomes of noise x at index i. */
const SHAPES: Record<string, (x: number, index: number) => number> = {
  "noise": (x) => x,
  "gaps": (x) => x > 0.98 ? NaN : x,
  "prices": (x, index) => Math.round(1e4 + 2e3 * Math.sin(index / 5000) + 100 * x) / 100,
  "decades": overDecades,
  "ramp": (_, index) => index,
  "heavy-tails": (x) => 1 / (x * x * x),
  "duplicates": (x) => Math.round(2 * x) / 10,
  "constant": () => 0.1,
  "converging": (x, index) => (index % 2 ? 1 : -1) / (index + 2 + x),
  "tone-power": (_, index) => Math.sin(2 * Math.PI * index / 48) ** 2,
  "infinities": (x, index) => index % 10_000 === 77 ? Infinity : x,
  "many-infinities": (x, index) => index % 1000 === 77 ? Infinity : x,
  "tone": (_, index) => Math.sin(2 * Math.PI * 1000 * index / 48_000),
  "hum": (_, index) => Math.sin(2 * Math.PI * 50 * index / 10_000),
  "pulses": (_, index) => 0.9 ** (index % 2000),
  "fill-values": (x, index) => index % 10_000 === 77 ? 9.97e36 : x,
  "subnormal": () => 2.5e-323,
  "decay": (_, index) => Math.exp(-index / 2000),
  "tiny-values": (x, index) => index % 10_000 === 77 ? 1e-50 : x,
  "one-gap": (x, index) => index === 77 ? NaN : x,
};

async function vectorOf(samples: Float64Array): Promise<numring.Series> {
  const { Float64, vectorFromArray } = await import("apache-arrow");
  return vectorFromArray(Array.from(samples, (x) => Number.isNaN(SHAPES.gaps(x, 0)) ? null : x), new Float64());
}

async function rolling(setting: Setting, call: Call, length: number, window: number, variant: string): Promise<Run> {
  const both = noise(2 * length);
  const shaped = both.subarray(0, length).map(SHAPES[variant] ?? SHAPES.noise);
  const ys = both.slice(length);
  const xs = variant === "array"
    ? Array.from(shaped)
    : variant === "arrow"
    ? await vectorOf(shaped)
    : new (arrayOf(setting))(shaped);
  const keys = Int32Array.from(ys, (y) => Math.floor(500 * (y + 1)));
  // Steps of 0 to 2,000, as in peers.py.
  let time = 0;
  const times = ys.map((y) => time += Math.floor(1000 * (y + 1)));
  const out = variant === "array" || variant === "fresh" ? undefined : new Float64Array(length);
  const options: Options = {
    backend: setting.backend,
    out,
    nan: variant === "gaps" || variant === "arrow" ? "skip" : "propagate",
  };
  return repeating(length, () => call(xs, window, options, ys, times, keys));
}

/** The call as the README teaches it. With `keeps`, no result is ever freed, so that each needs fresh pages. */
function newMeans({ backend }: Setting, length: number, keeps: boolean): Run {
  const xs = noise(length);
  const kept: Float64Array[] = [];
  const compute = backend === "native"
    ? () => numring.rollingMean(xs, 20)
    : () => numring.rollingMean(xs, 20, { backend });
  return repeating(length, keeps ? () => kept[kept.push(compute()) - 1] : compute);
}

/** Times of one kind, a second or so apart. */
const TIMES: Record<string, (milliseconds: Float64Array) => numring.SeriesTimes | Promise<numring.SeriesTimes>> = {
  "numbers": (milliseconds) => milliseconds,
  "dates": (milliseconds) => Array.from(milliseconds, (time) => new Date(time)),
  async "nanoseconds"(milliseconds) {
    const { makeData, makeVector, TimestampNanosecond } = await import("apache-arrow");
    const data = BigInt64Array.from(milliseconds, (time) => BigInt(time) * 1_000_000n);
    return makeVector(makeData({ type: new TimestampNanosecond(), data }));
  },
};

async function meansByAge({ backend }: Setting, kind: string, length: number): Promise<Run> {
  const xs = noise(length);
  const out = new Float64Array(length);
  let time = 1.7e12;
  const times = await TIMES[kind](xs.map((x) => time += Math.floor(1000 * (x + 1))));
  return repeating(length, () => numring.rollingMean(xs, { times, duration: 20_000 }, { backend, out }));
}

function groupedWeightedMeans({ backend }: Setting, length: number, minCount?: number): Run {
  const xs = noise(length);
  const by = Int32Array.from(xs, (x) => Math.floor(50 * (x + 1)));
  const weights = Array.from({ length: 200 }, (_, place) => place + 1);
  const out = new Float64Array(length);
  return repeating(length, () => numring.rollingWeightedMean(xs, weights, { backend, by, minCount, out }));
}

/** The loop that a user would write, which drifts. */
function runningMeans(samples: Float64Array, window: number): Float64Array {
  const means = new Float64Array(samples.length);
  let sum = 0;
  for (let index = 0; index < samples.length; index++) {
    sum += samples[index];
    if (index >= window) sum -= samples[index - window];
    means[index] = index >= window - 1 ? sum / window : NaN;
  }
  return means;
}

const PLAIN_LENGTH = 1e5;

async function withIndicators(name: "sma" | "ema" | "sd" | "highest", period: number): Promise<Run> {
  const indicators = (await import("technicalindicators")).default;
  const values = Array.from(noise(PLAIN_LENGTH));
  return repeating(PLAIN_LENGTH, () => indicators[name]({ period, values }));
}

async function withSignals(name: "SMA" | "EMA", window: number): Promise<Run> {
  const Indicator = (await import("trading-signals"))[name];
  const values = Array.from(noise(PLAIN_LENGTH));
  return repeating(PLAIN_LENGTH, () => new Indicator(window).updates(values, false));
}

async function withArquero(name: "mean" | "stdevp" | "max" | "median", window: number): Promise<Run> {
  const { op, rolling, table } = await import("arquero");
  const columns = table({ x: Array.from(noise(PLAIN_LENGTH)) });
  return repeating(
    PLAIN_LENGTH,
    () => columns.derive({ y: rolling(op[name]("x") as never, [1 - window, 0]) as never }).array("y") as number[],
  );
}

/** Ours are named `series <figure> <variant> <length>`. */
export const SERIES_WORKLOADS: Workloads = {
  ...Object.fromEntries(
    Object.entries(CALLS).flatMap(([figure, call]) =>
      [...Object.keys(SHAPES), "fresh", "array", "arrow"].flatMap((variant) =>
        ["1e5", "1e6"].map((length) => [
          `series ${figure} ${variant} ${length}`,
          (setting: Setting, window: number) => rolling(setting, call, Number(length), window, variant),
        ])
      )
    ),
  ),
  ...Object.fromEntries(
    Object.keys(TIMES).map((kind) => [
      `mean by ${kind}`,
      (setting: Setting, length: number) => meansByAge(setting, kind, length),
    ]),
  ),
  "new mean": (setting, length) => newMeans(setting, length, false),
  "kept mean": (setting, length) => newMeans(setting, length, true),
  "grouped weighted": (setting, length) => groupedWeightedMeans(setting, length),
  "grouped weighted minCount": (setting, length) => groupedWeightedMeans(setting, length, 1),
  "peer copy"(_, length) {
    const samples = noise(length);
    const out = new Float64Array(length);
    return repeating(length, () => (out.set(samples), [NaN]));
  },
  "peer slice"(_, length) {
    const samples = noise(length);
    return repeating(length, () => [samples.slice().length * NaN]);
  },
  "peer plain loop"(_, length) {
    const samples = noise(length);
    return repeating(length, () => runningMeans(samples, 20));
  },
  "peer technicalindicators mean": (_, window) => withIndicators("sma", window),
  "peer technicalindicators ewm": (_, window) => withIndicators("ema", window),
  "peer technicalindicators stdev": (_, window) => withIndicators("sd", window),
  "peer technicalindicators max": (_, window) => withIndicators("highest", window),
  "peer trading-signals mean": (_, window) => withSignals("SMA", window),
  "peer trading-signals ewm": (_, window) => withSignals("EMA", window),
  "peer arquero mean": (_, window) => withArquero("mean", window),
  "peer arquero stdev": (_, window) => withArquero("stdevp", window),
  "peer arquero max": (_, window) => withArquero("max", window),
  "peer arquero median": (_, window) => withArquero("median", window),
};
