import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as arrow from "apache-arrow";
import { calendar, resample, Resampler, ValueRangeError } from "../../mod.ts";
import { bucketsIn, EXACT_FIGURES, RUNNING_FIGURES } from "../support/buckets.js";
import { columnOf, fileOf, FORMS, MILLISECOND, READERS, START, textOf, vectorOf } from "../support/fine_times.js";
import { assertRefused } from "../support/model.js";
import { describeBackends, picker, range } from "../support/setup.js";

const SECOND = 1000n * MILLISECOND;
const ENDS = { first: ["value", "first"], last: ["value", "last"] };

/** How each form makes a column of nanoseconds, and how many of them are in a unit of `every`. */
const SPELLINGS = {
  bigints: { columnFrom: (times) => times, unit: 1n, calendarUnit: "ns" },
  "a BigInt64Array": { columnFrom: (times) => BigInt64Array.from(times), unit: 1n, calendarUnit: "ns" },
  ...Object.fromEntries(Object.entries(FORMS).map(([name, columnFrom]) => [name, { columnFrom, unit: MILLISECOND }])),
};

/** In order of arrival. Many lie a nanosecond or a microsecond from a border, from a deadline or from each other. */
function someRows(pick, step, lateness) {
  let border = START;
  return range(0, 50).map(() => {
    border += step * pick([0n, 0n, 0n, 0n, 1n, 1n, 3n]);
    const mark = border + pick([0n, 0n, lateness, -step, step / 2n]);
    const time = mark + pick([0n, 0n, 1n, -1n, 100n, -100n, 1000n, -1000n, 200_000n]);
    return { time, key: pick(["a", "b"]), value: pick([0.1, 7, -3.3, 1e9, 5, 8.25, NaN]), weight: pick([1, 2.5]) };
  });
}

/** The rows that are not late, by exact arithmetic, and the end of the last bucket that they have. */
function takenOf(rows, step, lateness, closed) {
  const endOf = (time) => (closed === "right" ? time - 1n : time) / step * step + step;
  let newest = 0n;
  const taken = rows.filter(({ time }) => {
    const deadline = endOf(time) + lateness;
    if (closed === "right" ? newest > deadline : newest >= deadline) return false;
    if (time > newest) newest = time;
    return true;
  });
  return { taken, end: endOf(newest) };
}

function tableOf(rows) {
  return Object.fromEntries(["key", "value", "weight"].map((name) => [name, rows.map((row) => row[name])]));
}

/** Gives the rows singly and in short tables, with restarts between. */
function feed(pick, created, functions, rows, columnFrom) {
  let live = created;
  for (let from = 0; from < rows.length;) {
    const some = rows.slice(from, from += pick([1, 1, 2, 7]));
    const times = columnFrom(some.map(({ time }) => time));
    if (Array.isArray(times) && some.length === 1) live.append(some[0], times[0]);
    else live.extend(tableOf(some), times);
    if (pick([true, false, false])) live = Resampler.restore(live.snapshot(), functions);
  }
  live.flush();
  return live;
}

function closedOf(every, figures, options, action) {
  const closed = [];
  const live = new Resampler(every, figures, { ...options, onClose: (bucket) => closed.push(bucket) });
  action(live);
  live.flush();
  return closed;
}

