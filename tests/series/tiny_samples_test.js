import { assertAlmostEquals, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { describeBackends, range } from "../support/setup.js";

describeBackends("Samples and times at the ends of float64", (backend) => {
  it("give a spread of 0, and not of -0, where the squares underflow", () => {
    const values = range(1, 600).map((row) => row * 1e-170);
    const times = range(1, 600);
    for (const xs of [values, values.with(300, NaN)]) {
      for (const window of [3, 200, { times, duration: 3 }]) {
        const options = { backend, nan: "skip" };
        assertStrictEquals(numring.rollingVariance(xs, window, options).at(-1), 0);
        assertStrictEquals(numring.rollingStdev(xs, window, options).at(-1), 0);
        assertStrictEquals(numring.rollingCovariance(xs, xs, window, options).at(-1), 0);
      }
    }
    const { spread } = numring.resample({ values }, { times, every: 1e3 }, { spread: ["values", "variance"] }, {
      backend,
    });
    assertStrictEquals(spread[0], 0);
    const buffer = new numring.RunningSummaryBuffer(600, { backend });
    buffer.extend(values);
    assertStrictEquals(buffer.variance(), 0);
  });

  it("give the same time mean for any duration that covers them", () => {
    for (const [size, step] of [[1e-20, 1], [1e-300, 1e-300], [1e300, 1e300], [1e300, 1e-310]]) {
      for (const duration of [3 * step, Math.max(1e18, 4 * step), Number.MAX_VALUE]) {
        const [values, times] = [[size, 3 * size, 0], [0, step, 2 * step]];
        const means = numring.rollingTimeMean(values, { times, duration }, { backend });
        assertAlmostEquals(means[2] / size, 2, 1e-15);
        const window = new numring.TimeWindow(duration, { clock: "manual", backend });
        window.extend(values, times);
        assertStrictEquals(window.timeMean(), means[2]);
      }
    }
  });

  it("count the rows of one time, where the duration is rounded away beside it", () => {
    for (const start of [1.7e18, 2 ** 60, -(2 ** 61)]) {
      const window = { times: range(0, 200).map((row) => start + 256 * Math.floor(row / 2)), duration: 50 };
      const countsWith = (options) => [...numring.rollingCount(range(0, 200), window, { ...options, backend })];
      assertEquals(countsWith({}), range(0, 200).map((row) => 1 + row % 2));
      assertEquals(countsWith({ center: true, closed: "neither" }), new Array(200).fill(2));
    }
  });
});
