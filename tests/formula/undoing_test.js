import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ConfigurationError, Formula, rollingMedian, rollingSum, ValueRangeError } from "../../mod.ts";
import { PACKINGS } from "../../src/formula/families/partials.ts";
import { callOf, FORMULA_FIGURES } from "../support/catalogue_calls.js";
import { scopedRows } from "../support/formulas.js";
import { assertSameBits } from "../support/guards.js";
import { picker, range, seedOf } from "../support/setup.js";

/** On each side of the longest ring that lies among the cells, with whole blocks, by age, and with no samples kept. */
const REACHES = [
  ...[1, 2, 6, 62, 63, 150, Infinity].map((size) => ({ size })),
  ...[3, 140].map((size) => ({ size, isTimed: true })),
];

/** Options that are no plain object are checked in every row, which keeps a call off its short way. */
class Unplain {
  nan = "skip";
}

describe("Undoing a formula's rows", () => {
  for (const figure of FORMULA_FIGURES) {
    it(`leaves no trace in ${figure.name}, in a scope that starts afresh or outside one`, () => {
      const pick = picker(figure.id);
      const callsWith = (options) => REACHES.map((reach) => callOf(figure, reach, options)).filter(Boolean);
      const stepWith = (calls) => (row, f) => {
        const results = [
          ...calls.map((call) => call(row, f)),
          ...f.since(row.isNew, () => calls.map((call) => call(row, f))),
        ];
        if (row.fails) throw new RangeError("failed");
        return results;
      };
      // An exponential figure would never recover from an infinity.
      const rows = scopedRows(420, seedOf(figure.id), figure.family === "exponential" ? 0 : 0.004);
      const wildRows = scopedRows(50, seedOf(1), 0.3).map((row) => ({ ...row, isNew: pick([true, false, false]) }));
      const undisturbed = new Formula(stepWith(callsWith(new Unplain())));
      const expected = undisturbed.extend(rows);
      const step = stepWith(callsWith(Object.freeze({ nan: "skip" })));
      let formula = new Formula(step);
      const wild = (from, count) => {
        let time = rows[from - 1]?.time ?? 0;
        return range(0, count).map(() => ({ ...pick(wildRows), time: time += pick([0, 1, 1, 1, 9]) }));
      };
      const failing = (row) => ({ ...row, fails: true });
      const disturbances = [
        (from) => formula.peek(wild(from, pick([1, 1, 1, 2, 2, 3, 9, 9, 70, 260]))),
        (from) => assertThrows(() => formula.append(failing(wild(from, 1)[0])), RangeError, "failed"),
        (from) => assertThrows(() => formula.replaceLast(failing(wild(from - 1, 1)[0])), RangeError, "failed"),
        (from) => [wild(from - 1, 1)[0], rows[from - 1]].map((row) => formula.replaceLast(row)),
        () => formula = pick([true, false, false, false]) ? Formula.restore(formula.snapshot(), step) : formula,
        ...range(0, 5).map(() => () => {}),
      ];
      for (const [index, row] of rows.entries()) {
        assertSameBits(formula.append(row), expected[index], `row ${index}`);
        pick(disturbances)(index + 1);
      }
      assertEquals(formula.snapshot(), undisturbed.snapshot());
    });
  }
});

describe("A formula's memory", () => {
  it("has a cell for each field of a partial", () => {
    for (const { create, degrees } of Object.values(PACKINGS)) {
      const numbers = Float64Array.from(degrees, (_, place) => place + 1);
      const partial = create();
      const stored = new Float64Array(degrees.length);
      partial.load(numbers, 0);
      partial.store(stored, 0);
      assertEquals([Object.values(partial), stored], [[...numbers], numbers]);
    }
  });

  it("follows the rows so far, however long the windows", () => {
    const calls = FORMULA_FIGURES.filter(({ family }) => family !== "weighted")
      .map((figure) => callOf(figure, { size: 2 ** 31 - 1 }, { minCount: 1 })).filter(Boolean);
    const formula = new Formula((row, f) => calls.map((call) => call(row, f)), { by: "key" });
    const results = formula.extend(range(0, 600).map((row) => ({ key: row % 200, x: row, y: 1 })));
    assertStrictEquals(results.at(-1)[FORMULA_FIGURES.findIndex(({ name }) => name === "rollingSum")], 199 + 399 + 599);
  });

  it("is apart for keys, and for sessions, that make other calls", () => {
    const step = ({ x, size }, f) => [size > 2 ? f.rollingMedian(x, size) : f.lag(x), f.rollingSum(x, size)];
    const xs = range(0, 90).map((row) => row * row % 17);
    const sizes = [2, 70, 5, 2, 70];
    const expected = sizes.flatMap((size) => {
      const first = size > 2 ? rollingMedian(xs, size) : [NaN, ...xs];
      return Array.from(rollingSum(xs, size), (sum, row) => [first[row], sum]);
    });
    const rows = sizes.flatMap((size, key) => xs.map((x, row) => ({ x, size, key, isNew: row === 0 })));
    const forms = [[step, { by: "key" }], [(row, f) => f.since(row.isNew, () => step(row, f))]];
    for (const [anyStep, options] of forms) {
      let formula = new Formula(anyStep, options);
      const results = rows.map((row, index) => {
        formula.peek([{ ...row, key: "new", size: 3, isNew: true }]);
        if (index % 40 === 0) formula = Formula.restore(formula.snapshot(), anyStep);
        return formula.append(row);
      });
      assertEquals(results, expected);
      assertThrows(() => formula.append({ ...rows.at(-1), size: 5 }), ConfigurationError, "the window of call 1");
    }
  });

  it("has no call that a first row has left out, and none whose time it has caught", () => {
    const formula = new Formula(({ time, isShort }, f) => {
      const results = [f.index, f.lag(1)];
      try {
        if (!isShort) results.push(f.rollingSum(1, { time, duration: 5 }));
      } catch (error) {
        assertStrictEquals(error.constructor, ValueRangeError);
      }
      return results;
    }, { by: "key" });
    formula.append({ key: "long", time: 1 });
    assertEquals(formula.extend([1, 2].map(() => ({ key: "short", isShort: true }))), [[0, NaN], [1, 1]]);
    assertEquals(formula.append({ key: "long", time: 2 }), [1, 1, 2]);
    formula.append({ key: "also long", time: 1 });
    assertThrows(() => formula.append({ key: "bad", time: NaN }), ConfigurationError, "call 2 must be f.rollingSum");
  });
});
