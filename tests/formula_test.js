import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as numring from "../mod.ts";
import { assertCorrelation, assertVariance, METHODS } from "./support/exact.js";
import { everyFigure, firstDifference, hardRows, STORED_RUN } from "./support/formulas.js";
import { assertSameBits } from "./support/guards.js";
import { assertRolled, CHECKS, roll } from "./support/series.js";
import { describeBackends, picker, range, seedOf } from "./support/setup.js";
import { noise } from "./support/signals.js";
import { resealed } from "./support/snapshots.js";

const { CapacityError, ConfigurationError, DataTypeError, Formula, UnsupportedError, ValueRangeError } = numring;

/** Around the length of a block, and of the flat order of a quantile. */
const WINDOWS = [1, 2, 3, 20, 63, 64, 65, 129, 260];
const BOUNDED = /Variance|Stdev|Covariance|Correlation|Slope|Intercept|Skewness|Kurtosis|Weighted/;

const columnsOf = (rows) => ({ xs: rows.map(({ x }) => x ?? NaN), ys: rows.map(({ y }) => y ?? NaN) });

describeBackends("The figures of a formula", (backend) => {
  for (const [number, name] of Object.keys(CHECKS).entries()) {
    it(`${name} is that of the series, under random options`, () => {
      const pick = picker(number);
      for (const window of WINDOWS) {
        // Exact arithmetic says nothing of a square that overflows or underflows.
        const inRange = (sample) => Math.abs(sample) === 1e200 || sample === 1e-300 ? 7 : sample;
        const rows = hardRows(3 * window + 40, seedOf(window), pick([0, 0.5 / window, 0.2]));
        if (BOUNDED.test(name) || name === "rollingRms") {
          for (const row of rows) Object.assign(row, { x: inRange(row.x), y: inRange(row.y) });
        }
        const options = {
          nan: pick([undefined, "skip", "skip"]),
          minCount: pick([undefined, 0, 1, window >> 1, window + 1]),
          q: pick([0, 0.25, 0.9, 1]),
          method: pick(METHODS),
          ddof: pick([0, 1]),
          ties: pick(["oldest", "newest"]),
        };
        const formula = new Formula(({ x, y }, f) => roll(name, { xs: x, ys: y }, window, options, f));
        const results = formula.extend(rows);
        const data = columnsOf(rows);
        const expected = roll(name, data, window, { ...options, backend });
        const what = `${name} by ${window} under ${JSON.stringify(options)}`;
        if (!BOUNDED.test(name)) assertSameBits(results, expected, what);
        assertEquals(results.map(Number.isNaN), Array.from(expected, Number.isNaN), what);
        const positions = range(0, rows.length).filter((row) => row % Math.ceil(window / 4) === 0);
        if (backend === "pure") assertRolled(name, results, data, window, options, positions);
      }
    });
  }

  it("an increase is that of the series, through revisions, restarts and throws", () => {
    for (const options of [{}, { nan: "skip", minCount: 0 }]) {
      const { xs } = columnsOf(hardRows(120, seedOf(1), 0.1));
      const step = (x, f) => [f.rollingIncrease(x, 5, options), x === 13 && JSON.parse("")][0];
      let formula = new Formula(step);
      const results = xs.map((x) => {
        formula.append(77);
        formula = Formula.restore(formula.snapshot(), step);
        assertThrows(() => formula.extend([1, NaN, 13]), SyntaxError);
        return formula.replaceLast(x);
      });
      assertSameBits(results, numring.rollingIncrease(xs, 5, { ...options, backend }), "an increase");
    }
  });

  it("the exponential ones equal the series to the bit", () => {
    const pick = picker(99);
    for (let round = 0; round < 40; round++) {
      const rows = hardRows(300, seedOf(round), pick([0, 0.005]));
      const { xs, ys } = columnsOf(rows);
      const decay = pick([0.5, 1, { span: 20 }, { halfLife: 3 }]);
      const shared = {
        ...pick([{}, { nan: "skip" }, { nan: "skip", ageGaps: true }]),
        ...pick([{}, { seed: 5 }, { adjust: true }]),
        minCount: pick([undefined, 8]),
      };
      for (const name of ["ewmMean", "ewmVariance", "ewmStdev", "ewmCovariance", "ewmCorrelation"]) {
        const options = /Mean|Corr/.test(name) ? shared : { ...shared, ddof: pick([undefined, 0, 1]) };
        const inputs = (x, y) => /Co/.test(name) ? [x, y] : [x];
        const results = new Formula(({ x, y }, f) => f[name](...inputs(x, y), decay, options)).extend(rows);
        assertSameBits(results, numring[name](...inputs(xs, ys), decay, { ...options, backend }), name);
      }
    }
  });

  it("those whose powers leave the range of float64 are still found", () => {
    for (const scale of [1e200, 1e-60]) {
      const xs = [...noise(30, scale), ...noise(30)];
      for (const name of ["rollingRms", "rollingStdev", "rollingSkewness", "rollingKurtosis"]) {
        const expected = numring[name](xs, 8, { backend });
        new Formula((x, f) => f[name](x, 8)).extend(xs).slice(7).forEach((result, row) => {
          assert(Math.abs(result / expected[row + 7] - 1) < 1e-8, `${name} at ${row + 7} is ${result}`);
        });
      }
    }
  });
});

