import { assert, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { askPython } from "../../tools/toolchain.ts";
import { roll } from "../support/series.js";
import { describeBackends, range } from "../support/setup.js";
import { noise } from "../support/signals.js";
import { trace } from "../support/windows.js";

// Prices in cents, which have ties, at a size that the other libraries' running totals can bear.
const clean = [...noise(3000)].map((step, index) => Math.round(100 * (10 + Math.sin(index / 50) + step)) / 100);
const xs = clean.map((price, index) => index % 211 === 7 || index % 401 > 396 ? null : price),
  ys = [...noise(3000, 1, 2)];
const times = range(0, 3000).map((index) => 10 * index + index % 7 + 900 * Math.floor(index / 700));
const qs = [0, 0.01, 0.1, 0.25, 0.3, 0.5, 0.7, 0.9, 0.99, 1], lengths = [1, 2, 5, 10, 100, 2000], widths = [4, 21, 300];

const tied = times.map((time) => time - time % 25), keys = range(0, 3000).map((index) => index * index % 7);

const question = { clean, xs, ys, times, tied, keys, qs, lengths, widths };
const answers = askPython("tests/system/fixtures/reference.py", question);

function assertSame(actual, expected, what) {
  assertStrictEquals(actual.length, expected.length);
  const at = expected.findIndex((value, index) =>
    value === null ? !Number.isNaN(actual[index]) : !(Math.abs(actual[index] - value) <= 1e-9)
  );
  assert(at < 0 && expected.some((value) => value !== null), `${what}: ${actual[at]} is not ${expected[at]}, at ${at}`);
}

describeBackends("Beside Python", (backend) => {
  function assertRolling(figures, window, options) {
    for (const [name, expected] of Object.entries(figures)) {
      assertSame(
        roll(`rolling${name}`, { xs, ys }, window, { backend, ddof: 0, q: 0.9, method: "higher", ...options }),
        expected,
        name,
      );
    }
  }

  it("every quantile method is numpy's", () => {
    for (const [key, expected] of Object.entries(answers.quantiles)) {
      const [method, length] = key.split(" "), samples = clean.slice(0, length);
      for (
        const window of [
          new numring.RunningQuantileBuffer(samples.length, { backend }),
          new numring.TimeWindow(1e9, { backend }),
        ]
      ) {
        window.extend(samples);
        assertSame(qs.map((q) => window.quantile(q, { method })), expected, key);
      }
      assertSame(
        qs.map((q) => numring.rollingQuantile(samples, samples.length, q, { method, backend }).at(-1)),
        expected,
        key,
      );
    }
  });

  it("the rolling functions are pandas', with gaps, centred and by age", () => {
    const skipping = { nan: "skip", minCount: 3 };
    for (const width of widths) {
      assertRolling(answers.pandas[`${width} False`], width, skipping);
      assertRolling(answers.pandas[`${width} True`], width, { ...skipping, center: true });
      if (width < 200) assertRolling(answers.whole[width], width, {});
    }
    assertRolling(answers.aged, { times, duration: 400 }, skipping);
  });

  it("every kind of window is pandas', and so are its groups, counts and shapes", () => {
    const skipping = { nan: "skip", minCount: 3 };
    for (const [key, figures] of Object.entries(answers.closed)) {
      const [closed, center, kind] = key.split(" ");
      assertRolling(figures, kind === "age" ? { times: tied, duration: 400 } : 20, {
        ...skipping,
        closed,
        center: center === "True",
      });
    }
    assertRolling(answers.shapes, 21, skipping);
    assertRolling({ Count: answers.counts }, 4, {});
    assertRolling(answers.grouped, 5, { by: keys });
  });

  it("windows by age are Polars', with every sample of the same time", () => {
    for (const [closed, figures] of Object.entries(answers.polars)) {
      for (const [name, expected] of Object.entries(figures)) {
        const window = { times: tied, duration: 400, sameTime: "all" };
        assertSame(numring[`rolling${name}`](clean, window, { backend, closed }), expected, `${name} ${closed}`);
      }
    }
  });

  it("the MAD, the shapes and the line are SciPy's", () => {
    for (const [name, expected] of Object.entries(answers.scipy)) {
      assertSame(roll(`rolling${name}`, { xs: clean, ys }, 21, { backend }).slice(20), expected, name);
    }
  });

  it("pandas' default ewm calls map exactly, and decay by time is pandas' and Polars'", () => {
    for (const [adjust, figures] of Object.entries(answers.defaults)) {
      for (const [name, expected] of Object.entries(figures)) {
        const options = { backend, adjust: adjust === "True", nan: "skip", ageGaps: true, minCount: 2 };
        if (!/Mean|Correlation/.test(name)) options.ddof = 1;
        assertSame(numring[`ewm${name}`](.../^Co/.test(name) ? [xs, ys] : [xs], { span: 20 }, options), expected, name);
      }
    }
    const { pandas, polars } = answers.timed, options = { backend, nan: "skip" };
    assertSame(numring.ewmMean(xs, { halfLife: 50, times }, { ...options, adjust: true }), pandas, "pandas");
    assertSame(numring.ewmMean(xs, { halfLife: 50, times: tied }, { ...options, by: keys }), polars, "Polars");
  });

  it("the rolling functions are Bottleneck's", () => {
    for (const width of widths) assertRolling(answers.bottleneck[width], width, { nan: "skip", minCount: 3 });
  });

  it("the exponential figures are pandas'", () => {
    for (const [name, decay] of [["alpha", 0.05], ["span", { span: 20 }], ["halflife", { halfLife: 7.5 }]]) {
      for (const adjust of [false, true]) {
        for (const [figure, expected] of Object.entries(answers.weighted[`${name} ${adjust ? "True" : "False"}`])) {
          const options = { adjust, nan: "skip" };
          assertSame(numring[`ewm${figure}`](xs, decay, { ...options, backend }), expected, figure);
          assertSame(
            trace(new numring.ExponentialMean(decay, options), xs, (mean) => mean[figure.toLowerCase()]()),
            expected,
            figure,
          );
        }
      }
    }
  });

  it("the indicators are TA-Lib's", () => {
    const { EMA, SMA, STDDEV, MAXINDEX, WMA, SLOPE } = answers.talib;
    assertSame(numring.rollingWeightedMean(clean, range(1, 21), { backend }), WMA, "WMA");
    assertSame(numring.rollingSlope(clean.keys(), clean, 20, { backend }), SLOPE, "LINEARREG_SLOPE");
    assertSame(numring.ewmMean(clean, { span: 20 }, { seed: 20, backend }), EMA, "EMA");
    assertSame(
      trace(new numring.ExponentialMean({ span: 20 }, { seed: 20 }), clean, (mean) => mean.mean()),
      EMA,
      "EMA",
    );
    assertSame(numring.rollingMean(clean, 20, { backend }), SMA, "SMA");
    assertSame(numring.rollingStdev(clean, 20, { ddof: 0, backend }), STDDEV, "STDDEV");
    assertSame(
      numring.rollingArgmax(clean.map((price, index) => index * 1e-7 + price), 20, { backend }).slice(19),
      MAXINDEX.slice(19),
      "MAXINDEX",
    );
  });
});
