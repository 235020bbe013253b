import { assert, assertAlmostEquals, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { inspect } from "node:util";
import { ConfigurationError, DataTypeError, HistogramWindow, ValueRangeError } from "../../mod.ts";
import { Step } from "../../src/stats/histogram/step.ts";
import { assertHolds, DATA, latencyOf, pick, QS } from "../support/histograms.js";
import { assertRefused } from "../support/model.js";
import { range, replacing, seedOf } from "../support/setup.js";
import { randomSource } from "../support/signals.js";

const MANUAL = { clock: "manual" };
/** Runs `test` with a function that counts how often an action reads the index of a step that `test` has opened. */
function withStepsWatched(test) {
  const { clear } = Step.prototype;
  let looks = 0;
  function watchAndClear() {
    let { index } = this;
    Object.defineProperty(this, "index", { get: () => (looks++, index), set: (value) => index = value });
    clear.call(this);
  }
  const countLooks = (action) => {
    looks = 0;
    action();
    return looks;
  };
  return replacing(Step.prototype, "clear", watchAndClear, () => test(countLooks));
}

describe("HistogramWindow", () => {
  for (const [name, draw] of Object.entries(DATA)) {
    it(`keeps its bound at every quantile of ${name}`, () => {
      for (const relativeError of [0.25, 0.1, 2 ** -6, 0.01, 0.0001]) {
        const random = randomSource(seedOf(name.length)),
          samples = range(0, relativeError < 0.01 ? 150 : 1500).map(() => draw(random));
        const window = new HistogramWindow(1000, { ...MANUAL, steps: 4, relativeError });
        samples.forEach((sample, index) => window.append(sample, index * 7 % 1000));
        assertHolds(window, samples, relativeError);
        assertHolds(HistogramWindow.restore(window.snapshot()), samples, relativeError, [0.1, 0.7]);
      }
    });
  }

  for (const [late, nan] of [["drop", "skip"], ["clamp", "propagate"]]) {
    it(`agrees with a list through late samples, idle spells, blocks and snapshots, under ${late} and ${nan}`, () => {
      const random = randomSource(seedOf(late.length)), stepOf = (time) => Math.floor(3 * time / 50);
      let window = new HistogramWindow(100, { ...MANUAL, steps: 6, late, nan }), list = [], now = -400, dropped = 0;
      window.advance(now);
      const note = (sample, time) => {
        now = Math.max(now, time);
        if (stepOf(time) > stepOf(now) - 6) list.push([sample, time]);
        else if (late === "clamp") list.push([sample, now]);
        else dropped++;
      };
      for (let round = 0; round < 600; round++) {
        const draws = range(0, pick(random, [0, 1, 1, 5])).map(() => random() < 0.02 ? NaN : latencyOf(random));
        const times = draws.map(() =>
          now + pick(random, [0, 0, 1, 1, 7, 17, -1, -60, -90, -120, random() < 0.1 ? 5000 : 0])
        );
        if (round % 2) window.extend(draws, times);
        else draws.forEach((sample, index) => window.append(sample, times[index]));
        draws.forEach((sample, index) => note(sample, times[index]));
        if (round % 7 === 0) window.advance(now += pick(random, [0, 3, 99, 100]));
        if (round % 50 === 0) window = HistogramWindow.restore(window.snapshot());
        list = list.filter(([, time]) => stepOf(time) > stepOf(now) - 6);
        const steps = pick(random, [1, 3, 6]), view = steps === 6 ? window : window.last(steps * 100 / 6);
        const samples = list.filter(([x, time]) => stepOf(time) > stepOf(now) - steps && (nan !== "skip" || x === x))
          .map(([x]) => x);
        assertHolds(view, samples, 0.01, [0, 0.3, 1]);
        assertHolds(view.toHistogram(), samples, 0.01, [0.3]);
        const covered = (3 * now - 50 * (stepOf(now) + 1 - steps)) / 3;
        assertAlmostEquals(view.rate(), 1000 * samples.length / Math.max(covered, 100 / 6), 1e-9);
        assertStrictEquals(window.dropped, dropped);
      }
      assertStrictEquals(dropped > 0, late === "drop");
    });
  }

  it("never takes a rate over less than one step", () => {
    const window = new HistogramWindow(3_600_000, MANUAL);
    window.append(1, 60_001);
    assertStrictEquals(window.last(60_000).rate(), 1 / 60);
  });

  it("gives its number of steps, which a snapshot keeps", () => {
    const windows = [new HistogramWindow(1000), new HistogramWindow(1000, { steps: 7 })];
    const restored = HistogramWindow.restore(windows[1].snapshot());
    assertEquals([...windows, restored].map(({ steps }) => steps), [60, 7, 7]);
  });

  it("lets a step go exactly at its edge, and its views are live", () => {
    const window = new HistogramWindow(60_000, MANUAL), second = window.last(1000);
    window.extend([1, 2, 4], [0, 999.9, 1000]);
    assertEquals([window.sum(), second.sum(), second.rate(), second.duration], [7, 4, 1, 1000]);
    window.advance(59_999.9);
    assertEquals([window.sum(), second.count], [7, 0]);
    window.advance(new Date(60_000));
    assertEquals([window.sum(), window.rate(), Object.isFrozen(second), second.append], [4, 1 / 59, true, undefined]);
    window.clear();
    assertEquals([window.rate(), window.min(), window.sum(), window.median(), window.quantiles([])], [
      NaN,
      undefined,
      0,
      NaN,
      [],
    ]);
    window.append(3, -5);
    assertEquals([inspect(window), inspect(second)].map((text) => text.split(" {")[0]), [
      "HistogramWindow<60000 ms>",
      "HistogramView<1000 ms>",
    ]);
  });

  it("holds a clock that steps back a little, and goes on ageing after a long step", () => {
    let now = 1e12;
    const window = new HistogramWindow(60_000, { clock: () => now });
    for (let second = 0; second < 60; second++) now += 1000, window.append(900);
    now -= 900;
    window.extend([900]);
    assertEquals([window.count, window.last(1000).count], [61, 2]);
    now -= 3_600_000 - 900;
    assertStrictEquals(window.count, 61);
    for (let second = 0; second < 30; second++) now += 1000, window.append(10);
    assertEquals([window.count, window.max()], [61, 900]);
    for (let second = 0; second < 570; second++) now += 1000, window.append(10);
    assertEquals([window.count, window.quantile(0.99)], [60, 10]);
    assertStrictEquals(HistogramWindow.restore(window.snapshot(), { clock: () => now + 50_000 }).count, 10);
  });

  it("merges parts, in any order, into the very window that all their samples would make", () => {
    const random = randomSource(4), create = () => new HistogramWindow(600, { ...MANUAL, steps: 12, nan: "skip" });
    for (const draw of Object.values(DATA)) {
      const whole = create(), parts = range(0, 4).map(create);
      for (let time = 0; time < 1500; time++) {
        const sample = random() < 0.01 ? null : draw(random);
        for (const window of [whole, parts[Math.floor(random() * (4 - time / 450))]]) window.append(sample, time);
      }
      const saved = parts.map((part) => part.snapshot());
      for (const order of [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]]) {
        const merged = create();
        for (const index of order) merged.merge(index % 2 ? parts[index] : HistogramWindow.restore(saved[index]));
        assertEquals(merged.snapshot(), whole.snapshot());
        assertEquals([merged.sum(), merged.quantiles(QS)], [whole.sum(), whole.quantiles(QS)]);
      }
      assertEquals(parts.map((part) => part.snapshot()), saved);
    }
  });

  it("never counts a sample that equals the threshold as above it", () => {
    for (const sign of [1, -1]) {
      const window = new HistogramWindow(1000);
      window.extend([50, 100, 100, 100, 250, 250, 500].map((sample) => sign * sample));
      assertStrictEquals(window.shareAbove(sign * 100), sign > 0 ? 3 / 7 : 1 / 7);
    }
  });

  // Counting the looks at a step's index shows the cost, with no clock.
  it("looks at few steps to open one, and at each a few times to merge", () =>
    withStepsWatched((countLooks) => {
      const steps = 2000;
      const filled = (first) => {
        const window = new HistogramWindow(steps, { ...MANUAL, steps });
        for (let time = first; time < steps; time += 2) window.append(1, time);
        return window;
      };
      const [even, odd] = [filled(0), filled(1)];
      assert(countLooks(() => even.merge(odd)) < 20 * steps);
      assert(countLooks(() => even.append(1, steps)) < 20);
      assertStrictEquals(even.count, steps);
    }));

  it("makes no steps of its own for a short block", async () => {
    const windows = [{ clock: () => 0 }, MANUAL].map((clock) => new HistogramWindow(1000, clock));
    await replacing(Step.prototype, "merge", () => assert(false, "it has merged a draft"), () => {
      windows[0].extend([1, 2, 3]);
      windows[1].extend([1, 2, 3], [0, 500, 999]);
    });
    assertEquals(windows.map((window) => window.sum()), [6, 6]);
  });

  it("counts exactly beyond 2^32", () => {
    const window = new HistogramWindow(1000, MANUAL);
    window.extend([0.1, 0.1, 50], [0, 0, 0]);
    for (let doublings = 0; doublings < 40; doublings++) window.merge(window);
    window.append(50, 0);
    for (const each of [window, HistogramWindow.restore(window.snapshot())]) {
      assertEquals([each.count, each.shareAbove(1)], [3 * 2 ** 40 + 1, (2 ** 40 + 1) / (3 * 2 ** 40 + 1)]);
      assertAlmostEquals(each.quantile(0.66), 0.1, 0.001);
    }
    const brimming = new HistogramWindow(1000, MANUAL);
    for (let bits = 0; bits < 32; bits++) brimming.merge(brimming), brimming.append(7, 0);
    brimming.append(7, 0);
    assertEquals([brimming.count, brimming.shareAbove(6), brimming.mean()], [2 ** 32, 1, 7]);
  });

  it("saves five minutes of 6 million latencies in 150 kB", () => {
    const random = randomSource(1), block = new Float64Array(100_000).map(() => latencyOf(random));
    let now = 0;
    const window = new HistogramWindow(300_000, { clock: () => now });
    for (let step = 0; step < 60; step++) now = 5000 * step, window.extend(block);
    assert(window.count === 6e6 && window.snapshot().length < 150_000);
  });

  it("refuses bad input, names it, and changes nothing", () => {
    const window = new HistogramWindow(60, MANUAL), long = new Array(70_000).fill(100);
    window.append(1, 100);
    const other = (duration, options) => () => window.merge(new HistogramWindow(duration, options));
    const created = (options) => [() => new HistogramWindow(60, options), ConfigurationError, Object.keys(options)[0]];
    for (
      const [call, Class, part] of [
        [other(61), ConfigurationError, "duration must be 60"],
        [other(60, { steps: 30 }), ConfigurationError, "steps must be 60"],
        [other(60, { relativeError: 0.011 }), ConfigurationError, "relativeError must be 0.01"],
        ...[null, window.last(1), window.snapshot()].map((
          bad,
        ) => [() => window.merge(bad), DataTypeError, "HistogramWindow"]),
        [() => window.append(1, 40), ValueRangeError, "late"],
        [() => window.append(1, 1e300), ValueRangeError, "2^53"],
        [() => window.append("1", 101), DataTypeError, "number"],
        [() => window.append(1), ConfigurationError, "clock"],
        [() => window.extend(long, long.with(69_999, 40)), ValueRangeError, "times[69999]"],
        [() => window.extend(long.with(69_999, "1"), long), DataTypeError, "number"],
        [() => window.extend([1, 2], [500]), ValueRangeError, "one time for each"],
        [() => window.advance(99), ValueRangeError, "at least the newest"],
        ...[0, 1.5, 61, NaN].map((bad) => [() => window.last(bad), ValueRangeError, "whole number of steps of 1"]),
        [() => window.quantile(1.5), ValueRangeError, "q must"],
        [() => window.quantile(0.5, "lower"), ConfigurationError, "method"],
        [() => window.quantiles([0.5, -1]), ValueRangeError, "qs[1]"],
        [() => window.quantiles(0.5), DataTypeError, "qs must"],
        [() => window.shareAbove(NaN), ValueRangeError, "threshold"],
        [() => new HistogramWindow(0), ConfigurationError, "duration"],
        ...[{ steps: 1 }, { steps: 2.5 }, { relativeError: 0.3 }, { relativeError: 0 }, { maxSamples: 1 }].map(created),
      ]
    ) assertRefused(call, Class, part, () => window.snapshot());
  });
});
