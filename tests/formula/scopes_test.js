import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { tableFromArrays } from "apache-arrow";
import * as numring from "../../mod.ts";
import { everyScope, scopedRows } from "../support/formulas.js";
import { assertSameBits } from "../support/guards.js";
import { assertRolled, CHECKS, roll } from "../support/series.js";
import { describeBackends, picker, range, seedOf } from "../support/setup.js";

const { CapacityError, ConfigurationError, DataTypeError, Formula, ValueRangeError } = numring;
const BOUNDED = /Variance|Stdev|Covariance|Correlation|Slope|Intercept|Skewness|Kurtosis/;

/** Exact arithmetic says nothing of a square that overflows or underflows. */
const inRange = (sample) => Math.abs(sample) === 1e200 || sample === 1e-300 ? 7 : sample ?? NaN;

describeBackends("A formula's windows by age and of Infinity", (backend) => {
  for (const [number, name] of Object.keys(CHECKS).filter((name) => !/Weighted/.test(name)).entries()) {
    it(`${name} is that of the series`, () => {
      const pick = picker(number);
      for (const duration of [1, 20, 70, 300, Infinity]) {
        const rows = scopedRows(Math.min(4 * duration + 40, 700), seedOf(number), pick([0, 0.002, 0.1]));
        const times = rows.map(({ time }) => time);
        const data = { xs: rows.map(({ x }) => inRange(x)), ys: rows.map(({ y }) => inRange(y)) };
        const options = {
          nan: pick([undefined, "skip"]),
          minCount: pick([undefined, 0, 3]),
          ties: pick(["oldest", "newest"]),
        };
        const windowOf = (parts) => duration === Infinity ? Infinity : { ...parts, duration };
        const step = (row, f) =>
          roll(name, { xs: data.xs[row], ys: data.ys[row] }, windowOf({ time: times[row] }), options, f);
        const results = new Formula(step).extend(times.keys());
        const expected = roll(name, data, windowOf({ times }), { ...options, backend });
        const what = `${name} by ${duration} under ${JSON.stringify(options)}`;
        if (!BOUNDED.test(name)) assertSameBits(results, expected, what);
        assertEquals(results.map(Number.isNaN), Array.from(expected, Number.isNaN), what);
        if (backend === "native" || !BOUNDED.test(name)) continue;
        const positions = range(0, rows.length).filter((row) => row % 37 === 5);
        assertRolled(
          name,
          results,
          data,
          { times, duration },
          { ...options, minCount: options.minCount ?? 1 },
          positions,
        );
      }
    });
  }

  it("a time mean, an increase and a decay by time are those of the series", () => {
    const pick = picker(5);
    for (let round = 0; round < 24; round++) {
      const rows = scopedRows(400, seedOf(round), 0).map((row) => ({ ...row, y: pick(range(0, 200)) ? row.y : NaN }));
      const [times, ys] = ["time", "y"].map((name) => rows.map((row) => row[name]));
      const [duration, nan] = [pick([0.5, 7, 100]), pick([undefined, "skip"])];
      const both = (name, size, options) => [
        new Formula(({ time, y }, f) => f[name](y, { time, [size]: duration }, options)).extend(rows),
        numring[name](ys, { times, [size]: duration }, { ...options, backend }),
      ];
      assertSameBits(
        ...both("rollingTimeMean", "duration", {
          nan,
          maxHold: pick([undefined, 1.5]),
          minCount: pick([undefined, 0, 3]),
        }),
      );
      assertSameBits(...both("rollingIncrease", "duration", { nan, tolerance: 0.1 }));
      const [results, expected] = both(pick(["ewmMean", "ewmVariance"]), "halfLife", {
        nan,
        adjust: pick([false, true]),
      });
      results.forEach((result, row) =>
        assert(Object.is(result, expected[row]) || Math.abs(result - expected[row]) < 1e-12)
      );
    }
  });

  it("the calls in a scope see just its rows, and those of a key just that key's", () => {
    const rows = scopedRows(600, seedOf(2));
    const results = new Formula(
      ({ x, isOn, isNew }, f) => f.when(isOn, () => f.since(isNew, () => f.rollingMean(x, 3))),
      { by: "key" },
    ).extend(rows);
    const sessions = new Map();
    const seen = rows.filter(({ isOn }) => isOn);
    const by = seen.map(({ key, isNew }) => `${key} ${sessions.set(key, (sessions.get(key) ?? 0) + isNew).get(key)}`);
    assertEquals(results.map((result) => result !== undefined), rows.map(({ isOn }) => isOn));
    const expected = numring.rollingMean(seen.map(({ x }) => x), 3, { by, backend });
    assertSameBits(results.filter((result) => result !== undefined), expected);
  });

  it("takes the columns that resample gives, and any other table", () => {
    const ticks = { time: [0n, 1n, 10n, 11n, 20n], symbol: ["a", "b", "a", "b", "a"], price: [1, 2, 4, 8, 16] };
    const bars = numring.resample(ticks, { times: "time", every: 10 }, { close: ["price", "last"] }, {
      by: "symbol",
      backend,
    });
    const step = ({ time, key, close }, f) => ({
      sum: f.rollingSum(close, { time, duration: 15 }),
      isA: key === "a",
      none: null,
    });
    const columns = { time: [0, 10, 20, 0, 10], key: bars.keys, close: bars.close };
    const rows = bars.keys.map((key, row) => ({ key, time: columns.time[row], close: bars.close[row] }));
    for (const table of [bars, columns, rows, tableFromArrays(columns)]) {
      assertEquals(new Formula(step, { by: "key" }).extendColumns(table), {
        sum: Float64Array.of(1, 5, 20, 2, 10),
        isA: Float64Array.of(1, 1, 1, 0, 0),
        none: new Float64Array(5).fill(NaN),
      });
    }
    const integers = tableFromArrays({ size: BigInt64Array.of(1n, 2n) });
    assertEquals(
      new Formula(({ size }, f) => f.rollingSum(size, Infinity)).extendColumns(integers),
      Float64Array.of(1, 3),
    );
    const rising = new Formula(({ x }, f) => f.when(x > 1, () => x > 2));
    assertEquals(rising.extendColumns({ x: new Set([1, 2, 3]) }), Float64Array.of(NaN, 0, 1));
  });
});

