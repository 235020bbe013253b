// A formula's windows by age keep every digit of a time. Plain bigint arithmetic says where they end.
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { fileOf, fineTimes, FORMS, MILLISECOND, READERS, stampsOf, START, textOf } from "../support/fine_times.js";
import { assertRefused } from "../support/model.js";
import { describeBackends, picker, range } from "../support/setup.js";

const { Formula, ValueRangeError } = numring;

const countsOf = (times, length) =>
  times.map((time, row) => times.slice(0, row + 1).filter((each) => time - each < length).length);
const counting = (duration) => ({ time }, f) => f.rollingCount(1, { time, duration });
const rowsOf = (times) => Array.from(times, (time) => ({ time }));

/** The forms that a row can have, each with the nanoseconds in its unit. */
const ROW_FORMS = [
  ["bigints", (times) => times, 1],
  ...["text", "Temporal instants", "Temporal's other values", "Dates among text"].map((
    name,
  ) => [name, FORMS[name], 1e6]),
];

describe("A formula's times to the nanosecond", () => {
  for (const [number, [form, listOf, unit]] of ROW_FORMS.entries()) {
    it(`end a window where they should, as ${form}`, () => {
      const times = fineTimes(picker(number), 150);
      for (const length of [1, 100, 300_000, 1e6, 9e6]) {
        assertEquals(new Formula(counting(length / unit)).extend(rowsOf(listOf(times))), countsOf(times, length));
      }
      const year = 365n * 86_400_000n * MILLISECOND;
      const farApart = [1n, 2n, year, year + 1n, year + 2n].map((offset) => START + offset);
      assertEquals(new Formula(counting(Number(year) / unit)).extend(rowsOf(listOf(farApart))), [1, 2, 3, 3, 3]);
      const falling = rowsOf(listOf([START + 2n, START + 1n]));
      const shown = unit === 1 ? START + 2n : textOf(START + 2n);
      assertRefused(() => new Formula(counting(1)).extend(falling), ValueRangeError, `the row before's, ${shown}`);
    });

    it(`change no bit for revisions, peeks, snapshots and throws, as ${form}`, () => {
      const pick = picker(number);
      const times = fineTimes(pick, 150);
      const step = ({ time, x }, f) => {
        const window = { time, duration: 2e6 / unit };
        const decay = { time, halfLife: 1e6 / unit };
        return [
          f.rollingStdev(x, window),
          f.rollingMedian(x, window),
          f.rollingTimeMean(x, window),
          f.ewmMean(x, decay),
        ];
      };
      const rowAt = (time, x = pick([3, 8, -1])) => ({ time: listOf([time])[0], x });
      const rows = times.map((time) => rowAt(time));
      const later = (time) => fineTimes(pick, pick([2, 3, 20]), time).slice(1).map((each) => rowAt(each));
      let formula = new Formula(step);
      const results = rows.map((row, index) => {
        formula.append(later(times[index]).at(-1));
        if (pick([true, false])) formula = Formula.restore(formula.snapshot(), step);
        const result = formula.replaceLast(row);
        formula.peek(later(times[index]));
        assertThrows(() => formula.extend([...later(times[index]), rowAt(START - 1n)]), ValueRangeError);
        return result;
      });
      const undisturbed = new Formula(step);
      assertEquals(results, undisturbed.extend(rows));
      assertEquals(formula.snapshot(), undisturbed.snapshot());
    });
  }

  it("refuses a bigint whose digits it cannot keep", () => {
    assertEquals(new Formula(counting(2)).extend(rowsOf([2n ** 86n - 2n, 2n ** 86n - 1n, 2n ** 86n, 2n ** 200n])), [
      1,
      2,
      2,
      1,
    ]);
    for (const time of [2n ** 200n + 2n ** 100n, 2n ** 2000n]) {
      assertRefused(() => new Formula(counting(2)).append({ time }), ValueRangeError, "for all its digits to be kept");
    }
  });

  for (const [reader, read] of Object.entries(READERS)) {
    it(`keep the digits of a timestamp that the step passes on from a table of ${reader}`, () => {
      const times = fineTimes(picker(9), 150);
      const table = read(fileOf({ time: stampsOf(times) }));
      for (const length of [1, 300_000, 1e6]) {
        assertEquals([...new Formula(counting(length / 1e6)).extendColumns(table)], countsOf(times, length));
      }
      // Arquero gives a `Date`, which it has rounded itself.
      if (reader === "Arquero") return;
      const wholeTimes = times.map((time) => time - time % MILLISECOND);
      const rounding = new Formula(({ time }, f) => counting(1)({ time: Math.floor(time) }, f));
      assertEquals([...rounding.extendColumns(table)], countsOf(wholeTimes, 1e6));
    });
  }

  it("keep the digits of the bigint times that resample gives, which the step still gets as numbers", () => {
    const times = BigInt64Array.of(START + 1n, START + 10n ** 9n);
    const formula = new Formula(({ time, x }, f) => ({ time, sum: f.rollingSum(x, { time, duration: 1e9 }) }));
    assertEquals(formula.extendColumns({ times, x: [1, 2] }), {
      time: Float64Array.from(times, Number),
      sum: Float64Array.of(1, 3),
    });
  });

  it("refuse a number that could stand for either of two timestamps", () => {
    const tableOf = (received) => ({ time: stampsOf([START + 500_001n]), received: stampsOf([START + received]) });
    const formula = new Formula((row, f) => row.received - row.time + counting(1)(row, f));
    assertRefused(() => formula.extendColumns(tableOf(500_002n)), ValueRangeError, "unclear which is meant");
    assertEquals([...formula.extendColumns(tableOf(500_001n))], [1]);
  });
});

describeBackends("A formula's time mean and decay to the nanosecond", (backend) => {
  for (const [form, listOf, unit] of ROW_FORMS.slice(0, 2)) {
    it(`are those of the series, as ${form}`, () => {
      const pick = picker(4);
      const times = listOf(fineTimes(pick, 300));
      const xs = range(0, 300).map(() => pick([1, 2, 7, 7, 7, 7, 7, 7, NaN]));
      for (const length of [100, 300_000, 1e6]) {
        for (
          const [name, size, options] of [
            ["rollingTimeMean", "duration", { minCount: 2 }],
            ["rollingTimeMean", "duration", { nan: "skip" }],
            ["ewmMean", "halfLife", { nan: "skip" }],
          ]
        ) {
          const step = (row, f) => f[name](xs[row], { time: times[row], [size]: length / unit }, options);
          const expected = numring[name](xs, { times, [size]: length / unit }, { ...options, backend });
          assert(expected.some(Number.isFinite));
          new Formula(step).extend(xs.keys()).forEach((result, row) => assertAlmostEquals(result, expected[row], 1e-9));
        }
      }
    });
  }
});
