import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { inspect } from "node:util";
import * as fc from "fast-check";
import { ConfigurationError, DataSizeWarning, DataTypeError, TimeWindow, ValueRangeError } from "../../mod.ts";
import { ownerNamed } from "../../src/common/checks/arguments.ts";
import { ELEMENT_TYPES } from "../../src/common/dtypes.ts";
import { createRing } from "../../src/ring/sample_buffer.ts";
import { TimedQueue } from "../../src/windows/timed_queue.ts";
import { assertMean, assertSum, assertVariance, extremes, METHODS, quantileOf } from "../support/exact.js";
import { anyCalls, assertCovered, assertRefused, NOTHING, revived } from "../support/model.js";
import { describeBackends, forAll, range, replacing } from "../support/setup.js";
import { anyBlock } from "../support/windows.js";

const DURATION = 1000;

/** A TimeWindow beside a plain array of [value, time]. Under a function clock it sets the clock for each call. */
class Subject {
  model = [];
  now = -Infinity;
  reading = 0;
  highestReading = -Infinity;
  dropped = 0;

  constructor(isManual, options) {
    this.extras = { clock: isManual ? "manual" : () => this.reading, onWarning() {} };
    this.window = new TimeWindow(DURATION, { ...options, ...this.extras });
    Object.assign(this, options, { isManual });
  }

  /** Moves the clock by `step`, which may be back, and gives the time to pass. */
  tick(step) {
    this.reading += step;
    return this.isManual ? this.reading : undefined;
  }

  age() {
    const stepBack = this.highestReading - this.reading;
    if (!this.isManual && stepBack > 1000) {
      for (const sample of this.model) sample[1] -= stepBack;
      this.now -= stepBack;
      this.highestReading = this.reading;
    }
    this.highestReading = Math.max(this.highestReading, this.reading);
    this.now = Math.max(this.now, this.reading);
    while (this.model[0]?.[1] <= this.now - DURATION) this.model.shift();
  }

  add(value) {
    if (this.isManual && this.late === "drop" && this.reading < this.now) return this.dropped++;
    this.age();
    if (this.model.push([value, this.now]) > this.maxSamples) this.model.shift(), this.dropped++;
  }

  check(asksQuantiles) {
    if (!this.isManual) this.age();
    const { window, model } = this, values = model.map(([value]) => value);
    const counted = values.filter((value) => this.nan !== "skip" || value === value), summary = window.summary();
    assertEquals([[...window.values()], [...window.times()]], [values, model.map(([, time]) => time)]);
    assertEquals([window.length, window.count, window.rate(), window.dropped], [
      values.length,
      counted.length,
      counted.length,
      this.dropped,
    ]);
    assertSum(window.sum(), counted);
    assertMean(window.mean(), counted);
    assertVariance(window.variance(), counted);
    assertEquals([window.min(), window.max()], extremes(counted));
    assertEquals([summary.window, summary.mean, summary.stdev], [window.duration, window.mean(), window.stdev()]);
    if (!asksQuantiles) return;
    assertStrictEquals(window.median(), quantileOf(counted, 0.5));
    for (const method of METHODS) {
      assertStrictEquals(window.quantile(0.9, { method }), quantileOf(counted, 0.9, method));
    }
  }
}

/** Equal times, steady streams, idle spells, and steps back. */
const STEP = fc.constantFrom(0, 0, 0.5, 1, 3, 30, 999, 1000, 5000, -2, -1001);
/** How far ahead the clock of another window is. */
const SKEW = fc.constantFrom(0, 500, -500, 1500, -1500, 5000);
const BURST = fc.tuple(anyBlock("float64"), STEP, fc.constantFrom("length", "mean", "median"));

