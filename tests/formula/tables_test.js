import { assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as flechette from "@uwdata/flechette";
import { table as arqueroTable } from "arquero";
import { inspect } from "node:util";
import { ConfigurationError, Formula, resample, Resampler } from "../../mod.ts";
import { assertRefused } from "../support/model.js";

const summing = ({ x }, f) => f.rollingSum(x, Infinity);

describe("A formula's table", () => {
  it("has only those columns read that the step asks for", () => {
    const table = flechette.tableFromArrays({ id: BigInt64Array.of(2n ** 60n, 1n), x: [1, 2] });
    assertThrows(() => [...table.getChild("id")]);
    assertEquals([...new Formula(summing).extendColumns(table)], [1, 3]);

    let readings = 0;
    function* counted() {
      readings++;
      yield* [10, 20, 30];
    }
    const results = (from) =>
      new Formula((row) => row.x >= from ? row.late : row.x).extendColumns({ x: [1, 2, 3], late: counted() });
    assertEquals([[...results(9)], readings, [...results(2)], readings], [[1, 2, 3], 0, [1, 20, 30], 1]);
  });

  it("gives rows that can be spread, shown and changed", () => {
    const table = { x: [1, 2], y: [3, 4] };
    const columnsOf = (step) => new Formula(step).extendColumns(table);
    assertEquals(columnsOf((row) => ({ ...row })), { x: Float64Array.of(1, 2), y: Float64Array.of(3, 4) });
    const shown = [];
    columnsOf((row) => void shown.push(inspect(row)));
    assertEquals(shown, ["{ x: 1, y: 3 }", "{ x: 2, y: 4 }"]);
    const changing = (row, f) => {
      if (f.index === 0) row.y = 100;
      row.x *= 10;
      return row.x + row.y;
    };
    assertEquals([...columnsOf(changing)], [110, 24]);
  });

  it("gives the shape of an earlier result where no row has one", () => {
    const step = ({ x }, f) => f.when(x > 0, () => ({ a: x }));
    for (const add of [(formula) => formula.append({ x: 1 }), (formula) => formula.extendColumns({ x: [0, 1] })]) {
      const formula = new Formula(step);
      formula.peek([{ x: 1 }]);
      assertEquals(formula.extendColumns({ x: [0] }), Float64Array.of(NaN));
      add(formula);
      for (const none of [[], {}, { x: [] }]) assertEquals(formula.extendColumns(none), { a: new Float64Array(0) });
      assertEquals(formula.extendColumns({ x: [0] }), { a: Float64Array.of(NaN) });
    }
    const numbers = new Formula(summing);
    numbers.append({ x: 1 });
    assertEquals(numbers.extendColumns([]), new Float64Array(0));
  });
});

describe("An Arquero table", () => {
  const table = arqueroTable({ time: [2, 0, 1], id: ["a", "b", "a"], x: [1, 2, 4] });

  it("is read in the order of its orderby", () => {
    assertEquals([...new Formula(summing).extendColumns(table.orderby("time"))], [2, 6, 7]);
  });

  it("is refused after groupby, unless by is given", () => {
    const figures = { sum: ["x", "sum"] };
    for (
      const [call, expected] of [
        [(rows, options) => [...new Formula(summing, options).extendColumns(rows)], [1, 2, 5]],
        [(rows, options) => new Formula(summing, options).extend(rows), [1, 2, 5]],
        [(rows, options) => new Formula(summing, options).peek(rows), [1, 2, 5]],
        [(rows, options) => [...resample(rows, { times: "time", every: 9 }, figures, options).sum], [5, 2]],
        [(rows, options) => new Resampler(9, figures, options).extend(rows, "time"), 3],
      ]
    ) {
      const grouped = table.groupby("id");
      assertMatch(assertRefused(() => call(grouped), ConfigurationError).message, /the option by.* groups of id/);
      assertEquals(call(grouped, { by: "id" }), expected);
      assertEquals(call(grouped.ungroup()), call(table));
    }
  });
});
