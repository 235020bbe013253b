// Buckets, gauges and counters, straight from their definitions. A row is { time, value }, with NaN for a gap.
import { assert, assertStrictEquals } from "@std/assert";
import { calendar, Resampler } from "../../mod.ts";
import { assertVariance, exactTotal, extremes, quantileOf } from "./exact.js";

const STATISTICS = "count sum mean min max first last variance stdev median increase timeMean".split(" ");
/** Every figure, of the column "value". */
export const FIGURES = {
  ...Object.fromEntries(STATISTICS.map((statistic) => [statistic, ["value", statistic]])),
  quantile: ["value", "quantile", 0.9],
};

/** The figures that have options or a second column, "weight". */
export const MORE_FIGURES = {
  rms: ["value", "rms"],
  mad: ["value", "mad"],
  lower: ["value", "quantile", 0.4, { method: "lower" }],
  wrapped: ["value", "increase", { wrap: 16, tolerance: 1 }],
  weighted: ["value", "weightedMean", "weight"],
};

const { variance: _variance, stdev: _stdev, ...EXACT } = FIGURES;
/** The figures that a `Resampler` and `resample` give to the bit. */
export const EXACT_FIGURES = { ...EXACT, ...MORE_FIGURES };
/** Those for which a bucket keeps no samples. */
export const RUNNING_FIGURES = {
  ...Object.fromEntries(Object.entries(FIGURES).slice(0, 7)),
  weighted: MORE_FIGURES.weighted,
};

/** What tests/snapshots/resampler_v2/Resampler.bin holds. It has every option that version 2 adds. */
export function fleetResampler() {
  const figures = { energy: ["meter", "increase", { wrap: 65536 }], price: ["price", "weightedMean", "size"] };
  const resampler = new Resampler(calendar("1d", { timeZone: "America/New_York" }), figures, {
    by: "site",
    maxKeys: 9,
    closed: "right",
    empty: "hold",
    maxHold: 12 * 3_600_000,
    late: "drop",
    clock: () => "2024-11-03 20:00",
    maxAhead: 5,
    onClose() {},
  });
  resampler.extend([
    { site: "north", meter: 65530, price: 10, size: 1, time: "2024-11-03 01:30" },
    { site: 7n, meter: 1, price: 5, size: 2, time: "2024-11-03 03:00" },
    { site: "north", meter: 2, price: 20, size: 3, time: "2024-11-03 19:00" },
    { site: "south", meter: 2, price: 20, size: 3, time: "2025-11-03" },
  ], "time");
  return resampler;
}

/** In order of time, with ties, pauses, gaps and zeros of both signs. */
export function someRows(pick, length) {
  const values = pick([[0.1, 0.2, 7, 1e9, -3.3, 0, -0], [NaN, 0.1, 5, 5, 8.25, 11, 2, 0.7, 3, 4], [NaN, NaN, 1.5]]);
  let time = pick([-70, 1.7e12]);
  return Array.from({ length }, () => {
    time += pick([0, 0, 1, 1, 2, 3, 7, 45]);
    return { time, value: pick(values) };
  });
}

export const byTime = (rows) => rows.toSorted((first, second) => first.time - second.time);
export const samplesIn = (rows, nan) => nan === "skip" ? rows.filter(({ value }) => !Number.isNaN(value)) : rows;

/** `samples` are all so far, and the window is the last `count` of them. */
export function increaseOf(samples, count) {
  const rises = samples.map(({ value }, index) => {
    if (index === 0) return Number.isNaN(value) ? NaN : 0;
    const previous = samples[index - 1].value;
    return value < previous ? value : value - previous;
  });
  return exactTotal(rises.slice(samples.length - count));
}

/** The mean from `start` to `end` of the line that `samples`, which are all so far, hold. */
export function assertTimeMean(actual, samples, start, end) {
  const reaching = samples.slice(Math.max(0, samples.findLastIndex(({ time }) => time <= start)));
  if (reaching.length === 0 || reaching.some(({ value }) => Number.isNaN(value))) {
    return assertStrictEquals(actual, NaN);
  }
  const lengths = reaching.map(({ time }, index) => (reaching[index + 1]?.time ?? end) - Math.max(time, start));
  const span = lengths.reduce((sum, length) => sum + length);
  if (span === 0) return assert(actual === reaching.at(-1).value, `${actual} is not the newest sample`);
  const meanOf = (size) => exactTotal(reaching.map(({ value }, index) => size(value) * lengths[index])) / span;
  const expected = meanOf((value) => value);
  assert(Math.abs(actual - expected) <= 1e-12 * meanOf(Math.abs), `a time mean of ${actual} is not ${expected}`);
}

/** Checks every figure of the bucket from `start` up to `end`. `rows` are all of its key, in order of time. */
export function assertBucket(actual, rows, start, end, nan) {
  const samples = samplesIn(rows.filter(({ time }) => time < end), nan);
  const own = samples.filter(({ time }) => time >= start).map(({ value }) => value);
  const same = (name, expected) => assertStrictEquals(actual[name], expected, `the ${name} at ${start}`);
  same("count", own.filter((value) => !Number.isNaN(value)).length);
  if (own.some(Number.isNaN)) return Object.keys(FIGURES).slice(1).forEach((name) => same(name, NaN));
  same("sum", exactTotal(own));
  same("increase", increaseOf(samples, own.length));
  assertTimeMean(actual.timeMean, samples, start, end);
  const others = ["mean", "min", "max", "first", "last", "variance", "stdev", "median", "quantile"];
  if (own.length === 0) return others.forEach((name) => same(name, NaN));
  same("mean", exactTotal(own, own.length));
  same("min", extremes(own)[0]);
  same("max", extremes(own)[1]);
  same("first", own[0]);
  same("last", own.at(-1));
  same("median", quantileOf(own, 0.5));
  same("quantile", quantileOf(own, 0.9));
  assertVariance(actual.variance, own);
  assertVariance(actual.stdev ** 2, own);
}

/** The result of `resample` as one object for each bucket, as a `Resampler` gives them. */
export function bucketsIn({ times, keys, ...figures }) {
  return Array.from(times, (time, place) => ({
    time,
    ...keys && { key: keys[place] },
    ...Object.fromEntries(Object.entries(figures).map(([name, values]) => [name, values[place]])),
  }));
}
