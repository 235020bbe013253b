import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as numring from "../../mod.ts";
import {
  digestOf,
  everyFigure,
  everyScope,
  FINE_RUN,
  firstDifference,
  hardRows,
  SCOPED_RUN,
  STORED_RUN,
} from "../support/formulas.js";
import { picker, range } from "../support/setup.js";
import { resealed } from "../support/snapshots.js";

const { ConfigurationError, DataTypeError, Formula } = numring;

describe("A formula's snapshot", () => {
  const stored = (name, version = 1) => new Uint8Array(readFileSync(`tests/snapshots/formula_v${version}/${name}.bin`));
  const small = () => {
    const formula = new Formula(everyFigure(2));
    formula.extend(hardRows(5, 1));
    return formula.snapshot();
  };

  it("of version 1 opens, and every runtime gives the stored run", () => {
    const { window, rows, savedAt } = STORED_RUN;
    const formula = new Formula(everyFigure(window));
    const results = formula.extend(rows.slice(0, savedAt));
    assertEquals(formula.snapshot(), stored("Formula"));
    assertStrictEquals(firstDifference([...results, ...formula.extend(rows.slice(savedAt))], stored("results"), 0), -1);
    const restored = Formula.restore(stored("Formula"), everyFigure(window));
    const later = [restored.replaceLast(rows[savedAt - 1]), ...restored.extend(rows.slice(savedAt))];
    assertStrictEquals(firstDifference(later, stored("results"), savedAt - 1), -1);
  });

  it("of version 2 does too, with its keys and scopes", () => {
    const { duration, rows, savedAt } = SCOPED_RUN;
    const differenceOf = (results, from) =>
      firstDifference(results.map((each) => [digestOf(each)]), stored("results", 2), from);
    const formula = new Formula(everyScope(duration), { by: "key", maxKeys: 3 });
    const results = formula.extend(rows.slice(0, savedAt));
    assertEquals(formula.snapshot(), stored("Formula", 2));
    assertStrictEquals(differenceOf([...results, ...formula.extend(rows.slice(savedAt))], 0), -1);
    const restored = Formula.restore(stored("Formula", 2), everyScope(duration));
    const later = [restored.replaceLast(rows[savedAt - 1]), ...restored.extend(rows.slice(savedAt))];
    assertStrictEquals(differenceOf(later, savedAt - 1), -1);
    assertThrows(() => restored.append({ ...rows.at(-1), key: "fourth" }), numring.CapacityError, "maxKeys");
  });

  it("of version 3 does too, with times to the nanosecond", () => {
    const { duration, rows, savedAt } = FINE_RUN;
    const step = everyScope(duration);
    const formula = new Formula(step, { by: "key" });
    formula.extend(rows.slice(0, savedAt));
    assertEquals(formula.snapshot(), stored("Formula", 3));
    const restored = Formula.restore(stored("Formula", 3), step);
    const later = [restored.replaceLast(rows[savedAt - 1]), ...restored.extend(rows.slice(savedAt))];
    assertStrictEquals(firstDifference(later.map((each) => [digestOf(each)]), stored("results", 3), savedAt - 1), -1);
  });

  for (const [version, someRows] of [[2, SCOPED_RUN.rows], [3, FINE_RUN.rows.filter(({ key }) => key === "a")]]) {
    it(`of version ${version} with wild bytes under a correct checksum is refused or works`, () => {
      const pick = picker(8);
      const step = everyScope(3);
      const rows = someRows.slice(0, 6).map((row) => ({ ...row, key: "a" }));
      const formula = new Formula(step, { by: "key" });
      formula.extend(rows.slice(0, 4));
      const original = formula.snapshot();
      const places = range(24, original.length - 4);
      const outcomes = new Set();
      for (let round = 0; round < 500; round++) {
        try {
          const restored = Formula.restore(resealed(original.with(pick(places), pick([0, 1, 2, 127, 255]))), step);
          restored.replaceLast(rows[3]);
          restored.peek(rows.slice(4));
          outcomes.add("works");
        } catch (error) {
          assert(numring.isNumRingError(error), error.stack);
          outcomes.add("refused");
        }
      }
      assertStrictEquals(outcomes.size, 2);
    });
  }

  it("refuses a step that makes other calls, at its first row", () => {
    const formula = Formula.restore(small(), everyFigure(3));
    assertThrows(() => formula.append({ x: 1, y: 1 }), ConfigurationError, "the window of call 1");
    assertEquals(formula.snapshot(), small());
    assertThrows(() => Formula.restore(small()), DataTypeError, "step must be a function");
  });

  it("of no rows, or of no calls, carries on", () => {
    assertStrictEquals(Formula.restore(new Formula(() => 0).snapshot(), (x, f) => f.lag(x, 0)).append(4), 4);
    const counting = new Formula((_, f) => f.index);
    counting.extend("abc");
    assertStrictEquals(Formula.restore(counting.snapshot(), (_, f) => f.index).append(), 3);
  });

  it("is refused if it is cut short, has a flipped bit, or is of another class", () => {
    const bytes = small();
    for (let at = 0; at < bytes.length; at += at < 64 ? 1 : 37) {
      assertThrows(() => Formula.restore(bytes.subarray(0, at), everyFigure(2)), DataTypeError, "cut short");
      assertThrows(() => Formula.restore(bytes.with(at, bytes[at] ^ 4), everyFigure(2)), DataTypeError);
    }
    const other = new numring.RunningMeanBuffer(2).snapshot();
    assertThrows(() => Formula.restore(other, everyFigure(2)), DataTypeError, "another class");
  });

  it("with wild values under a correct checksum is refused or works", () => {
    const pick = picker(7);
    const original = small();
    const words = range(0, (original.length - 28) / 8);
    const outcomes = new Set();
    for (let round = 0; round < 400; round++) {
      const bytes = original.slice();
      const wild = pick([NaN, Infinity, -1, -0, 0.5, 1, 3, 300, 2 ** 32, 2 ** 53 - 1, 1e308]);
      new DataView(bytes.buffer).setFloat64(24 + 8 * (round < 30 ? round % 2 : pick(words)), wild, true);
      try {
        const formula = Formula.restore(resealed(bytes), everyFigure(2));
        assert(formula.replaceLast({ x: 1, y: 2 }).every((result) => typeof result === "number"));
        outcomes.add("works");
      } catch (error) {
        assert(/is damaged|the same calls/.test(error.message), error.stack);
        outcomes.add(error.name);
      }
    }
    assertEquals([...outcomes].sort(), ["ConfigurationError", "DataTypeError", "works"]);
  });
});
