import { assertAlmostEquals, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ConfigurationError, DataTypeError, ExponentialMean } from "../mod.ts";
import { assertRefused } from "./support/model.js";
import { noise } from "./support/signals.js";
import { trace } from "./support/windows.js";

const means = (alpha, samples, options) => trace(new ExponentialMean(alpha, options), samples, (mean) => mean.mean());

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

  it("refuses bad input and changes nothing", () => {
    for (const alpha of [-0.1, 1.1, NaN, "0.5", undefined]) {
      assertRefused(() => new ExponentialMean(alpha), ConfigurationError, "alpha");
    }
    const mean = new ExponentialMean(0.5);
    assertRefused(() => mean.extend([1, "2"]), DataTypeError, "number", () => mean.mean());
    assertRefused(() => mean.append(null), DataTypeError, "number", () => mean.mean());
  });
});
