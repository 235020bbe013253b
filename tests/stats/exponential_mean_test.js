import { assertAlmostEquals, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  ConfigurationError,
  DataTypeError,
  ewmMean,
  ewmVariance,
  ExponentialMean,
  ValueRangeError,
} from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { picker } from "../support/setup.js";
import { noise } from "../support/signals.js";
import { trace } from "../support/windows.js";

const means = (alpha, samples, options) => trace(new ExponentialMean(alpha, options), samples, (mean) => mean.mean());

/** The weight of each of `count` samples in the end. They add up to 1. */
function weightsOf(count, alpha, { seed = 1, adjust = false }) {
  const weights = Array.from({ length: count }, (_, index) => {
    if (adjust || index >= seed) return alpha * (1 - alpha) ** (count - 1 - index);
    return (1 - alpha) ** (count - seed) / seed;
  });
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

describe("ExponentialMean", () => {
  it("equals the weighted sum that defines it", () => {
    const samples = noise(200), mean = new ExponentialMean(0.1);
    mean.extend(samples);
    const terms = samples.map((sample, index) => sample * (index === 0 ? 1 : 0.1) * 0.9 ** (199 - index));
    assertAlmostEquals(mean.mean(), terms.reduce((sum, term) => sum + term), 1e-14);
    mean.clear();
    assertStrictEquals(mean.mean(), NaN);
    mean.append(4);
    assertStrictEquals(mean.mean(), 4);
  });

  it("skips a gap, or keeps it", () => {
    assertEquals(means(0.5, [0, 2, NaN, 5], { nan: "skip" }), [0, 1, 1, 3]);
    assertEquals(means(0.5, [NaN, 2], { nan: "skip" }), [NaN, 2]);
    assertEquals(means(0.5, [0, NaN, 5]), [0, NaN, NaN]);
  });

  it("handles the ends of alpha, and extreme samples", () => {
    assertEquals(means(0, [3, 9]), [3, 3]);
    assertEquals(means(1, [1e17, 1, Infinity, 2]), [1e17, 1, Infinity, 2]);
    assertEquals(means(0.5, [Infinity, 1]), [Infinity, Infinity]);
    assertEquals(means(0.5, [1e308, -1e308]), [1e308, 0]);
  });

  it("has the mean and variance of its weights, however it starts and at any offset", () => {
    const deviations = [...noise(300)].map((value) => Math.round(value * 1024) / 1024);
    for (const [decay, alpha] of [[0.1, 0.1], [{ span: 9 }, 0.2], [{ halfLife: 2 }, 1 - Math.SQRT1_2]]) {
      for (const options of [{}, { seed: 7 }, { adjust: true }]) {
        const weights = weightsOf(deviations.length, alpha, options);
        const average = (values) => values.reduce((sum, value, index) => sum + value * weights[index], 0);
        const centre = average(deviations), variance = average(deviations.map((value) => (value - centre) ** 2));
        for (const offset of [0, 1e12]) {
          const mean = new ExponentialMean(decay, options);
          mean.extend(deviations.map((value) => offset + value));
          assertAlmostEquals(mean.mean(), offset + centre, 1e-14 * (offset || 1));
          assertAlmostEquals(mean.variance(), variance, 1e-10 * variance);
          assertStrictEquals(mean.stdev(), Math.sqrt(mean.variance()));
        }
      }
    }
  });

  it("starts from a seed as TA-Lib does, and keeps a constant exactly", () => {
    assertEquals(means({ span: 4 }, [10, 14, 12, 20, 16], { seed: 4 }), [NaN, NaN, NaN, 14, 14.8]);
    assertEquals(means(0.5, [null, 1, undefined, 3], { seed: 2, nan: "skip" }), [NaN, NaN, NaN, 2]);
    for (const options of [{}, { seed: 3 }, { adjust: true }]) {
      const mean = new ExponentialMean(0.3, options);
      mean.extend(new Array(50).fill(0.1));
      assertEquals([mean.mean(), mean.variance()], [0.1, 0]);
    }
  });

  it("replaces its newest sample, also a gap, and also after a snapshot", () => {
    for (const options of [{ nan: "skip" }, { nan: "skip", seed: 3 }, { nan: "skip", adjust: true }]) {
      let revised = new ExponentialMean(0.3, options);
      const straight = new ExponentialMean(0.3, options);
      assertRefused(() => revised.replaceLast(1), ValueRangeError, "at least 1");
      for (const [first, last] of [[1e17, 1], [NaN, 4], [2, NaN], [Infinity, 3], [5, 8]]) {
        revised.extend([first]);
        revised = ExponentialMean.restore(revised.snapshot());
        revised.replaceLast(0);
        revised.replaceLast(last);
        straight.append(last);
        assertEquals([revised.mean(), revised.variance()], [straight.mean(), straight.variance()]);
      }
    }
  });

  it("has the bits of the series functions, whatever interrupts a steady stream", () => {
    const pick = picker(1), samples = [...noise(20), 0.5, 0.5, NaN];
    const badAfterOnePiece = [...noise(2 ** 16), "2"];
    const settings = [{}, { seed: 3 }, { minCount: 4 }, { adjust: true }, { ageGaps: true }, {
      ageGaps: true,
      seed: 2,
    }];
    for (
      const [alpha, options] of settings.flatMap((each) =>
        [0.2, 0.999].map((alpha) => [alpha, { ...each, nan: "skip" }])
      )
    ) {
      let mean = new ExponentialMean(alpha, options), list = [];
      const append = (sample) => (mean.append(sample), list.push(sample));
      const calls = [
        ...Array(12).fill(append),
        (sample) => (append(1), mean.replaceLast(sample), list.splice(-1, 1, sample)),
        () => (append(1), mean.replaceLast(NaN), list.splice(-1, 1, NaN)),
        () => assertThrows(() => mean.extend(badAfterOnePiece), DataTypeError),
        () => mean = ExponentialMean.restore(mean.snapshot()),
        () => (mean.clear(), list = []),
      ];
      for (let step = 0; step < 150; step++) {
        pick(calls)(pick(samples));
        const expected = [ewmMean(list, alpha, options), ewmVariance(list, alpha, { ...options, ddof: 1 })];
        assertEquals([mean.mean(), mean.variance({ ddof: 1 })], expected.map((figures) => figures.at(-1) ?? NaN));
      }
    }
  });

  it("refuses a bad decay or start", () => {
    const decays = [{}, { span: 0.5 }, { halfLife: 0 }, { span: 2, halfLife: 2 }, { com: 1 }, { span: "3" }, null];
    for (const decay of decays) assertRefused(() => new ExponentialMean(decay), ConfigurationError);
    for (const options of [{ seed: 0 }, { seed: 1.5 }, { adjust: 1 }, { seed: 2, adjust: true }]) {
      assertRefused(() => new ExponentialMean(0.5, options), ConfigurationError, Object.keys(options)[0]);
    }
  });

  it("refuses bad input and changes nothing", () => {
    for (const alpha of [-0.1, 1.1, NaN, "0.5", undefined]) {
      assertRefused(() => new ExponentialMean(alpha), ConfigurationError, "alpha");
    }
    const mean = new ExponentialMean(0.5);
    assertRefused(() => mean.extend([1, "2"]), DataTypeError, "number", () => mean.mean());
    assertRefused(() => mean.append(null), DataTypeError, "number", () => mean.mean());
  });
});
