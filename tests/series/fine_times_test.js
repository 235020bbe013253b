// A time means the same in every form, to its last digit. Plain bigint arithmetic says what that is.
import { assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as arrow from "apache-arrow";
import * as numring from "../../mod.ts";
import {
  columnOf,
  fileOf,
  fineTimes,
  FORMS,
  MILLISECOND,
  READERS,
  START,
  textOf,
  vectorOf,
} from "../support/fine_times.js";
import { assertRefused } from "../support/model.js";
import { describeBackends, picker, range } from "../support/setup.js";
import { warningsOf } from "../support/warnings.js";

const { calendar, DataTypeError, downsample, resample, rollingCount, ValueRangeError, valuesAt } = numring;
const FIGURES = { first: ["x", "first"], last: ["x", "last"], count: ["x", "count"] };
const START_IN_MILLISECONDS = Number(START / MILLISECOND);

/** The first, last and count of each bucket that has rows. `bucketOf` gives a number, or `undefined` for none. */
function bucketsOf(times, bucketOf) {
  const rows = range(0, times.length).filter((row) => bucketOf(times[row]) !== undefined);
  rows.sort((first, second) => Number(times[first] - times[second]));
  const buckets = new Map();
  for (const row of rows) buckets.set(bucketOf(times[row]), [...buckets.get(bucketOf(times[row])) ?? [], row]);
  return [...buckets.values()].map((own) => [own[0], own.at(-1), own.length]);
}

describeBackends("Times with digits below a millisecond", (backend) => {
  const options = { backend };
  function resampled(table, buckets) {
    const { first, last, count } = resample(table, buckets, FIGURES, options);
    return Array.from(first, (_, place) => [first[place], last[place], count[place]]);
  }

  for (const [number, [form, listOf]] of Object.entries(FORMS).entries()) {
    const pick = picker(number);
    const times = fineTimes(pick, 120);
    const x = range(0, times.length);

    it(`end a window where they should, as ${form}`, () => {
      const list = listOf(times);
      for (const [duration, length] of [[1, MILLISECOND], [0.3, 300_000n], [0.000001, 1n]]) {
        for (const [closed, reach] of [["right", length - 1n], ["both", length]]) {
          const expected = times.map((time, row) =>
            times.slice(0, row + 1).filter((each) => time - each <= reach).length
          );
          assertEquals([...rollingCount(x, { times: list, duration }, { closed, backend })], expected);
        }
      }
      const quarters = listOf([START + 1n, START + 251n, START + 751n]);
      assertAlmostEquals(numring.ewmMean([8, 0, 0], { times: quarters, halfLife: 0.00025 }, options)[2], 1, 1e-12);
      assertEquals(numring.rollingTimeMean([9, 3, 0], { times: quarters, duration: 0.0006 }, options)[2], 4);
      const falling = { times: listOf([START + 2n, START + 1n]), duration: 1 };
      assertRefused(() => rollingCount([1, 1], falling, options), ValueRangeError, "times[1] must be at least");
    });

    it(`put rows in order and into buckets, as ${form}`, () => {
      const shuffled = times.map(() => pick(times));
      const list = listOf(shuffled);
      const assertBuckets = (buckets, bucketOf) =>
        assertEquals(resampled({ x }, { times: list, ...buckets }), bucketsOf(shuffled, bucketOf));
      assertBuckets({ every: 1 }, (time) => time / MILLISECOND);
      assertBuckets({ every: 1, closed: "right" }, (time) => (time - 1n) / MILLISECOND);
      assertBuckets({ every: 0.3, origin: textOf(START + 1n) }, (time) => (time - START - 1n + 300_000n) / 300_000n);
      assertBuckets({ every: calendar("1s", { unit: "s" }), closed: "right" }, (time) => (time - 1n) / 10n ** 9n);
      const edges = [...new Set(times)].filter((_, place) => place % 7 === 1);
      assertBuckets(
        { edges: listOf(edges) },
        (time) => time < edges.at(-1) ? edges.findLast((edge) => edge <= time) : undefined,
      );
      assertEquals(resample({ x }, { times: listOf(times), every: 1 }, {}, options).times[0], START_IN_MILLISECONDS);
    });

    it(`let no later sample into valuesAt, as ${form}`, () => {
      const at = times.map((time) => time + pick([-1n, 0n, 1n]));
      const previousOf = (own) =>
        at.map((time) => own.findLastIndex((each) => each <= time)).map((row) => row < 0 ? NaN : row);
      assertEquals([...valuesAt(x, { times: listOf(times), at: listOf(at) }, options)], previousOf(times));
      const whole = x.map((row) => START + BigInt(row) * MILLISECOND);
      for (const own of [whole.map(textOf), x.map((row) => START_IN_MILLISECONDS + row)]) {
        assertEquals([...valuesAt(x, { times: own, at: listOf(at) }, options)], previousOf(whole));
      }
    });
  }

  it("count in a range or a border, even beside times that have none", () => {
    const milliseconds = range(0, 4).map((row) => START_IN_MILLISECONDS + row);
    const x = range(0, 4);
    const after = (whole) => textOf(START + whole * MILLISECOND + 1n);
    const countsOf = (buckets) => resampled({ x }, buckets).map(([, , count]) => count);
    for (const times of [milliseconds, milliseconds.map((time) => new Date(time))]) {
      assertEquals(countsOf({ times, edges: [after(0n), after(2n)] }), [2]);
      assertEquals(countsOf({ times, every: 2, origin: after(0n) }), [1, 2, 1]);
      assertEquals(countsOf({ times, every: 2, to: after(2n) }), [2, 2]);
      assertEquals([...downsample(x, 9, { times, from: after(2n), backend })], [2, 3]);
    }
    for (const [unit, perSecond, to] of [["s", 1n, 500n * MILLISECOND], ["ms", 1000n, 1n], ["ns", 10n ** 9n, 1n]]) {
      const times = x.map((row) => (START / 10n ** 9n + BigInt(row)) * perSecond);
      const buckets = { times, every: calendar("1s", { unit }), to: textOf(START + 10n ** 9n + to) };
      assertEquals(resample({ x }, buckets, {}, options).times, BigInt64Array.from(times.slice(0, 2)));
    }
  });

  it("leave a bigint beside text in milliseconds", () => {
    const times = [1n, MILLISECOND, MILLISECOND + 1n].map((offset) => textOf(START + offset));
    const x = range(0, 3);
    assertEquals([...rollingCount(x, { times, duration: 1n }, options)], [1, 2, 2]);
    assertEquals(numring.ewmMean([8, 8, 0], { times: [times[0], times[0], times[2]], halfLife: 1n }, options)[2], 4);
    assertEquals(resampled({ x }, { times, every: 1n, from: START / MILLISECOND + 1n }), [[1, 2, 2]]);
    assertEquals([...valuesAt(x, { times, at: [START / MILLISECOND + 1n] }, options)], [1]);
    assertEquals(
      [...valuesAt([5, 6], { times: [START / MILLISECOND, START / MILLISECOND + 1n], at: times }, options)],
      [5, 6, 6],
    );
  });

  it("are kept before 1970, and beyond the years that 64 bits hold", () => {
    for (const start of [-MILLISECOND, -(10n ** 19n), 10n ** 19n]) {
      const times = fineTimes(picker(1), 40, start).reverse();
      const expected = bucketsOf(times, (time) => (time - start) / MILLISECOND);
      assertEquals(resampled({ x: range(0, 40) }, { times: times.map(textOf), every: 1 }), expected);
    }
  });

  it("are shown as text when they fall, and are refused in a list that starts with a number", () => {
    const countsOf = (times) => () => rollingCount([1, 1], { times, duration: 1 }, options);
    const [earlier, later] = [textOf(START + 1n), textOf(START + 2n)];
    assertRefused(countsOf([later, earlier]), ValueRangeError, `at least ${later}`);
    assertRefused(countsOf([0, earlier]), ValueRangeError, "times[1] must have no digits below a millisecond");
    assertRefused(countsOf([earlier, NaN]), ValueRangeError, "times[1] must be a finite number");
    assertRefused(countsOf([earlier, null]), DataTypeError, "times[1] must be");
  });

  it("give a Resampler the same buckets by append as by extend", () => {
    const times = fineTimes(picker(2), 60).map(textOf);
    const x = range(0, 60);
    const batch = resampled({ x }, { times, every: 1, closed: "right" });
    for (
      const feed of [(live) => live.extend({ x }, times), (live) => x.forEach((x) => live.append({ x }, times[x]))]
    ) {
      const closed = [];
      const onClose = ({ first, last, count }) => closed.push([first, last, count]);
      const live = new numring.Resampler(1, FIGURES, { closed: "right", onClose });
      feed(live);
      live.flush();
      assertEquals(closed, batch);
    }
  });
});

describeBackends("Arrow's dates under a calendar", (backend) => {
  const texts = ["2024-01-31", "2024-02-01", "2024-02-02"];
  const milliseconds = BigInt64Array.from(texts, (text) => BigInt(Date.parse(text)));
  const days = vectorOf(new arrow.DateDay(), Int32Array.from(texts, (text) => Date.parse(text) / 86_400_000));
  const monthsOf = (times, zone) =>
    resample({ x: [1, 10, 100] }, { times, every: calendar("1mo", zone) }, { sum: ["x", "sum"] }, { backend });

  for (const [reader, read] of Object.entries(READERS)) {
    it(`a Date32 of ${reader} is that day on its clock, as text is`, () => {
      for (const zone of [{ timeZone: "America/New_York" }, { timeZone: "Asia/Tokyo", unit: "s" }, {}]) {
        const times = columnOf(read(fileOf({ days })), "days");
        assertEquals(warningsOf(() => assertEquals(monthsOf(times, zone), monthsOf(texts, zone))), []);
        assertEquals([...monthsOf(times, zone).sum], [1, 110]);
      }
    });
  }

  it("flechette's timestamps stay bare bigints if it was asked for those", () => {
    const bytes = fileOf({ times: vectorOf(new arrow.TimestampMicrosecond("UTC"), BigInt64Array.of(5n, 15n, 16n)) });
    const times = READERS.flechette(bytes, { useBigIntTimestamp: true }).getChild("times");
    assertEquals(resample({ x: [1, 2, 3] }, { times, every: 10 }, {}, { backend }).times, BigInt64Array.of(0n, 10n));
  });

  it("a Date32 that is far out is refused", () => {
    const times = vectorOf(new arrow.DateDay(), Int32Array.of(1, 2, 2 ** 31 - 1));
    assertRefused(() => monthsOf(times, { timeZone: "America/New_York" }), ValueRangeError, "times[2] must be before");
  });

  it("a timestamp with no zone, or a Date64, stays UTC and warns once", () => {
    const zones = backend === "pure" ? ["Chicago", "Denver", "Boise"] : ["Toronto", "Detroit", "Halifax"];
    Object.values(READERS).forEach((read, place) => {
      const zone = { timeZone: `America/${zones[place]}` };
      const timesOf = (type) => columnOf(read(fileOf({ times: vectorOf(type, milliseconds) })), "times");
      assertEquals(warningsOf(() => monthsOf(timesOf(new arrow.TimestampMillisecond("UTC")), zone)), []);
      for (const type of [new arrow.TimestampMillisecond(), new arrow.DateMillisecond()]) {
        assertEquals(warningsOf(() => monthsOf(timesOf(type), { timeZone: "UTC" })), []);
        const warnings = warningsOf(() =>
          [1, 2].forEach(() => assertEquals([...monthsOf(timesOf(type), zone).sum], [11, 100]))
        );
        assertEquals(warnings.length, 1);
        assertMatch(warnings[0], /^calendar: .* taken as UTC.* give the calendar no timeZone/);
      }
    });
  });
});
