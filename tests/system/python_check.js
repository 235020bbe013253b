import { assert, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { run } from "../../tools/shell.ts";
import { PYTHON, pythonPeers } from "../../tools/toolchain.ts";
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

const input = JSON.stringify({ clean, xs, ys, times, qs, lengths, widths });
const answers = JSON.parse(
  run([PYTHON, "tests/system/fixtures/reference.py"], { input, env: { PYTHONPATH: pythonPeers() } }),
);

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
    const { EMA, SMA, STDDEV, MAXINDEX } = answers.talib;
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
