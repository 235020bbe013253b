// Time-weighted means and increases, as series and live.
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as numring from "../../mod.ts";
import { assertTimeMean, increaseOf, samplesIn, someRows } from "../support/buckets.js";
import { assertSameBits } from "../support/guards.js";
import { describeBackends, picker, range } from "../support/setup.js";

const { ConfigurationError, rollingIncrease, rollingTimeMean, TimeWindow } = numring;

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

  it("follow a ramp that is long enough for the gauge to cut its queue", () => {
    const ramp = range(0, 3000);
    const means = rollingTimeMean(ramp, { times: ramp, duration: 4 }, { backend });
    assertEquals([...means.subarray(4)], ramp.slice(4).map((time) => time - 2.5));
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
