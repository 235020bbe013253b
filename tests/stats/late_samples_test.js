import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { byTime } from "../support/buckets.js";
import { assertVariance, exactTotal, quantileOf } from "../support/exact.js";
import { describeBackends, picker, range } from "../support/setup.js";

const { ConfigurationError, HistogramWindow, TimeWindow } = numring;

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

  it("gives a counter and a gauge the samples that were too old to be held", () => {
    for (const isBlock of [false, true]) {
      const window = new TimeWindow(10, { clock: "manual", late: "insert", nan: "skip", backend });
      const [values, times] = [[0, 110, 100, NaN, 50], [0, 20, 9, 10, 5]];
      if (isBlock) window.extend(values, times);
      else values.forEach((value, row) => window.append(value, times[row]));
      assertEquals([window.increase(), window.timeMean(), window.dropped], [10, 100, 3]);
    }
  });

  it("ends up the same from a block as from its samples in turn", () => {
    for (let seed = 1; seed <= 200; seed++) {
      const pick = picker(seed);
      const options = { clock: "manual", late: "insert", maxSamples: pick([3, 12, 1e6]), onWarning() {}, backend };
      const duration = pick([5, 40]);
      const [whole, single] = [new TimeWindow(duration, options), new TimeWindow(duration, options)];
      for (let start = 0; start < 90; start += 30) {
        const times = range(0, pick([2, 30])).map((row) => start + row + pick(range(-20, 20)));
        const values = times.map(() => pick(range(0, 99)));
        whole.extend(values, times);
        values.forEach((value, row) => single.append(value, times[row]));
        assertEquals(whole.snapshot(), single.snapshot());
      }
    }
  });

  it("keeps the samples of the present time, however large that is beside the duration", () => {
    for (const late of ["error", "insert"]) {
      const window = new TimeWindow(100, { clock: "manual", late, backend });
      window.append(1, 1.7e18);
      assertEquals(TimeWindow.restore(window.snapshot(), { backend }).length, 1);
      window.extend([2], [1.7e18]);
      window.advance(1.7e18);
      window.merge(window);
      assertEquals([...window.values()], [1, 2, 1, 2]);
      window.append(3, 1.7e18 + 256);
      assertEquals([...window.values()], [3]);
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