describe("A formula", () => {
  it("keeps its bounds in a long window with outliers at its cuts", () => {
    const window = 20_000;
    const xs = Array.from(noise(2 * window + 70, 0.01), (x, row) => row % window < 1 ? 1e6 : 1e9 + x);
    const ys = Array.from(noise(xs.length, 1, 2), (y, row) => y + xs[row] % 1);
    const formula = new Formula((row, f) => [
      f.rollingVariance(xs[row], window),
      f.rollingCorrelation(xs[row], ys[row], window),
    ]);
    const results = formula.extend(xs.keys());
    for (const end of [window, 2 * window, 2 * window + 1, xs.length]) {
      assertVariance(results[end - 1][0], xs.slice(end - window, end));
      assertCorrelation(results[end - 1][1], xs.slice(end - window, end), ys.slice(end - window, end));
    }
  });

  it("has lag, carry and index, and takes gaps and booleans", () => {
    const formula = new Formula((x, f) => [
      f.index,
      f.lag(x),
      f.lag(x, 2),
      f.lag(x, 0),
      f.carry(x, (previous) => f.rollingSum(previous, 2, { minCount: 1 })),
      f.rollingSum(x > 4, 2),
    ]);
    assertEquals(formula.extend([3, 5, null, 7]), [
      [0, NaN, NaN, 3, 3, NaN],
      [1, 3, NaN, 5, 6, 1],
      [2, 5, 3, NaN, 9, 1],
      [3, NaN, 5, 7, 15, 1],
    ]);
    assertStrictEquals(formula.length, 4);
    formula.clear();
    assertEquals([formula.length, formula.append(1), formula.replaceLast(2)], [
      0,
      [0, NaN, NaN, 1, 1, NaN],
      [0, NaN, NaN, 2, 2, NaN],
    ]);
  });

  for (const window of [1, 5, 64, 150, 260]) {
    it(`changes no bit for revisions, snapshots, cuts and throws, at a window of ${window}`, () => {
      const pick = picker(window);
      const rows = hardRows(2 * window + 150, seedOf(window));
      const wild = hardRows(50, seedOf(1), 0.6);
      const expected = new Formula(everyFigure(window)).extend(rows);
      const step = everyFigure(window, (row, place) => {
        if (row.failsAt === place) throw new RangeError("failed");
      });
      const failing = () => ({ ...pick(wild), failsAt: pick(range(0, expected[0].length)) });
      let formula = new Formula(step);
      const assertRow = (results, row) => assertSameBits(results, expected[row], `row ${row}`);
      const disturbances = [
        () => formula = Formula.restore(formula.snapshot(), step),
        () => assertThrows(() => formula.append(failing()), RangeError, "failed"),
        () => assertThrows(() => formula.replaceLast(failing()), RangeError),
        () => {
          const before = range(0, pick([1, 2, 3, window, window + 2])).map(() => pick(wild));
          assertThrows(() => formula.extend([...before, failing()]), RangeError, "failed");
        },
        () => {},
      ];
      while (formula.length < rows.length) {
        pick(disturbances)();
        const from = formula.length;
        if (from > 0 && pick([true, false])) assertRow(formula.replaceLast(rows[from - 1]), from - 1);
        if (pick([true, false, false])) {
          formula.extend(rows.slice(from, from + pick([0, 1, 2, 9]))).forEach((each, at) => assertRow(each, from + at));
          continue;
        }
        formula.append(pick(wild));
        for (let turn = pick([0, 1, 2]); turn > 0; turn--) {
          formula.replaceLast(pick(wild));
          pick(disturbances)();
        }
        assertRow(formula.replaceLast(rows[from]), from);
      }
      const undisturbed = new Formula(step);
      undisturbed.extend(rows);
      assertEquals(formula.snapshot(), undisturbed.snapshot());
    });
  }

  it("takes settings that mean the same, however they are written", () => {
    const weights = [[1, 3], Float32Array.of(1, 3), new Set([1, 3]), [1, 3].values()];
    const formula = new Formula((x, f) => [
      f.ewmMean(x, f.index % 2 ? 0.5 : { span: 3 }, f.index % 2 ? { nan: "propagate" } : undefined),
      f.rollingWeightedMean(x, weights[f.index]),
    ]);
    assertEquals(formula.extend([0, 4, 8, 12]), [[0, NaN], [2, 3], [5, 7], [8.5, 11]]);
  });
});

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
    for (const window of [0, 1.5, Infinity, { times: [1], duration: 1 }]) {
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
    assertThrows(() => new Formula(mean, { backend: "pure" }), ConfigurationError, "takes no options");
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

describe("A formula's snapshot", () => {
  const stored = (name) => new Uint8Array(readFileSync(`tests/snapshots/formula_v1/${name}.bin`));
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
