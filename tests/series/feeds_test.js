import { Temporal } from "@js-temporal/polyfill";
import { assert, assertAlmostEquals, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { it } from "@std/testing/bdd";
import { tableFromArrays as flechetteTable } from "@uwdata/flechette";
import { tableFromArrays } from "apache-arrow";
import { table as arqueroTable } from "arquero";
import * as numring from "../../mod.ts";
import { bucketsIn, someRows } from "../support/buckets.js";
import { exactTotal } from "../support/exact.js";
import { describeBackends, picker, range } from "../support/setup.js";

const { calendar, ConfigurationError, DataTypeError, resample, Resampler, TimeWindow, ValueRangeError } = numring;
const HOUR = 3_600_000;
const DAY = 24 * HOUR;

describeBackends("Buckets of real feeds", (backend) => {
  /** One figure of each bucket, which a `Resampler` must give too unless there is a range. */
  function figureOf(figure, values, buckets, options) {
    const figures = { result: ["value", ...[figure].flat()] };
    const batch = resample({ value: values }, buckets, figures, { ...options, backend });
    if (buckets.to !== undefined) return [...batch.result];
    const closed = [];
    const onClose = (bucket) => closed.push(bucket);
    const live = new Resampler(buckets.every, figures, { ...options, closed: buckets.closed, onClose });
    live.extend({ value: values }, buckets.times);
    live.flush();
    assertEquals(closed, bucketsIn(batch));
    return [...batch.result];
  }
  const stepsFrom = (start, step, count) => range(0, count).map((row) => Date.parse(start) + row * step);
  const countsOf = (times, every) => figureOf("count", times, { times, every });

  it("are local days, months and weeks", () => {
    const localDay = calendar("1d", { timeZone: "America/New_York" });
    assertEquals(countsOf(stepsFrom("2024-11-02T04:00Z", HOUR, 73), localDay), [24, 25, 24]);
    assertEquals(countsOf(stepsFrom("2025-01-30", DAY, 32), calendar("1mo")), [2, 28, 2]);
    const times = stepsFrom("2025-01-06", DAY, 14);
    assertEquals(figureOf("sum", range(1, 15), { times, every: calendar("1w") }), [28, 77]);
    assertEquals(figureOf("sum", range(1, 15), { times, every: calendar("1w", { offset: "-1d" }) }), [21, 70, 14]);
  });

  it("take text and Temporal values as times", () => {
    const texts = ["2026-03-01T10:05Z", "2026-03-01T10:40Z", "2026-03-01T12:10+01:00"];
    for (const times of [texts, texts.map((text) => Temporal.Instant.from(text))]) {
      assertEquals(figureOf("mean", [1, 3, 8], { times, every: HOUR }), [2, 8]);
      assertEquals([...numring.rollingSum([1, 3, 8], { times, duration: HOUR }, { backend })], [1, 4, 11]);
    }
    const every = calendar("1d", { timeZone: "Asia/Tokyo" });
    for (const time of ["2026-03-01 00:30", Temporal.PlainDateTime.from("2026-03-01T00:30"), "2026-03-01"]) {
      assertEquals([...resample({ x: [1] }, { times: [time], every }, {}, { backend }).times], [
        Date.UTC(2026, 1, 28, 15),
      ]);
    }
  });

  it("may hold their ends, and cover a fixed range", () => {
    const bars = { times: range(1, 7).map((bar) => 60 * bar), every: 180, closed: "right" };
    assertEquals(figureOf("sum", range(1, 7), bars), [6, 15]);
    assertEquals([...resample({ x: range(1, 7) }, bars, {}, { backend }).times], [180, 360]);
    const fixed = { times: [25, 31], every: 10, from: 0, to: 50 };
    assertEquals(figureOf("sum", [5, 7], fixed, { empty: "keep" }), [0, 0, 5, 7, 0]);
    assertEquals(figureOf("increase", [5, 7], { ...fixed, from: 30 }), [2]);
  });

  it("hold a sample, but not for longer than maxHold", () => {
    const buckets = { times: [5, 50, 190], every: 60 };
    assertEquals(figureOf("last", [10, 12, 15], buckets, { empty: "hold" }), [12, 12, 12, 15]);
    assertEquals(figureOf("sum", [10, 12, 15], buckets, { empty: "hold" }), [22, 0, 0, 15]);
    assertEquals(figureOf("last", [10, 12, 15], buckets, { empty: "hold", maxHold: 70 }), [12, 12, NaN, 15]);
    const dead = { times: [0], every: DAY, from: 7 * DAY, to: 8 * DAY };
    assertEquals(figureOf("timeMean", [90], dead, { empty: "keep" }), [90]);
    assertEquals(figureOf("timeMean", [90], dead, { empty: "keep", maxHold: HOUR }), [NaN]);
  });

  it("a time mean under maxHold is over the time that is covered, in every form", () => {
    const [values, times, maxHold] = [[10, 40, 0], [0, 50, 55], 10];
    const expected = (10 * 10 + 40 * 5 + 0 * 5) / 20;
    assertEquals(figureOf("timeMean", values, { times, every: 60 }, { maxHold }), [expected]);
    const rolled = numring.rollingTimeMean([...values, 0], { times: [...times, 60], duration: 60 }, {
      maxHold,
      backend,
    });
    const window = new TimeWindow(60, { clock: "manual", backend });
    window.extend(values, times);
    window.advance(60);
    assertEquals([rolled[3], window.timeMean({ maxHold })], [expected, expected]);
  });

  it("a meter may dip or wrap, in every form", () => {
    for (
      const [values, options, expected] of [
        [[5000, 5002, 5001.9, 5004], { tolerance: 1 }, 4],
        [[65530, 65534, 2, 6], { wrap: 65536 }, 12],
        [[65530, 65529, 2, 6], { wrap: 65536, tolerance: 1 }, 12],
      ]
    ) {
      const window = new TimeWindow(9, { clock: "manual", backend });
      window.extend(values, range(0, 4));
      const results = [
        figureOf(["increase", options], values, { times: range(0, 4), every: 9 })[0],
        numring.rollingIncrease(values, 4, { ...options, backend })[3],
        new numring.Formula((x, f) => f.rollingIncrease(x, 4, options)).extend(values)[3],
        window.increase(options),
      ];
      for (const result of results) assertAlmostEquals(result, expected, 1e-11);
    }
    assertThrows(() => numring.rollingIncrease([1], 1, { wrap: 0 }), ConfigurationError, "wrap must be");
    assertThrows(() => numring.rollingIncrease([1], 1, { tolerance: -1 }), ConfigurationError, "tolerance must be");
  });

  it("a weighted mean is of the rows that have both parts", () => {
    const pick = picker(3);
    const rows = someRows(pick, 400).map((row) => ({ ...row, size: pick([0.1, 3, 7e9, null]) }));
    const figures = { vwap: ["value", "weightedMean", "size"] };
    const buckets = bucketsIn(resample(rows, { times: "time", every: 50 }, figures, { nan: "skip", backend }));
    for (const { time, vwap } of buckets) {
      const own = rows.filter((row) =>
        row.time >= time && row.time < time + 50 && row.size && !Number.isNaN(row.value)
      );
      const products = exactTotal(own.map(({ value, size }) => value * size));
      assertStrictEquals(vwap, products / exactTotal(own.map(({ size }) => size)));
    }
    assert(buckets.length > 20);
  });

  it("come from any kind of table", () => {
    const columns = { time: [0, 1, 12], id: ["a", "b", "a"], x: [1, 2, 4] };
    const rows = range(0, 3).map((row) => ({ time: columns.time[row], id: columns.id[row], x: columns.x[row] }));
    const figures = { sum: ["x", "sum"] };
    for (const table of [columns, rows, tableFromArrays(columns), flechetteTable(columns), arqueroTable(columns)]) {
      const buckets = { times: "time", every: 10 };
      const { times, keys, sum } = resample(table, buckets, figures, { by: "id", backend });
      assertEquals([[...times], keys, [...sum]], [[0, 10, 0], ["a", "a", "b"], [1, 4, 2]]);
      const live = new Resampler(100, figures, { by: "id" });
      assertEquals([live.extend(table, "time"), live.current("a").sum], [3, 5]);
      const { message } = assertThrows(() => resample(table, buckets, { sum: ["y", "sum"] }));
      assert(/time.*id.*x.*"y"/.test(message), message);
    }
  });

  it("refuse times that cannot be meant", () => {
    const daily = (times) => () => resample({ x: [1] }, { times, every: calendar("1d") }, {}, { backend });
    assertThrows(daily([1.7e9]), ValueRangeError, "unit");
    assertThrows(daily([1.7e15]), ValueRangeError, "unit");
    assertThrows(daily(["2026-02-29"]), ValueRangeError, "exist");
    assertThrows(daily(["01/02/2026"]), DataTypeError, "ambiguous");
    const every = calendar("1d", { unit: "ns" });
    const { times } = resample({ x: [1] }, { times: [1_700_006_399_999_999_999n], every }, {}, { backend });
    assertEquals([...times], [1_699_920_000_000_000_000n]);
  });
});
