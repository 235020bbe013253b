// Inputs that a release once got wrong, each with the right value.
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import * as numring from "../mod.ts";
import { SortedSamples } from "../src/windows/sorted_samples.ts";
import { quantileOf } from "./support/exact.js";
import { assertRefused } from "./support/model.js";
import { describeBackends, range, replacing } from "./support/setup.js";
import { noise, randomSource } from "./support/signals.js";
import { FOCUSES, trace } from "./support/windows.js";

describeBackends("Past faults", (backend) => {
  it("an empty block loses no samples, at this lap or a later one", () => {
    for (const name of ["RunningSummaryBuffer", "RunningMeanBuffer", "RunningMeanSqBuffer"]) {
      for (const [capacity, operationFocus] of [3, 32, 256].flatMap((size) => FOCUSES.map((focus) => [size, focus]))) {
        const buffer = new numring[name](capacity, { backend, operationFocus });
        for (const sample of range(1, 6 * capacity)) {
          if (sample === 3 * capacity) buffer.extend([]);
          buffer.append(sample);
          buffer.mean() + buffer.sumSquares();
          assertEquals([buffer.length, buffer.peek()], [
            Math.min(sample, capacity),
            Math.max(1, sample - capacity + 1),
          ]);
        }
      }
    }
  });

  it("a mean remembers nothing of the samples that clearNaN has moved", () => {
    const meanAfter = (options, before, after) => {
      const buffer = new numring.RunningMeanBuffer(5, { ...options, backend });
      buffer.mean();
      for (const sample of before) buffer.append(sample);
      buffer.mean();
      buffer.clearNaN();
      for (const sample of after) buffer.append(sample);
      return buffer.mean();
    };
    assertStrictEquals(meanAfter({ nan: "skip" }, [9, 1, NaN, 1], [NaN]), 11 / 3);
    assertStrictEquals(meanAfter({}, [Infinity, NaN, 0.1, 0.1], []), Infinity);
  });

  it("a clock that steps far back leaves the samples their ages", () => {
    let now = 1e7;
    const window = new numring.TimeWindow(60_000, { backend, clock: () => now });
    for (let count = 0; count < 60; count++) now += 1000, window.append(900);
    now -= 3_600_000;
    assertEquals([window.length, window.times().at(-1)], [60, now]);
    const restored = numring.TimeWindow.restore(window.snapshot(), { backend, clock: () => now });
    for (let count = 1; count <= 600; count++) {
      now += 1000;
      for (const each of [window, restored]) {
        each.append(10);
        assertEquals([each.length, each.quantile(0.99, { method: "higher" })], [60, count < 60 ? 900 : 10]);
      }
    }
  });

  it("a clock that steps back by up to a second is held", () => {
    let now = 5000;
    const window = new numring.TimeWindow(60_000, { backend, clock: () => now });
    for (now of [5000, 4000, 4999, 5001]) window.append(1);
    assertEquals([...window.times()], [5000, 5000, 5000, 5001]);
  });

  it("a series sees that its output overlaps its input, through any handle", () => {
    const length = 60_000, samples = noise(length);
    const calls = [
      (xs, options) => numring.rollingSum(xs, 50, options),
      (xs, options) => numring.rollingMax(xs, 50, { ...options, center: true }),
      (ys, options) => numring.rollingCovariance(samples, ys, 50, options),
      (xs, options) => numring.ewmMean(xs, 0.1, options),
    ];
    for (const [call, shift] of calls.flatMap((call) => [0, 1, -1, 20_000].map((shift) => [call, shift]))) {
      const shared = new SharedArrayBuffer(8 * 90_000), values = new Float64Array(shared, 8, length);
      values.set(samples);
      const out = new Float64Array(structuredClone(shared), 8 + 8 * shift, length);
      assertEquals(call(values, { backend, out }).slice(), call(samples, { backend }));
    }
    const out = new Float64Array(40_000), bytes = Buffer.from(out.buffer, 0, 40_000).fill(1);
    assertEquals(numring.rollingSum(bytes, 2, { backend, out }), new Float64Array(40_000).fill(2).with(0, NaN));
  });

  it("an exponential mean stays within the samples so far", () => {
    for (const [from, to] of [[0, 100], [100, 0.1], [-19.99, -0.07], [1e-300, 3e-300], [1e9 + 0.1, 1e9 + 0.3]]) {
      const step = [from, ...new Array(3000).fill(to)], gapped = step.map((x, index) => index % 7 === 3 ? NaN : x);
      for (const span of [1.1, 2, 3, 9, 20, 50]) {
        for (const [values, options] of [[step], [step, { adjust: true }], [gapped, { nan: "skip" }]]) {
          // A later sample must not widen the range of an earlier result.
          const means = numring.ewmMean([...values, 1e10, -1e10], { span }, { ...options, backend }).slice(0, -2);
          const live = trace(new numring.ExponentialMean({ span }, options), values, (mean) => mean.mean());
          const isOutside = (mean) => !(mean >= Math.min(from, to) && mean <= Math.max(from, to));
          assertEquals([...means, ...live].filter(isOutside), []);
        }
      }
    }
  });

  it("a method in place of a quantile's options is an error that shows the call", () => {
    for (
      const window of [new numring.RunningQuantileBuffer(5, { backend }), new numring.TimeWindow(1e9, { backend })]
    ) {
      window.extend([12, 15, 11, 240, 14]);
      const call = 'quantile(0.9, { method: "nearest-rank" })';
      assertRefused(() => window.quantile(0.9, "nearest-rank"), numring.DataTypeError, call);
      assertRefused(() => window.median("lower"), numring.DataTypeError, 'quantile(0.5, { method: "lower" })');
      for (const other of [true, 0.99, Math.max]) {
        assertRefused(() => window.quantile(0.9, other), numring.DataTypeError);
      }
      assertEquals([Array.from([0, 1], window.quantile, window), window.quantile(1, null)], [[11, 240], 240]);
      new Map([["p50", 0.5]]).forEach(window.quantile, window);
    }
  });

  it("a time that would be ignored is an error that names the clock", () => {
    const mean = new numring.ExponentialMean(0.5),
      state = () => mean.snapshot();
    [2, 4].forEach(mean.append, mean);
    [[7]].forEach(mean.extend, mean);
    for (const time of [0, 1.7e12, new Date(5)]) {
      assertRefused(() => mean.append(1, time), numring.ConfigurationError, "clock", state);
      assertRefused(() => mean.replaceLast(1, time), numring.ConfigurationError, "clock", state);
      assertRefused(() => mean.extend([1], [time]), numring.ConfigurationError, "clock", state);
    }
    assertStrictEquals(mean.mean(), 5);
    const window = new numring.TimeWindow(100, { clock: "manual", backend });
    window.append(1, 50);
    window.replaceLast(2, new Date(50));
    assertRefused(() => window.replaceLast(3, 60), numring.ValueRangeError, "keeps its time", () => window.snapshot());
  });

  it("no query of a scraper sorts the window, or builds its order", async () => {
    const random = randomSource(1),
      shapes = [random, () => Math.floor(1.02 * random()), () => Math.round(9 * random())];
    for (const shape of shapes) {
      const window = new numring.TimeWindow(60_000, { clock: "manual", backend }), { change } = SortedSamples.prototype;
      const { sort } = Float64Array.prototype;
      let time = 0, ordered = 0;
      const counting = (method, cost) =>
        function (...args) {
          ordered += cost(this);
          return method.apply(this, args);
        };
      await replacing(
        SortedSamples.prototype,
        "change",
        counting(change, () => 1),
        () =>
          replacing(Float64Array.prototype, "sort", counting(sort, ({ length }) => length), () => {
            for (let scrape = 0; scrape < 90; scrape++) {
              for (let count = 0; count < 1000; count++) window.append(shape(), time++);
              ordered = 0;
              for (const q of [0.5, 0.9, 0.99, 0.999]) window.quantile(q);
              assert(ordered < 6000, `${ordered} samples were put in order at scrape ${scrape}`);
            }
          }),
      );
      assertStrictEquals(window.median(), quantileOf(window.values(), 0.5));
    }
  });
});
