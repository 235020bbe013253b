// The indicators, beside the real TA-Lib. tests/indicators/indicators_test.js has those that it lacks.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { Formula } from "../../mod.ts";
import { vwap } from "../../src/indicators.ts";
import { askPython } from "../../tools/toolchain.ts";
import { everyIndicator, someCandles } from "../support/indicators.js";
import { entryOf, TA_LIB_TABLE, TABLE_CASE } from "../support/ta_lib_table.js";

const NOT_IN_TA_LIB = ["zScore", "drawdown", "crossesAbove", "crossesBelow"];

const cases = [2, 3, 9, 14, 20, 50].flatMap((n) =>
  [false, true].map((startsFlat) => ({ n, candles: someCandles(1500, n, startsFlat) }))
);
const answers = askPython("tests/system/fixtures/indicators.py", cases);

function agrees(name, actual, expected) {
  // The comment of beta says that it is NaN for a flat window, where TA-Lib gives 0.
  if (Number.isNaN(actual)) return expected === null || (expected === 0 && name === "beta");
  return expected !== null && Math.abs(actual - expected) <= 1e-7 * Math.max(1, Math.abs(expected));
}

cases.forEach(({ n, candles }, place) => {
  it(`The indicators are TA-Lib's in every row, at a length of ${n}${place % 2 ? ", after a flat start" : ""}`, () => {
    const step = everyIndicator(n);
    const lines = new Formula((bar, f) => ({ ...step(bar, f), endlessVwap: vwap(f, bar, Infinity) })).extendColumns(
      candles,
    );
    assertEquals(Object.keys(lines).filter((name) => !(name in answers[place])), NOT_IN_TA_LIB);
    const differences = Object.entries(answers[place]).flatMap(([name, expected]) => {
      const row = expected.findIndex((value, row) => !agrees(name, lines[name][row], value));
      return row < 0 ? [] : [`${name} is ${lines[name][row]} in row ${row}, not ${expected[row]}`];
    });
    assertEquals(differences, []);
  });
});

it("The table that the quick tests use is TA-Lib's", () => {
  const [lines] = askPython("tests/system/fixtures/indicators.py", [TABLE_CASE]);
  assertEquals(TA_LIB_TABLE, Object.fromEntries(Object.entries(lines).map(([name, line]) => [name, entryOf(line)])));
});
