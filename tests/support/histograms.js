// Samples for a histogram, and the check of its answers against a list of them.
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { assertMean, assertSum, extremes, quantileOf } from "./exact.js";
import { range } from "./setup.js";
import { gaussian } from "./signals.js";

export const QS = range(0, 201).map((step) => step / 200).concat(0.999, 0.001);
export const pick = (random, list) => list[Math.floor(random() * list.length)];
export const latencyOf = (random) => 20 * Math.exp(gaussian(random));

export const DATA = {
  latencies: latencyOf,
  "two far modes": (random) => (random() < 0.9 ? 1e-3 : 1e9) * (1 + random()),
  "signed values of every size": (random) => (random() - 0.5) * 10 ** (616 * random() - 308),
  "tiny values": (random) => pick(random, [1, -1]) * Math.ceil(2 ** (56 * random())) * 5e-324,
  "zeros and infinities": (random) => pick(random, [0, -0, 0, 1, -1, Infinity, -Infinity, Number.MAX_VALUE]),
  "the edges of buckets": (random) => 2 ** Math.floor(9 * random()) * pick(random, [1, 1 - 2 ** -53, 1.5, -1]),
};

/** Checks every query of a window or a view against a list of the samples that count. */
export function assertHolds(view, samples, relativeError = 0.01, qs = QS) {
  const [min, max] = extremes(samples), sorted = Float64Array.from(samples).sort();
  assertEquals([view.count, view.min(), view.max()], [samples.length, min, max]);
  assertSum(view.sum(), samples);
  assertMean(view.mean(), samples);
  view.quantiles(qs).forEach((actual, index) => {
    const exact = quantileOf(sorted, qs[index], "nearest-rank");
    if (!Number.isFinite(exact) || exact === 0) return assertStrictEquals(actual + 0, exact + 0);
    const isNear = Math.abs(actual - exact) / Math.abs(exact) <= relativeError;
    assert(isNear && actual >= min && actual <= max, `${actual} is not ${exact}, at ${qs[index]}`);
  });
  assertEquals([view.median(), view.quantile(0.9)], view.quantiles([0.5, 0.9]));
  for (const threshold of [0, -Infinity, Infinity, ...samples.slice(0, 4).filter((x) => x === x)]) {
    const share = view.shareAbove(threshold),
      reach = Number.isFinite(threshold) ? 2 * relativeError * Math.abs(threshold) : 0;
    const shareAbove = (limit) => samples.filter((x) => x > limit).length / samples.length;
    if (!(min === min && samples.length > 0)) assertStrictEquals(share, NaN);
    else {assert(
        share >= shareAbove(threshold + reach) && share <= shareAbove(threshold),
        `${share} above ${threshold}`,
      );}
    const [atMost] = view.countsAtMost([threshold]);
    const countAtMost = (limit) => samples.filter((x) => x <= limit).length;
    assert(atMost >= countAtMost(threshold) && atMost <= countAtMost(threshold + reach), `${atMost} to ${threshold}`);
  }
}
