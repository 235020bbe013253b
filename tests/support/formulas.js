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