const ARMS = {
  append: [BURST, (subject, [values, step, query]) => {
    for (const value of values) {
      subject.window.append(value, subject.tick(step));
      subject.add(value);
      subject.window[query].call?.(subject.window);
    }
  }],
  extend: [BURST, (subject, [values, step]) => {
    if (!subject.isManual) subject.tick(step), subject.age();
    const times = values.map((value) => {
      const time = subject.tick(subject.isManual ? step : 0);
      subject.add(value);
      return time;
    });
    subject.window.extend(values, subject.isManual ? times : undefined);
  }],
  advance: [STEP, (subject, step) => {
    const time = subject.tick(step);
    if (subject.isManual) subject.window.advance(time);
    else subject.window.length;
    subject.age();
  }],
  replaceLast: [BURST, (subject, [[value = 1e17]]) => {
    if (!subject.isManual) subject.age();
    if (subject.model.length === 0) return assertRefused(() => subject.window.replaceLast(value), ValueRangeError);
    subject.window.replaceLast(subject.model.at(-1)[0] = value);
  }],
  merge: [fc.tuple(anyBlock("float64"), SKEW), (subject, [values, skew]) => {
    const time = subject.reading + skew;
    const other = new TimeWindow(DURATION, { clock: () => time });
    other.extend(values);
    subject.window.merge(other);
    if (!subject.isManual) subject.age();
    subject.now = Math.max(subject.now, time);
    const all = [...subject.model, ...values.map((value) => [value, time])];
    const young = all.filter(([, at]) => at > subject.now - DURATION).sort((a, b) => a[1] - b[1]);
    subject.model = young.slice(-subject.maxSamples);
    subject.dropped += young.length - subject.model.length;
  }],
  // gauges_test.js checks their values. Here they must survive a snapshot, whatever came before.
  ...Object.fromEntries(["timeMean", "increase"].map((name) => [name, [NOTHING, (subject) => {
    if (!subject.isManual) subject.age();
    assertStrictEquals(revived(subject.window, subject.extras)[name](), subject.window[name]());
  }]])),
  snapshot: [NOTHING, (subject) => {
    if (!subject.isManual) subject.age();
    subject.window = revived(subject.window, subject.extras);
  }],
  clear: [NOTHING, (subject) => {
    subject.window.clear();
    Object.assign(subject, { model: [], now: -Infinity, highestReading: -Infinity, dropped: 0 });
  }],
};