describe("A formula with scopes, ages and keys", () => {
  for (const duration of [2, 40, 200]) {
    it(`changes no bit for revisions, peeks, snapshots and throws, at a duration of ${duration}`, () => {
      const pick = picker(duration);
      const rows = scopedRows(2 * duration + 250, seedOf(duration));
      const wildRows = scopedRows(200, seedOf(1), 0.5).map((row) => ({ ...row, isNew: pick([true, false, false]) }));
      // Each key has a formula of its own here.
      const formulas = new Map(["a", 2, null].map((key) => [key, new Formula(everyScope(duration))]));
      const expected = rows.map((row) => formulas.get(row.key).append(row));
      const step = everyScope(duration, (row, place) => {
        if (row.failsAt === place) throw new RangeError("failed");
      });
      let formula = new Formula(step, { by: "key" });
      /** Rows that may follow the first `from`, with other samples, conditions and times. */
      function wild(from, count, key) {
        let time = rows[from - 1]?.time ?? 0;
        return range(0, count).map(() => ({
          ...pick(wildRows),
          ...key,
          time: time += pick([0, 0, 1, 1, 1, 5, duration]),
        }));
      }
      const failing = (row) => ({ ...row, isOn: true, isRare: true, failsAt: pick(range(0, 5)) });
      const assertRows = (results, from) =>
        results.forEach((each, at) => assertSameBits(each, expected[from + at], `row ${from + at}`));
      const disturbances = [
        () => formula = Formula.restore(formula.snapshot(), step),
        (from) => formula.peek(wild(from, pick([1, 1, 2, 3, 3, 70]))),
        (from) => assertRows(formula.peek(rows.slice(from, from + 3)), from),
        (from) => {
          const some = wild(from, pick([1, 2, 9]));
          assertThrows(() => formula.extend(some.with(-1, failing(some.at(-1)))), RangeError, "failed");
        },
        (from) => {
          const [row] = wild(from - 1, 1, { key: rows[from - 1].key });
          assertThrows(() => formula.replaceLast(failing(row)), RangeError, "failed");
        },
        (from) => assertRows([formula.replaceLast(rows[from - 1])], from - 1),
        () => {},
      ];
      formula.append(rows[0]);
      while (formula.length < rows.length) {
        const from = formula.length;
        pick(disturbances)(from);
        if (pick([true, false])) {
          assertRows(formula.extend(rows.slice(from, from + pick([0, 1, 2, 9]))), from);
          continue;
        }
        const key = { key: rows[from].key };
        formula.append(wild(from, 1, key)[0]);
        for (let turn = pick([0, 1, 2]); turn > 0; turn--) {
          const [row] = wild(from, 1, key);
          formula.replaceLast(row);
          if (pick([true, false])) formula.peek(wild(from, 2, key).map((later) => ({ ...later, time: row.time + 1 })));
          else formula = Formula.restore(formula.snapshot(), step);
        }
        assertRows([formula.replaceLast(rows[from])], from);
      }
    });
  }

  it("has a higher timeframe, a session's VWAP and Pine's way with gaps", () => {
    const higher = new Formula((close, f) => {
      const finished = f.lag(close);
      return f.hold(f.when(f.index % 3 === 0 && f.index > 0, () => f.rollingMean(finished, 2)));
    });
    assertEquals(higher.extend([10, 11, 13, 12, 16, 15, 14, 18, 20, 19]), [...Array(6).fill(NaN), 14, 14, 14, 17.5]);
    const vwap = new Formula(([price, size], f) =>
      f.since(price === 20, () => f.rollingSum(price * size, Infinity) / f.rollingSum(size, Infinity))
    );
    assertEquals(vwap.extend([[10, 1], [12, 3], [11, 4], [20, 2], [22, 6]]), [10, 11.5, 11.25, 20, 21.5]);
    const pine = new Formula((x, f) => f.when(!Number.isNaN(x), () => f.rollingSum(x, 3)));
    assertEquals(pine.extend([1, 2, 3, NaN, 5, 6]), [NaN, NaN, 6, undefined, 10, 14]);
  });

  it("gets a late tick as its backtest does", () => {
    const formula = new Formula(({ close }, f) => f.rollingMean(close, 2));
    const candles = new numring.Resampler(60, { close: ["price", "last"] }, {
      lateness: 5,
      onClose: (bar) => formula.append(bar),
    });
    candles.extend({ price: [100, 102, 110, 102] }, [10, 61, 59, 70]);
    assertEquals(formula.peek(candles.open()), [106]);
  });

  it("keeps its own copy of a record, and takes a boolean for a number", () => {
    const formula = new Formula((x, f) => {
      const state = f.carry({ total: 0 }, (previous) => Object.assign(previous, { total: previous.total + x }));
      const { total } = state;
      state.total = 99;
      return [total, f.carry(false, (was) => was === 1 || x > 1)];
    });
    assertEquals([...formula.extend([1, 2]), formula.replaceLast(5), formula.append(1)], [[1, 0], [3, 1], [6, 1], [
      7,
      1,
    ]]);
  });

  it("lists, revises and forgets its keys", () => {
    const formula = new Formula(({ x }, f) => f.rollingSum(x, Infinity), { by: "id", maxKeys: 2 });
    formula.extend([{ id: "a", x: 1 }, { id: 1n, x: 2 }, { id: "a", x: 4 }]);
    assertEquals([formula.replaceLast({ id: 1n, x: 8 }), formula.length, formula.keys()], [8, 3, ["a", 1n]]);
    assertThrows(() => formula.append({ id: "c", x: 1 }), CapacityError, "maxKeys");
    assertEquals([formula.delete("a"), formula.delete("a"), formula.length], [true, false, 1]);
    assertThrows(() => formula.replaceLast({ id: "a", x: 1 }), ValueRangeError, "the key must have had a row");
    assertThrows(() => formula.extend([{ id: "a", x: 1 }, { x: 1 }]), DataTypeError, "must have the column id");
    assertEquals([formula.peek([{ id: "a", x: 16 }]), formula.keys()], [[16], [1n]]);
  });

  it("counts the new keys of one change towards maxKeys", () => {
    const formula = new Formula(({ x }, f) => f.rollingSum(x, Infinity), { by: "id", maxKeys: 2 });
    const rows = ["a", "b", "b", "c"].map((id) => ({ id, x: 1 }));
    formula.append(rows[0]);
    for (const change of ["extend", "peek", "extendColumns"]) {
      assertThrows(() => formula[change](rows), CapacityError, 'received "c"');
    }
    assertEquals([formula.keys(), formula.extend(rows.slice(0, 3))], [["a"], [2, 1, 2]]);
  });

  it("holds no samples for a window of Infinity, and only its window by age", () => {
    const formula = new Formula((x, f) => [
      f.rollingMean(x, Infinity),
      f.rollingKurtosis(x, Infinity),
      f.rollingMedian(x, { time: x, duration: 5 }),
      f.rollingTimeMean(x, { time: x, duration: 5 }),
    ]);
    formula.extend(range(0, 20_000));
    assert(formula.snapshot().length < 1400);
  });

  it("says which call is misused, in which scope, and changes nothing", () => {
    const formula = new Formula(
      ({ condition = true, time = 5, next = { side: 1 }, window = 2, catches, result = 1 }, f) => {
        f.lag(1);
        try {
          f.since(false, () =>
            f.when(condition, () => [
              f.rollingSum(1, { time, duration: 3 }),
              f.carry({ side: 0 }, () => next),
              f.lag(1, window),
            ]));
        } catch (error) {
          if (!catches) {
            throw error;
          }
        }
        return result;
      },
    );
    formula.extend([{}, {}]);
    const before = formula.snapshot();
    const scope = "of the f.when at call 1 of the f.since at call 2";
    for (
      const [row, Class, part] of [
        [{ condition: 1 }, DataTypeError, "at call 1 of the f.since at call 2, the condition must be true or false"],
        [{ time: 4 }, ValueRangeError, `at call 1 ${scope}, the time must not fall`],
        [{ time: 4, catches: true }, ValueRangeError, "the time must not fall"],
        [{ time: NaN }, ValueRangeError, `at call 1 ${scope}, the time must be a finite number`],
        [{ next: { stop: 1 } }, ConfigurationError, `at call 2 ${scope}, the result of next must have the same names`],
        [{ next: { side: 1, stop: 1 } }, ConfigurationError, "the same names"],
        [{ next: { side: [] } }, DataTypeError, "the side of the result of next must be a number"],
        [{ window: 3 }, ConfigurationError, `the rows of call 3 ${scope}, f.lag, must be 2`],
      ]
    ) {
      for (const change of ["append", "replaceLast"]) assertThrows(() => formula[change](row), Class, part);
      for (const change of ["extend", "peek", "extendColumns"]) {
        assertThrows(() => formula[change]([{}, row]), Class, part);
      }
    }
    for (const result of ["1", [1], { nested: {} }, { other: 1 }]) {
      assertThrows(() => formula.extendColumns([{}, { result }]), DataTypeError, "of row 1 does not fit");
    }
    assertThrows(() => formula.extendColumns({ time: [5, 6], window: [2] }), ValueRangeError, "window");
    assertEquals(formula.snapshot(), before);
    assertStrictEquals(formula.length, 2);
  });
});