describeBackends("A Resampler gives the buckets of resample, under closed, lateness and restarts,", (backend) => {
  for (const [name, { columnFrom, unit, calendarUnit }] of Object.entries(SPELLINGS)) {
    it(`for ${name}`, () => {
      let dropped = 0;
      for (let seed = 1; seed <= 16; seed++) {
        const pick = picker(seed + 100 * name.length);
        const step = pick([MILLISECOND, 5n * MILLISECOND, SECOND]);
        const every = step === SECOND
          ? calendar("1s", { timeZone: "Atlantic/Reykjavik", unit: calendarUnit })
          : Number(step / unit);
        const lateness = pick([0n, step / 4n, 2n * step]);
        const closed = pick(["left", "right"]);
        const figures = pick([EXACT_FIGURES, RUNNING_FIGURES]);
        const maxHold = pick([undefined, Number(step / unit)]);
        const shared = { by: "key", nan: pick([undefined, "skip"]), empty: pick([undefined, "keep", "hold"]), maxHold };
        const rows = someRows(pick, step, lateness);

        const handedOn = [];
        const functions = { onClose: (bucket) => handedOn.push(bucket) };
        const options = { ...shared, ...functions, closed, lateness: Number(lateness) / Number(unit), late: "drop" };
        const live = feed(pick, new Resampler(every, figures, options), functions, rows, columnFrom);

        const { taken, end } = takenOf(rows, step, lateness, closed);
        const buckets = { times: columnFrom(taken.map(({ time }) => time)), every, closed };
        buckets.to = unit === 1n ? end : textOf(end);
        const expected = bucketsIn(resample(tableOf(taken), buckets, figures, { ...shared, backend }))
          .map((bucket) => ({ ...bucket, time: Number(bucket.time) }))
          .sort((first, second) => first.time - second.time);
        assertEquals(handedOn, expected, `seed ${seed}`);
        assertStrictEquals(live.dropped, rows.length - taken.length);
        dropped += live.dropped;
      }
      assert(dropped > 30, `only ${dropped} rows were late`);
    });
  }

  for (const [reader, read] of Object.entries(READERS)) {
    it(`for a Date32 of ${reader}`, () => {
      const dayOf = (text) => Date.parse(text) / 86_400_000;
      const columnFrom = (days) =>
        columnOf(read(fileOf({ day: vectorOf(new arrow.DateDay(), Int32Array.from(days)) })), "day");
      for (let seed = 1; seed <= 12; seed++) {
        const pick = picker(seed);
        const every = calendar(pick(["1d", "1w", "1mo"]), { timeZone: pick(["America/New_York", "Asia/Tokyo"]) });
        const closed = pick(["left", "right"]);
        const rows = range(0, 40).map((row) => ({
          key: "a",
          value: row,
          weight: 1,
          time: dayOf("2024-01-20") + 2 * row - pick([0, 5]),
        }));
        const handedOn = [];
        const functions = { onClose: (bucket) => handedOn.push(bucket) };
        const options = { ...functions, closed, lateness: 6 * 86_400_000 };
        feed(pick, new Resampler(every, EXACT_FIGURES, options), functions, rows, columnFrom);
        const times = rows.map(({ time }) => new Date(time * 86_400_000).toISOString().slice(0, 10));
        assertEquals(
          handedOn,
          bucketsIn(resample(tableOf(rows), { times, every, closed }, EXACT_FIGURES, { backend })),
        );
      }
    });
  }
});

describe("A Resampler", () => {
  it("gives each of a thousand rows, a millisecond apart in nanoseconds, its own bucket", () => {
    const closed = closedOf(1e6, { count: ["value", "count"] }, {}, (live) => {
      for (const row of range(0, 1000)) live.append({ value: 1 }, 1766000000000000000n + BigInt(row) * MILLISECOND);
    });
    assertEquals(closed.map(({ count }) => count), new Array(1000).fill(1));
  });

  it("orders rows by their last digits", () => {
    const [{ last }] = closedOf(1e9, ENDS, {}, (live) => live.extend({ value: [1, 2] }, [START + 100n, START + 1n]));
    assertStrictEquals(last, 1);
    const times = [900_000n, 200_000n, 500_000n].map((offset) => START + offset);
    for (const form of [FORMS.text, FORMS["Temporal instants"]]) {
      const [{ first, last }] = closedOf(1000, ENDS, {}, (live) => {
        form(times).forEach((time, row) => live.append({ value: [30, 10, 20][row] }, time));
      });
      assertEquals([first, last], [10, 30]);
    }
  });

  it("keeps the buckets that it has when its first time with more digits comes", () => {
    const start = Number(START / MILLISECOND);
    const closed = closedOf(10, ENDS, { lateness: 10 }, (live) => {
      live.extend({ value: [1, 2] }, [start + 5, start + 15]);
      live.append({ value: 3 }, textOf(START + 5n * MILLISECOND - 1n));
      live.append({ value: 4 }, textOf(START + 15n * MILLISECOND + 1n));
      live.append({ value: 5 }, start + 15);
    });
    assertEquals(closed, [{ time: start, first: 3, last: 1 }, { time: start + 10, first: 2, last: 4 }]);
  });

  it("takes an origin and a clock to the nanosecond", () => {
    let now = START;
    const options = { origin: START + 1n, clock: () => now, maxAhead: 10 };
    const closed = closedOf(1e6, ENDS, options, (live) => {
      live.extend({ value: [1, 2] }, [START, START + 10n]);
      assertRefused(() => live.append({ value: 3 }, START + 11n), ValueRangeError, `${START + 11n}`);
      now++;
      assertRefused(() => live.append({ value: 3 }, START), ValueRangeError, "still open");
    });
    assertEquals(closed.map(({ last }) => last), [1, 2]);
  });

  it("refuses buckets so short that a number cannot tell their times apart, and changes nothing", () => {
    const live = new Resampler(10, ENDS);
    const before = live.snapshot();
    assertRefused(() => live.append({ value: 1 }, START + 10n), ValueRangeError, "near enough");
    assertEquals(live.snapshot(), before);
  });
});
