import { assert, assertEquals, assertMatch, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { calendar, resample, Resampler, ValueRangeError } from "../../mod.ts";
import { Zone } from "../../src/time/zone.ts";
import { assertRefused } from "../support/model.js";
import { range, replacing } from "../support/setup.js";
import { warningsOf } from "../support/warnings.js";

const SUM = { sum: ["value", "sum"] };
const ROW = { value: 1 };
const NOW = Date.UTC(2026, 0, 1);
const HOUR = 3_600_000;
const YEAR = 365 * 24 * HOUR;

describe("The limit of empty buckets", () => {
  it("counts those of all the keys", () => {
    const onClose = () => assert(false, "a bucket was closed");
    const create = (options) => {
      const live = new Resampler(1000, SUM, { by: "id", empty: "keep", onClose, ...options });
      for (const id of range(0, 1000)) live.append({ id, value: 1 }, NOW);
      return live;
    };
    let now = NOW;
    const live = create();
    const clocked = create({ clock: () => now });
    const before = [live.snapshot(), clocked.snapshot()];
    now += YEAR;
    for (
      const action of [
        () => live.append({ id: 0, value: 1 }, now),
        () => live.extend({ id: [0, 0], value: [1, 1] }, [NOW, now]),
        () => live.advance(now),
        () => clocked.advance(),
      ]
    ) assertRefused(action, ValueRangeError, "at most 2^27 buckets over all 1000 keys");
    assertEquals([live.snapshot(), clocked.snapshot()], before);
  });

  it("counts the keys that a table is about to add", () => {
    const live = new Resampler(1000, SUM, {
      by: "id",
      empty: "keep",
      onClose: () => assert(false, "a bucket was closed"),
    });
    const rows = range(0, 1001).map((id) => ({ id, value: 1, time: id < 1000 ? NOW : NOW + YEAR }));
    assertRefused(() => live.extend(rows, "time"), ValueRangeError, "2^27 buckets");
    assertEquals(live.keys(), []);
  });

  it("holds for a row that is far behind, under a long lateness", () => {
    const live = new Resampler(1, SUM, { empty: "keep", lateness: 1e9 });
    live.advance(2e8);
    assertRefused(() => live.append(ROW, 0), ValueRangeError, "2^27 buckets");
    live.append(ROW, 2e8 - 5);
    assertEquals(Resampler.restore(live.snapshot()).current(), { time: 2e8 - 5, sum: 1 });
  });

  it("is found by resample without a walk through the calendar", async () => {
    const rows = range(0, 2000).map((id) => ({ id, value: 1, time: NOW }));
    const every = calendar("1m", { timeZone: "Europe/Paris" });
    const buckets = { times: "time", every, from: NOW - YEAR, to: NOW + 2 * YEAR };
    const { offsetAt } = Zone.prototype;
    let lookups = 0;
    function counting(time) {
      lookups++;
      return offsetAt.call(this, time);
    }
    await replacing(Zone.prototype, "offsetAt", counting, () => {
      assertRefused(() => resample(rows, buckets, SUM, { by: "id", empty: "keep" }), ValueRangeError, "2^27 buckets");
    });
    assert(lookups > 0 && lookups < 20 * rows.length, `${lookups} times were looked up in the zone`);
  });
});

describe("A Resampler that drops a hundred rows in a row", () => {
  const appendAll = (live, times) => times.forEach((time) => live.append(ROW, time));

  it("warns once, and says by how much they were late", () => {
    const live = new Resampler(1000, SUM, { clock: () => NOW, late: "drop" });
    const backlog = new Array(99).fill(NOW - 4 * HOUR);
    assertEquals(warningsOf(() => appendAll(live, [...backlog, NOW, ...backlog])), []);
    const warnings = warningsOf(() => appendAll(live, [backlog[0], NOW, ...backlog, ...backlog]));
    assertStrictEquals(warnings.length, 1);
    assertMatch(warnings[0], /dropped 100 rows in a row.* late by 14400000,.* a backlog, times in another unit/);
  });

  it("says by how much they were ahead, in a table too", () => {
    const live = new Resampler(60, SUM, { clock: () => NOW / 1000, late: "drop" });
    const warnings = warningsOf(() => live.extend(new Array(100).fill(ROW), new Array(100).fill(NOW)));
    assertMatch(warnings.join(), new RegExp(`ahead by ${NOW - NOW / 1000},.* in another unit`));
  });

  it("warns after one time from the future, and again once it is cleared", () => {
    const live = new Resampler(1000, SUM, { late: "drop" });
    for (let round = 0; round < 2; round++) {
      const warnings = warningsOf(() => appendAll(live, [NOW + YEAR, ...new Array(100).fill(NOW)]));
      assertMatch(warnings.join(), new RegExp(`late by ${YEAR},.* one time from the future`));
      live.clear();
    }
  });
});

describe("An error of a Resampler", () => {
  it("names the key of a row that is late", () => {
    const live = new Resampler(10, SUM, { by: "id" });
    live.append({ id: "a", value: 1 }, 50);
    assertRefused(() => live.append({ id: "b", value: 1 }, 0), ValueRangeError, 'for the key "b", the time must');
    assertRefused(() => live.extend({ id: ["a", "c"], value: [1, 1] }, [50, 0]), ValueRangeError, 'for the key "c"');
  });

  it("blames a clock in the wrong unit, and not the calendar", () => {
    const live = new Resampler(calendar("1m", { unit: "s" }), SUM, { clock: () => NOW * 1000 });
    const part = 'the result of clock must be a Date, or a number in the unit of the times, which is "s"';
    assertRefused(() => live.append(ROW, NOW / 1000), ValueRangeError, part);
    const slow = new Resampler(calendar("1m"), SUM, { clock: () => NOW / 1000 });
    assertRefused(() => slow.append(ROW, NOW), ValueRangeError, "The clock must be in the unit of the times");
  });
});
