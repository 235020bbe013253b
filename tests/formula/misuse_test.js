import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";

const { CapacityError, ConfigurationError, DataTypeError, Formula, UnsupportedError, ValueRangeError } = numring;

describe("A formula that is misused", () => {
  /** The row "bad" does what `misuse` does. That must throw, and leave the formula as it was. */
  function assertRefused(usual, misuse, Kind, text) {
    const formula = new Formula((row, f) => row === "bad" ? misuse(f, formula) : usual(f, row));
    formula.extend([1, 2, 3]);
    const before = formula.snapshot();
    for (const change of ["append", "replaceLast"]) assertThrows(() => formula[change]("bad"), Kind, text);
    assertThrows(() => formula.extend([4, "bad"]), Kind, text);
    assertEquals([formula.length, formula.snapshot()], [3, before]);
  }
  const mean = (f, x = 9) => f.rollingMean(x, 2);

  it("says which call differs, and what the rule is", () => {
    const rule = "every row must make the same calls on f, in the same order and with the same settings, so";
    const refuse = (usual, misuse, text) => assertRefused(usual, misuse, ConfigurationError, `${rule} ${text}`);
    refuse(mean, () => 0, 'call 1 must be f.rollingMean, received "no call"');
    refuse(mean, (f) => f.rollingSum(9, 2), 'call 1 must be f.rollingMean, received "f.rollingSum"');
    refuse(mean, (f) => mean(f) + f.lag(9), 'there must be no call 2, received "f.lag"');
    refuse(mean, (f) => f.rollingMean(9, 3), "the window of call 1, f.rollingMean, must be 2, received 3");
    refuse(mean, (f) => f.rollingMean(9, 2, { nan: "skip" }), "the nan of call 1");
    refuse(mean, (f) => f.rollingMean(9, 2, { minCount: 1 }), "the minCount of call 1");
    refuse((f) => f.lag(1), (f) => f.lag(1, 2), "the rows of call 1");
    refuse((f) => f.rollingQuantile(1, 2, 0.5), (f) => f.rollingQuantile(1, 2, 0.6), "the q of call 1");
    refuse((f) => f.ewmMean(1, { span: 3 }), (f) => f.ewmMean(1, { halfLife: 3 }), "the alpha of call 1");
    refuse((f) => f.ewmMean(1, 0.5, { seed: 2 }), (f) => f.ewmMean(1, 0.5, {}), "the seed of call 1");
    refuse((f) => f.rollingWeightedMean(1, [1, 2]), (f) => f.rollingWeightedMean(1, [1, 3]), "the weights[1] of");
  });

  it("sees a change in an object that every row passes", () => {
    const options = { ddof: 0 };
    const formula = new Formula((x, f) => f.rollingStdev(x, 2, options));
    formula.extend([1, 2, 3]);
    options.ddof = 1;
    assertThrows(() => formula.append(4), ConfigurationError, "the ddof of call 1");
  });

  it("refuses bad inputs and settings", () => {
    assertRefused(mean, (f) => mean(f, "9"), DataTypeError, "Cannot compute f.rollingMean: a sample must be a number");
    assertRefused(mean, (f) => f.rollingMean(9, 2, { center: true }), ConfigurationError, "an option must be named");
    assertRefused((f) => f.carry(0, () => 1), (f) => f.carry(0, () => "1"), DataTypeError, "the result of next");
    const refuse = (step, Kind, text) => assertThrows(() => new Formula((x, f) => step(f, x)).append(1), Kind, text);
    for (const window of [0, 1.5, -Infinity, { times: [1], duration: 1 }]) {
      refuse((f) => f.rollingMean(1, window), ConfigurationError, "window must be a positive integer");
    }
    refuse((f) => f.rollingMean(1, 2 ** 31), CapacityError, "window must be at most");
    refuse((f) => f.rollingMean([1, 2], 2), DataTypeError, "a sample must be a number");
    refuse((f) => f.rollingQuantile(1, 2), DataTypeError, "q must be a number");
    refuse((f) => f.rollingWeightedMean(1, []), ValueRangeError, "weights must have a positive sum");
    refuse((f) => f.ewmMean(1, { halfLife: 1, times: [1] }), ConfigurationError, "an option must be named");
    refuse((f) => f.lag(1, -1), ConfigurationError, "rows must be a non-negative integer");
    refuse((f) => f.carry(0), DataTypeError, "next must be a function");
    assertThrows(() => new Formula(), DataTypeError, "step must be a function");
    assertThrows(() => new Formula(mean, { backend: "pure" }), ConfigurationError, "an option must be named");
    assertThrows(() => new Formula(mean).replaceLast(1), ValueRangeError, "its length must be at least 1");
    assertThrows(() => new Formula(mean).extend(5), DataTypeError, "rows must be");
  });

  it("lets the next row make other calls, if the first has failed", () => {
    const formula = new Formula((x, f) => x === 0 ? f.lag(x) + f.lag("") : f.rollingSum(x, 1));
    assertThrows(() => formula.append(0), DataTypeError);
    assertStrictEquals(formula.append(5), 5);
  });

  it("refuses an f that was kept, a step that calls its formula, and one that is async", async () => {
    const formula = new Formula((x, f) => (mean(f, x), f));
    const kept = formula.append(1);
    assertThrows(() => mean(kept), UnsupportedError, "f may only be used while its step is running");
    assertThrows(() => kept.index, UnsupportedError, "f.index");
    for (const method of ["append", "replaceLast", "extend", "clear", "snapshot"]) {
      assertRefused(mean, (f, own) => (mean(f), own[method]([1])), UnsupportedError, "must not call it");
    }
    assertRefused(mean, async (f) => mean(f) + await 0 + mean(f), DataTypeError, "step must not be async");
    // A rejection that nobody handles would fail the test now.
    await new Promise((resolve) => setTimeout(resolve));
  });

  it("adds no row if the rows themselves fail", () => {
    const formula = new Formula((x, f) => mean(f, x));
    formula.append(1);
    function* rows(fail) {
      yield* [7, 8, 9];
      fail();
    }
    assertThrows(() => formula.extend(rows(() => JSON.parse(""))), SyntaxError);
    assertThrows(() => formula.extend(rows(() => formula.append(1))), UnsupportedError);
    assertEquals([formula.length, formula.append(3)], [1, 2]);
  });
});
