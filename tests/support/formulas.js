// Formulas that use every call of `f`, and rows that are hard on them. A browser loads this too.
import { randomSource } from "./signals.js";

const ODD_SAMPLES = [NaN, NaN, null, Infinity, -Infinity, 0, -0, 1e17, -1e200, 1e-300];

/** Prices at a large offset, with flat runs and ties, and one odd sample in about `1 / oddShare`. */
export function hardRows(length, seed, oddShare = 0.02) {
  const random = randomSource(seed);
  const sample = (usual) => random() < oddShare ? ODD_SAMPLES[Math.floor(random() * ODD_SAMPLES.length)] : usual;
  let cents = 1e9;
  return Array.from({ length }, (_, row) => {
    if (row % 200 < 170) cents += Math.round(8 * random() - 4);
    return { x: sample(cents / 100), y: sample(random() - 0.3) };
  });
}

const ONE_SERIES = "Count Sum Mean Rms Min Max Argmin Argmax Variance Stdev Skewness Kurtosis Median Mad Rank";
const PAIRS = "Covariance Correlation Slope Intercept";
const digest = (samples, index) => samples.reduce((sum, x, at) => sum + x * (at + 1), index);

/** A step that gives a list of every figure. `check` is called before each, and may throw. */
export function everyFigure(window, check = () => {}) {
  const options = { nan: "skip", minCount: 1 };
  const weights = Array.from({ length: window }, (_, place) => 1 + place % 3);
  const calls = [
    ...ONE_SERIES.split(" ").map((name) => (x, _, f) => f[`rolling${name}`](x, window, options)),
    ...PAIRS.split(" ").map((name) => (x, y, f) => f[`rolling${name}`](x, y, window, options)),
    (x, _, f) => f.rollingStdev(x, window),
    (x, _, f) => f.rollingQuantile(x, window, 0.9, { ...options, method: "higher" }),
    (x, _, f) => f.rollingWeightedMean(x, weights, options),
    (x, _, f) => f.rollingApply(x, window, digest, options),
    (x, _, f) => f.lag(x, window),
    (_, y, f) => f.carry(y, (previous) => finite(previous) ? previous / 2 + y : 1),
    (x, _, f) => f.ewmMean(tame(x), { span: 9 }, { nan: "skip", seed: 3 }),
    (x, _, f) => f.ewmVariance(tame(x), { halfLife: 4 }, { nan: "skip", adjust: true }),
    (x, _, f) => f.ewmStdev(tame(x), 0.1, { nan: "skip", ageGaps: true, ddof: 1 }),
    (x, y, f) => f.ewmCovariance(tame(x), tame(y), 0.2, { nan: "skip" }),
    (x, y, f) => f.ewmCorrelation(tame(x), tame(y), 0.2, { nan: "skip" }),
    (_x, _y, f) => f.index,
  ];
  return (row, f) =>
    calls.map((call, place) => {
      check(row, place);
      return call(row.x, row.y, f);
    });
}

const finite = (value) => Math.abs(value) < 1e100;
/** An exponential figure would never recover from an infinity, and its later rows would test nothing. */
const tame = (value) => finite(value) ? value : NaN;

/** The run whose results are stored in tests/snapshots/formula_v1/. Its snapshot is from after `savedAt` rows. */
export const STORED_RUN = { window: 70, rows: hardRows(260, 5), savedAt: 150 };

/** The index of the first result that differs from the stored ones, which are from the row `from` on, or -1. */
export function firstDifference(results, storedBytes, from) {
  const stored = new Float64Array(Uint8Array.from(storedBytes).buffer).subarray(from * results[0].length);
  const flat = results.flat();
  if (flat.length !== stored.length) return flat.length;
  return flat.findIndex((result, at) => !Object.is(result, stored[at]));
}

/** `hardRows` with a key, a time that may stand still or jump, and three conditions. */
export function scopedRows(length, seed, oddShare) {
  const random = randomSource(seed);
  let time = 1e6;
  return hardRows(length, seed, oddShare).map((row) => {
    time += random() < 0.01 ? 400 : Math.floor(3 * random());
    const key = random() < 0.7 ? "a" : random() < 0.5 ? 2 : null;
    return { ...row, time, key, isOn: random() < 0.7, isNew: random() < 0.02, isRare: random() < 0.2 };
  });
}

/** A step with every other kind of window and state, at three depths of scope. It gives a flat list of numbers. */
export function everyScope(duration, check = () => {}) {
  const options = { nan: "skip" };
  return (row, f) => {
    const { x, y, time } = row;
    const figuresOver = (window) => [
      ...ONE_SERIES.split(" ").map((name) => f[`rolling${name}`](window === Infinity ? tame(x) : x, window, options)),
      f.rollingCorrelation(tame(x), tame(y), window, options),
      f.rollingIncrease(tame(x), window, { ...options, tolerance: 0.02, wrap: 2e7 }),
    ];
    function calls(place) {
      const results = [
        ...figuresOver({ time, duration }),
        ...figuresOver(Infinity),
        f.rollingStdev(x, 70, options),
        f.rollingMedian(x, 5),
        f.rollingTimeMean(x, { time, duration }, options),
        f.rollingTimeMean(y, { time, duration }, { maxHold: 1.5, minCount: 2 }),
        f.ewmVariance(tame(x), { time, halfLife: duration }, options),
        f.hold(y),
        f.index,
      ];
      check(row, place);
      const state = f.carry({ runs: 0, side: "", isUp: false }, ({ runs, side }) => {
        const newSide = y > 0.2 ? "long" : "flat";
        return { runs: runs + (newSide !== side), side: newSide, isUp: y > f.lag(y) };
      });
      return [...results, state.runs, Number(state.isUp)];
    }
    const orGaps = (results) => results ?? [NaN];
    return [
      ...calls(0),
      ...orGaps(f.when(row.isOn, () => [
        ...calls(1),
        ...f.since(row.isNew, () => [...calls(2), ...orGaps(f.when(row.isRare, () => calls(3)))]),
      ])),
      ...f.since(row.isRare, () => calls(4)),
    ];
  };
}

/** The run whose results are stored in tests/snapshots/formula_v2/, each row's as a digest. */
export const SCOPED_RUN = { duration: 90, rows: scopedRows(400, 6), savedAt: 250 };

/** The same for tests/snapshots/formula_v3/. One key has text with microseconds for its times, and the others bigints. */
export const FINE_RUN = {
  duration: 9,
  rows: scopedRows(80, 7).map((row, index) => ({
    ...row,
    time: row.key === "a"
      ? new Date(row.time).toISOString().replace("Z", `${String(index).padStart(3, "0")}Z`)
      : 1_700_000_000_000_000_000n + BigInt(row.time),
  })),
  savedAt: 50,
};

/** Any change of a bit in any result changes it. */
export function digestOf(results) {
  const words = new Uint32Array(Float64Array.from(results, (result) => result === result ? result : 0.123).buffer);
  return words.reduce((digest, word) => (Math.imul(digest ^ word, 16777619) + 1) >>> 0, 1);
}
