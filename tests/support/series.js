import { assert, assertStrictEquals } from "@std/assert";
import * as numring from "../../mod.ts";
import {
  assertCorrelation,
  assertCovariance,
  assertMean,
  assertSum,
  assertTotal,
  assertVariance,
  extremes,
  quantileOf,
} from "./exact.js";

const extreme = (which) => (actual, { xs }) => assertStrictEquals(actual, extremes(xs)[which]);
const place = (which) => (actual, { xs, indexes }) => {
  const wanted = extremes(xs)[which];
  assertStrictEquals(actual, indexes[xs.findIndex((x) => Object.is(x, wanted))]);
};

/** For each rolling function, a check of one result against the samples of its window that count. */
export const CHECKS = {
  rollingSum: (actual, { xs }) => assertSum(actual, xs),
  rollingMean: (actual, { xs }) => assertMean(actual, xs),
  rollingRms(actual, { xs }) {
    assertTotal(actual * actual, xs, { power: 2, divisor: xs.length });
    if (xs.every((x) => x === xs[0])) assertStrictEquals(actual, Math.abs(xs[0]));
  },
  rollingMin: extreme(0),
  rollingMax: extreme(1),
  rollingArgmin: place(0),
  rollingArgmax: place(1),
  rollingVariance: (actual, { xs }, { ddof }) => assertVariance(actual, xs, ddof),
  rollingStdev: (actual, { xs }, { ddof }) => assertVariance(actual * actual, xs, ddof),
  rollingCovariance: (actual, { xs, ys }, { ddof }) => assertCovariance(actual, xs, ys, ddof),
  rollingCorrelation: (actual, { xs, ys }) => assertCorrelation(actual, xs, ys),
  rollingMedian: (actual, { xs }) => assertStrictEquals(actual, quantileOf(xs, 0.5)),
  rollingQuantile: (actual, { xs }, { q, method }) => assertStrictEquals(actual, quantileOf(xs, q, method)),
  rollingRank(actual, { xs, own }) {
    const rank = (xs.filter((x) => x < own).length + xs.filter((x) => x <= own).length + 1) / 2;
    assertStrictEquals(actual, own === own ? rank : NaN);
  },
};

export const NAMES = Object.keys(CHECKS);
const takesPairs = (name) => /Covariance|Correlation/.test(name);

/** Calls any rolling function, passing it only what it takes. */
export function roll(name, { xs, ys }, window, { q = 0.5, method, ddof, center, ...options } = {}) {
  if (name === "rollingQuantile") return numring[name](xs, window, q, { ...options, center, method });
  if (name !== "rollingRank") options.center = center;
  if (/ariance|Stdev/.test(name)) options.ddof = ddof;
  return takesPairs(name) ? numring[name](xs, ys, window, options) : numring[name](xs, window, options);
}

/** Checks the results at `positions` by the definitions, in exact arithmetic. */
export function assertRolled(name, results, { xs, ys }, window, options, positions = results.keys()) {
  const { nan, minCount } = options, center = options.center && name !== "rollingRank";
  assertStrictEquals(results.length, xs.length);
  for (const position of positions) {
    let start = position - (center ? Math.floor(window / 2) : window - 1), end = start + window;
    if (window.times !== undefined) {
      end = position + 1;
      for (start = position; window.times[start - 1] > window.times[position] - window.duration;) start--;
    }
    const all = Array.from(
      { length: Math.min(end, xs.length) - Math.max(start, 0) },
      (_, at) => Math.max(start, 0) + at,
    );
    const indexes = all.filter((index) => !Number.isNaN(xs[index]) && !(takesPairs(name) && Number.isNaN(ys[index])));
    const isShort = minCount === undefined
      ? all.length < end - start || indexes.length === 0
      : indexes.length < minCount;
    const [left, right] = [xs, ys].map((side) => indexes.map((index) => side?.[index]));
    try {
      if (isShort || (nan !== "skip" && indexes.length < all.length)) {
        assert(Number.isNaN(results[position]), "not NaN");
      } else {CHECKS[name](results[position], { xs: left, ys: right, indexes, own: xs[position] }, {
          q: 0.5,
          ...options,
        });}
    } catch (cause) {
      throw new Error(
        `${name} gave ${results[position]} at ${position}, for a window of ${all.length}: ${cause.message}`,
        { cause },
      );
    }
  }
}
