import { assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { it } from "@std/testing/bdd";
import { ConfigurationError, downsample, lag, ValueRangeError, valuesAt } from "../../mod.ts";
import { samplesIn, someRows } from "../support/buckets.js";
import { describeBackends, picker, range } from "../support/setup.js";
import { noise } from "../support/signals.js";

describeBackends("Aligning series", (backend) => {
  it("lag gives an earlier or a later sample of the same key", () => {
    const values = [...noise(40)];
    const by = range(0, 40).map((row) => row % 3);
    for (const rows of [0, 1, 5, -2, 40, -41]) {
      assertEquals([...lag(values, rows, { backend })], values.map((_, row) => values[row - rows] ?? NaN));
      assertEquals([...lag(values, rows, { by, backend })], values.map((_, row) => values[row - 3 * rows] ?? NaN));
    }
    const out = Float64Array.of(1, 2, 3);
    assertEquals([...lag(out, undefined, { out, backend })], [NaN, 1, 2]);
    assertThrows(() => lag(values, 0.5), ConfigurationError, "rows must be an integer");
  });

  it("valuesAt is as a search of the rows would have it", () => {
    for (let seed = 1; seed <= 20; seed++) {
      const pick = picker(seed);
      const rows = someRows(pick, 60);
      const maxHold = pick([undefined, 3, 7]);
      const at = range(0, 80).map(() => pick(rows).time + pick([-1, 0, 0.5, 3, 100]));
      const read = (method) =>
        valuesAt(rows.map(({ value }) => value), { times: rows.map(({ time }) => time), at }, {
          method,
          maxHold,
          backend,
        });
      const [previous, linear] = [read(undefined), read("linear")];
      at.forEach((time, place) => {
        const before = samplesIn(rows, "skip").findLast((row) => row.time <= time);
        const after = samplesIn(rows, "skip").find((row) => row.time > time);
        assertEquals(previous[place], time - before?.time < (maxHold ?? Infinity) ? before.value : NaN);
        if (before?.time === time) return assertEquals(linear[place], before.value);
        if (!(after?.time - before?.time <= (maxHold ?? Infinity))) return assertEquals(linear[place], NaN);
        const share = (time - before.time) / (after.time - before.time);
        assertAlmostEquals(linear[place], before.value + share * (after.value - before.value), 1e-6);
      });
    }
  });

  it("valuesAt takes unsorted times only when told", () => {
    const when = { times: ["2026-01-03", "2026-01-01"], at: [new Date("2026-01-02")] };
    assertThrows(() => valuesAt([3, 1], when, { backend }), ValueRangeError, "sorted: false");
    assertEquals([...valuesAt([3, 1], { ...when, sorted: false }, { method: "linear", backend })], [2]);
  });

  it("downsample keeps a sample on each side of its range, and its columns stay put", () => {
    const values = noise(2000);
    const times = range(0, 2000).map((row) => 10 * row);
    const within = (kept, from, to) => [...kept].filter((row) => row >= from && row < to);
    const kept = downsample(values, 10, { from: 500, to: 1000, backend });
    assertEquals([kept[0], kept.at(-1)], [499, 1000]);
    const expected = range(0, 10).flatMap((column) => {
      const rows = range(500 + 50 * column, 550 + 50 * column);
      const sorted = rows.toSorted((first, second) => values[first] - values[second]);
      return rows.filter((row) => [rows[0], rows.at(-1), sorted[0], sorted.at(-1)].includes(row));
    });
    assertEquals(within(kept, 500, 1000), expected);
    assertEquals(downsample(values, 10, { times, from: 5000, to: 10_000, backend }), kept);
    const scrolled = downsample(values, 10, { from: 600, to: 1100, backend });
    assertEquals(within(scrolled, 600, 1000), within(kept, 600, 1000));
    const thinned = downsample(values, 20, { from: 500, to: 1000, method: "lttb", backend });
    assertEquals([thinned[0], thinned.at(-1), within(thinned, 500, 1000).length], [499, 1000, 20]);
    assertThrows(() => downsample(values, 10, { from: 9, to: 3 }), Error, "from");
  });
});