describeBackends("TimeWindow", (backend) => {
  it("has an arm for every method", () => {
    const queries =
      "duration maxSamples length count dropped backend sum mean variance stdev min max summary median quantile quantiles mad rate values times";
    assertCovered(TimeWindow, ARMS, queries.split(" "));
  });

  for (const [isManual, late] of [[false, undefined], [true, "drop"], [true, "clamp"]]) {
    it(`follows a plain array under ${isManual ? `a manual clock and "${late}"` : "a function clock"}`, () => {
      const options = fc.record({
        nan: fc.constantFrom("propagate", "skip"),
        maxSamples: fc.constantFrom(1, 5, 100, 1e7, 1e7),
      });
      return forAll([options, anyCalls(ARMS, 14), fc.nat()], (options, calls, queries) => {
        const subject = new Subject(isManual, { ...options, late, backend });
        calls.forEach(([name, argument], index) => {
          ARMS[name][1](subject, argument);
          if (queries >> 2 * index & 3) subject.check(queries >> 2 * index & 1);
        });
        subject.check(true);
      });
    });
  }

  it("stays right while a long window grows, slides and drains", () => {
    const subject = new Subject(true, { maxSamples: 1e7, backend });
    for (const step of [0.1, 0.05, 0.4, 3]) {
      for (const round of range(0, 3)) {
        ARMS.append[1](subject, [
          range(0, 4000).map((index) => index === round ? 1e17 : 1e9 + index % 97),
          step,
          "mean",
        ]);
        subject.check(true);
      }
    }
  });

  it("forgets a burst after its minute, on the system's clock", async () => {
    const window = new TimeWindow(60_000, { backend }), at = (time, test) => replacing(Date, "now", () => time, test);
    await at(0, () => window.extend([900, 900, 900]));
    await at(
      120_000,
      () =>
        assertEquals((window.append(10), [window.median(), inspect(window)]), [
          10,
          "TimeWindow<60000 ms>(1/10000000) [ 10 ]",
        ]),
    );
    await at(240_000, () => assertEquals([window.count, window.mean(), window.max()], [0, NaN, undefined]));
  });

  it("gives the memory of a burst back", () => {
    const queue = new TimedQueue(createRing(ownerNamed("Test"), ELEMENT_TYPES[0], 32, backend, false, 2), 1000, 1e7);
    queue.now = 0;
    for (let count = 0; count < 1e6; count++) queue.push(count);
    const held = queue.quantiles();
    assert(queue.ring.data.byteLength >= 16e6);
    queue.now = 1000;
    queue.expire();
    assertEquals([queue.ring.data.byteLength, queue.quantiles() === held], [512, false]);
  });

  it("gives its maxSamples, which a snapshot keeps", () => {
    const windows = [new TimeWindow(10, { backend }), new TimeWindow(10, { maxSamples: 7, backend })];
    assertEquals([...windows, revived(windows[1])].map(({ maxSamples }) => maxSamples), [10_000_000, 7, 7]);
  });

  it("warns when maxSamples pushes a sample out, and only then", () => {
    const warnings = [], onWarning = (warning) => warnings.push(warning instanceof DataSizeWarning && warning.received);
    const window = new TimeWindow(10, { clock: "manual", maxSamples: 2, onWarning, backend });
    window.extend([1, 2, 3, 4], [0, 5, 10, new Date(15)]);
    window.append(5, 20);
    assertEquals([warnings, window.dropped], [[], 0]);
    window.append(6, 20);
    window.extend([7, 8, 9], [20, 20, 20]);
    assertEquals([warnings, window.dropped, [...window.values()]], [[1, 3], 4, [8, 9]]);
  });

  it("refuses bad input and changes nothing", () => {
    for (const duration of [0, -1, NaN, Infinity, "5"]) {
      assertRefused(() => new TimeWindow(duration), ConfigurationError, "duration");
    }
    for (
      const options of [{ clock: 5 }, { clock: null }, { late: "keep" }, { maxSamples: 0 }, { nan: 1 }, {
        dtype: "float32",
      }]
    ) {
      assertRefused(() => new TimeWindow(5, options), ConfigurationError, Object.keys(options)[0]);
    }
    const window = new TimeWindow(100, { clock: "manual", backend }), state = () => window.snapshot();
    window.append(1, 50);
    const long = range(0, 70_000);
    const refusals = [
      [() => window.append(1), ConfigurationError, 'clock: "manual"'],
      [() => window.extend([1]), ConfigurationError, 'clock: "manual"'],
      [() => window.append(1, 49), ValueRangeError, "late"],
      [() => window.advance(49), ValueRangeError, "late"],
      [() => window.append(1, NaN), ValueRangeError, "finite"],
      [() => window.advance(new Date(NaN)), ValueRangeError, "valid Date"],
      [() => window.append(1, "60"), DataTypeError, "the time"],
      [() => window.append(null, 900), DataTypeError, "number"],
      [() => window.extend([1, 2], [900, 800]), ValueRangeError, "times[1]"],
      [() => window.extend([1, 2], [900]), ValueRangeError, "one time for each"],
      [() => window.extend([1], [900, 901]), ValueRangeError, "one time for each"],
      [
        () => window.extend(long.values(), long.map((index) => 50 + index).with(69_999, null)),
        DataTypeError,
        "times[69999]",
      ],
      [() => window.quantile(2), ValueRangeError, "q must"],
      [() => window.quantile(0.5, { method: "mean" }), ConfigurationError, "method"],
    ];
    for (const [call, Class, part] of refusals) assertRefused(call, Class, part, state);
    const clocked = new TimeWindow(100, { backend });
    for (const call of [() => clocked.append(1, 5), () => clocked.extend([1], [5]), () => clocked.advance(5)]) {
      const { received } = assertRefused(call, ConfigurationError, 'clock: "manual"', () => clocked.length);
      assertEquals([received].flat(), [5]);
    }
    assertRefused(() => new TimeWindow(100, { clock: () => undefined }).append(1), DataTypeError, "clock");
  });
});
