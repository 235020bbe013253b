// Time-weighted means, increases, rows in any order, and samples that arrive late.
import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as numring from "../mod.ts";
import { assertTimeMean, byTime, increaseOf, samplesIn, someRows } from "./support/buckets.js";
import { assertVariance, exactTotal, quantileOf } from "./support/exact.js";
import { assertSameBits } from "./support/guards.js";
import { describeBackends, picker, range } from "./support/setup.js";
import { noise } from "./support/signals.js";

const { ConfigurationError, HistogramWindow, rollingIncrease, rollingSum, rollingTimeMean, TimeWindow } = numring;

describeBackends("Gauges and counters", (backend) => {
  it("give the known answers", () => {
    const window = { times: [0, 50, 55, 60], duration: 60 };
    assertStrictEquals(rollingTimeMean([20, 80, 20, 20], window, { backend })[3], 25);
    assertStrictEquals(rollingIncrease([100, 130, 10, 45], 4, { backend })[3], 75);
    assertStrictEquals(rollingTimeMean([0.1, 0.1, 0.1, 9], { ...window, duration: 57 }, { backend })[3], 0.1);
    assertStrictEquals(rollingTimeMean([2 ** 1023, 0, 0, 0], window, { backend })[3], 2 ** 1023 * (50 / 60));
    assertEquals([...rollingTimeMean([1, 2, 3, 4], window, { minCount: 3, backend })].map(Number.isNaN), [
      true,
      true,
      false,
      false,
    ]);
    const exact = { times: window.times.map((time) => 2n ** 62n + BigInt(time)), duration: 60n };
    assertStrictEquals(rollingTimeMean([20, 80, 20, 20], exact, { backend })[3], 25);
    assertThrows(() => rollingTimeMean([1], 3), ConfigurationError, "the window must be { times, duration }");
    assertThrows(() => rollingTimeMean([1], { times: [0], duration: 1 }, { center: true }), ConfigurationError);
  });

  it("follow their definitions as series, in groups, in place and live", () => {
    for (let seed = 1; seed <= 30; seed++) {
      const pick = picker(seed);
      const [duration, nan] = [pick([1, 10, 60]), pick([undefined, "skip"])];
      const rows = someRows(pick, seed === 1 ? 2600 : 90).map((row) => ({ ...row, key: seed % 2 || pick([1, 2]) }));
      const values = Float64Array.from(rows, ({ value }) => value);
      const window = { times: rows.map(({ time }) => time), duration };
      const options = { nan, backend, by: seed % 2 ? undefined : rows.map(({ key }) => key) };
      const means = rollingTimeMean(values, window, options);
      const increases = rollingIncrease(values, window, { ...options, minCount: 0 });
      for (const compute of [rollingTimeMean, rollingIncrease]) {
        const own = values.slice();
        assertSameBits(compute(own, window, { ...options, out: own }), compute(values, window, options), "in place");
      }
      const lives = { 1: undefined, 2: undefined };
      rows.forEach(({ time, value, key }, row) => {
        const live = lives[key] ?? new TimeWindow(duration, { clock: "manual", nan, backend });
        live.append(value, time);
        lives[key] = row % 5 === 0 ? TimeWindow.restore(live.snapshot(), { backend }) : live;
        if (row > 90 && row % 50 > 0) return;
        const samples = samplesIn(rows.slice(0, row + 1).filter((other) => other.key === key), nan);
        const increase = increaseOf(samples, samples.filter((sample) => sample.time > time - duration).length);
        for (const mean of [means[row], lives[key].timeMean()]) assertTimeMean(mean, samples, time - duration, time);
        assertEquals([increases[row], lives[key].increase()], [increase, increase]);
      });
    }
  });

  it("have the sample before the window from a snapshot of version 3, and none from version 1", () => {
    const stored = (version) =>
      TimeWindow.restore(readFileSync(`tests/snapshots/v${version}/TimeWindow.bin`), { backend });
    // 5 has left, and 1 and 3 came at 50 and 120. The window is from 20 to 120.
    assertEquals([stored(3).timeMean(), stored(3).increase()], [(5 * 30 + 70) / 100, 3]);
    assertEquals([stored(1).timeMean(), stored(1).increase()], [1, 2]);
  });

  it("know the sample before those that maxSamples keeps of a block", () => {
    const window = new TimeWindow(10, { clock: () => 0, maxSamples: 2, onWarning() {}, backend });
    window.extend([1, 2, 4, 8]);
    assertEquals([window.increase(), window.dropped], [6, 2]);
  });

  it("hold the last sample in a window that has gone quiet, or was merged", () => {
    const create = () => new TimeWindow(10, { clock: "manual", backend });
    const [quiet, later] = [create(), create()];
    quiet.extend([3, 8], [0, 1]);
    later.append(10, 100);
    later.advance(105);
    later.merge(quiet);
    quiet.advance(50);
    assertEquals([quiet.length, quiet.timeMean(), quiet.increase()], [0, 8, 0]);
    assertEquals([later.timeMean(), later.increase()], [9, 2]);
    quiet.clear();
    assertStrictEquals(quiet.timeMean(), NaN);
  });
});

describeBackends("Rows that are not sorted", (backend) => {
  it("give the known answer, and are refused by default", () => {
    const window = { times: [20, 0, 10], duration: 15 };
    assertEquals([...rollingSum([4, 1, 2], { ...window, sorted: false }, { backend })], [6, 1, 3]);
    assertEquals([...numring.rollingArgmax([1, 4, 2], { ...window, sorted: false }, { backend })], [2, 1, 1]);
    assertThrows(() => rollingSum([4, 1, 2], window), numring.ValueRangeError, "times[1] must be at least 20");
    const wild = { times: [2, 1, Infinity, 0], duration: 1, sorted: false };
    assertThrows(() => rollingSum([1, 2, 3, 4], wild), numring.ValueRangeError, "times[2] must be a finite");
  });

  it("give what the sorted rows do, for every kind of time", () => {
    const values = noise(700);
    const steps = Array.from(noise(700, 150, 2), Math.round);
    const kinds = [
      steps,
      Float32Array.from(steps, (step) => step / 4),
      steps.map((step) => new Date(1.7e12 + step)),
      BigInt64Array.from(steps, (step) => BigInt(step) * 2n ** 30n),
      BigUint64Array.from(steps, (step) => 2n ** 63n + BigInt(step)),
      steps.map((step) => 2n ** 70n + BigInt(step)),
    ];
    const order = range(0, 700).sort((first, second) => steps[first] - steps[second]);
    const inOrder = (list) => list && order.map((row) => list[row]);
    for (const times of kinds) {
      for (const by of [undefined, range(0, 700).map((row) => row % 3)]) {
        for (const name of ["rollingMedian", "rollingIncrease", "rollingTimeMean", "ewmMean"]) {
          const span = name === "ewmMean" ? { halfLife: 9 } : { duration: 9 };
          const actual = numring[name](values, { ...span, times, sorted: false }, { by, backend });
          const expected = numring[name](inOrder(values), { ...span, times: inOrder(times) }, {
            by: inOrder(by),
            backend,
          });
          assertSameBits(inOrder(actual), expected, name);
        }
      }
    }
  });
});

describeBackends("A TimeWindow that inserts late samples", (backend) => {
  it("holds what a sorted list does", () => {
    for (let seed = 1; seed <= 24; seed++) {
      const pick = picker(seed);
      const [duration, maxSamples] = [pick([20, 400, 3000]), pick([7, 1e6, 1e6])];
      const isManual = pick([false, true]);
      let now = 0;
      const clock = isManual ? "manual" : () => now;
      let window = new TimeWindow(duration, { clock, late: "insert", maxSamples, onWarning() {}, backend });
      let held = [];
      let dropped = 0;
      window.append(0, 0);
      held.push({ value: 0, time: 0 });
      for (let turn = 0; turn < 250; turn++) {
        if (!isManual) now += pick([0, 1, 5]);
        const rows = range(0, pick([1, 1, 4])).map(() => ({
          value: pick(range(0, 99)) / 10,
          time: now + pick([3, 3, 0, -1, -6, -30, -350]),
        }));
        if (rows.length === 1) window.append(rows[0].value, rows[0].time);
        else window.extend(rows.map(({ value }) => value), rows.map(({ time }) => time));
        for (const { value, time } of rows) {
          if (isManual) now = Math.max(now, time);
          if (time <= now - duration) dropped++;
          held = byTime([...held, { value, time: Math.min(time, now) }]).filter((row) => row.time > now - duration);
          if (held.length > maxSamples) dropped += held.splice(0, 1).length;
        }
        if (turn % 60 === 59) window = TimeWindow.restore(window.snapshot(), { clock, onWarning() {}, backend });
        const values = held.map(({ value }) => value);
        assertEquals([[...window.values()], window.dropped], [values, dropped]);
        if (turn % 3 > 0 || values.length === 0) continue;
        assertEquals([...window.times()], held.map(({ time }) => time));
        assertEquals([window.sum(), window.max(), window.median()], [
          exactTotal(values),
          Math.max(...values),
          quantileOf(values, 0.5),
        ]);
        assertVariance(window.variance(), values);
      }
    }
  });

  it("changes nothing for a block that fails", () => {
    const onWarning = () => assert(false, "too many");
    const window = new TimeWindow(100, { clock: "manual", late: "insert", maxSamples: 3, onWarning, backend });
    window.extend([1, 2], [10, 20]);
    const before = window.snapshot();
    assertThrows(() => window.extend([3, 4], [15, 30]), Error, "too many");
    assertThrows(() => window.extend([3, 4], [15, NaN]), numring.ValueRangeError, "times[1]");
    assertEquals(window.snapshot(), before);
  });
});

describe("A window with a function clock that inserts", () => {
  for (const Class of [TimeWindow, HistogramWindow]) {
    it(`${Class.name} is not emptied by one wrong timestamp, and ages while it is quiet`, () => {
      let now = 1e6;
      const window = new Class(60_000, { clock: () => now, late: "insert" });
      window.append(1, now + 3e10);
      for (let sample = 0; sample < 50; sample++) window.append(1, new Date(now - 26_000));
      window.extend(new Array(51).fill(1), range(0, 51).map((place) => place === 50 ? 0 : now - 26_000));
      assertEquals([window.count, window.dropped], [101, 1]);
      now += 40_000;
      window.append(1);
      assertStrictEquals(Class.restore(window.snapshot(), { clock: () => now }).count, 2);
      assertThrows(() => new Class(60_000).append(1, now), ConfigurationError, "a time can only be given");
    });
  }

  it("is not an option of ExponentialMean, which keeps no samples", () => {
    const options = { clock: "manual", late: "insert" };
    assertThrows(() => new numring.ExponentialMean({ halfLife: 1 }, options), ConfigurationError, "late must be");
  });
});
