// Every indicator, with its inputs as files and feeds really have them.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { tableFromArrays } from "apache-arrow";
import { ConfigurationError, DataTypeError, Formula, ValueRangeError } from "../../mod.ts";
import * as indicators from "../../src/indicators.ts";
import { CALLS, someCandles } from "../support/indicators.js";
import { assertRefused } from "../support/model.js";
import { warningsOf } from "../support/warnings.js";

const mapValues = (bar, change) => Object.fromEntries(Object.entries(bar).map(([name, x]) => [name, change(x)]));
const wholeCandles = someCandles(80, 2).map((bar) => mapValues(bar, (x) => Math.round(100 * x)));
const [first] = wholeCandles;
const resultsOf = (call, bars) => new Formula((bar, f) => call(f, bar)).extend(bars);
const isGap = (result) =>
  typeof result === "object" ? Object.values(result).every(isGap) : result === false || Number.isNaN(result);

for (const [name, [members]] of Object.entries(CALLS)) {
  const read = members.split(" ");
  const takesBar = read.length > 1 && !read.includes("benchmark");
  const call = (f, bar) => indicators[name](f, ...takesBar ? [bar] : read.map((member) => bar[member]), 5);
  const refuse = (bar, Kind, part) =>
    assertEquals(assertRefused(() => resultsOf(call, [bar]), Kind, part).className, name);

  describe(`The inputs of ${name}`, () => {
    it("may be bigints, in every member or in one", () => {
      const expected = resultsOf(call, wholeCandles);
      assert(!expected.every(isGap) || name.startsWith("crosses"));
      assertEquals(resultsOf(call, wholeCandles.map((bar) => mapValues(bar, BigInt))), expected);
      for (const member of read) {
        assertEquals(resultsOf(call, wholeCandles.map((bar) => ({ ...bar, [member]: BigInt(bar[member]) }))), expected);
        refuse({ ...first, [member]: 2n ** 60n + 1n }, ValueRangeError, "that float64 holds exactly");
      }
    });

    it("are gaps if they are null, undefined, NaN or absent", () => {
      for (const member of read) {
        const { [member]: _, ...without } = first;
        const gaps = [null, undefined, NaN].map((gap) => ({ ...first, [member]: gap }));
        const bars = [...wholeCandles, ...gaps, without, {}, { time: 5, symbol: "A" }];
        assertEquals(warningsOf(() => assert(resultsOf(call, bars).slice(wholeCandles.length).every(isGap))), []);
      }
    });

    it("are refused as text or objects, unless it does not read them", () => {
      for (const member of read) {
        const subject = takesBar ? `bar.${member} ` : "";
        refuse({ ...first, [member]: "12" }, DataTypeError, `${subject}must be a number, so convert text`);
        refuse({ ...first, [member]: [12] }, DataTypeError, `${subject}must be a number`);
      }
      const unread = Object.keys(first).filter((member) => !read.includes(member)).map((member) => [member, "12"]);
      assertEquals(resultsOf(call, [{ ...first, ...Object.fromEntries(unread) }]), resultsOf(call, [first]));
    });

    it("must start with f", () => {
      for (const given of [[[1, 2, 3], 14], [first], [5, 14], []]) {
        const { message } = assertRefused(() => indicators[name](...given), DataTypeError);
        assertMatch(message, new RegExp(`new Formula\\(\\(\\w+, f\\) => ${name}\\(f, `));
      }
    });

    if (!takesBar) return;

    it("are refused under other names, or as no object", () => {
      const needs = `the members ${read.join(", ")}`;
      for (const names of ["High Low Close Volume", "h l c v", "2.high 3.low 4.close 5.volume", "a b last size"]) {
        const bar = Object.fromEntries(names.split(" ").map((other) => [other, 10]));
        refuse(bar, DataTypeError, `${needs}, spelt just so, but it has ${names.replaceAll(" ", ", ")}`);
      }
      for (const member of read) {
        const { [member]: value, ...others } = first;
        refuse({ ...others, [` ${member.toUpperCase()}`]: value }, DataTypeError, needs);
      }
      for (const bar of [[12, 10, 11, 1], [], Float64Array.of(12, 10), new Map(Object.entries(first)), 11, null]) {
        refuse(bar, DataTypeError, `the bar must be an object with ${needs}`);
      }
    });
  });
}

describe("An indicator", () => {
  it("takes the Int64 volumes of an Arrow table, as columns and as its rows", () => {
    const table = tableFromArrays({ close: Float64Array.of(1, 2, 3), volume: BigInt64Array.of(10n, 20n, 30n) });
    const step = (bar, f) => indicators.obv(f, bar);
    assertEquals([...new Formula(step).extendColumns(table)], [10, 30, 60]);
    assertEquals(new Formula(step).extend(table), [10, 30, 60]);
  });

  it("warns once of a bar with one number, which may or may not be its price", () => {
    const bars = [{ time: 1, price: 5 }, { time: 2, price: 6 }];
    const warnings = warningsOf(() => assertEquals(resultsOf(indicators.atr, bars), [NaN, NaN]));
    assertEquals(warnings.length, 1);
    assertMatch(warnings[0], /^atr: .* high, low, close.* time, price/);
  });

  it("checks its factors and lengths before any arithmetic too", () => {
    for (
      const [name, call] of [
        ["deviations", (factor) => (f, { close }) => indicators.bollingerBands(f, close, 5, factor)],
        ["multiplier", (factor) => (f, bar) => indicators.keltnerChannels(f, bar, 5, factor)],
        ["multiplier", (factor) => (f, bar) => indicators.superTrend(f, bar, 5, factor)],
        ["step", (factor) => (f, bar) => indicators.sar(f, bar, factor)],
        ["maximum", (factor) => (f, bar) => indicators.sar(f, bar, 0.02, factor)],
      ]
    ) {
      assertEquals(resultsOf(call(2n), wholeCandles), resultsOf(call(2), wholeCandles));
      assertRefused(() => resultsOf(call("2"), [first]), DataTypeError, `${name} must be a number`);
    }
    for (const n of [5n, "5"]) {
      const calls = Object.entries(CALLS).filter(([name]) => !/drawdown|trueRange|obv|crosses|sar/.test(name));
      for (const [, [, call]] of calls) {
        assertRefused(() => resultsOf((f, bar) => call(f, bar, n), [first]), ConfigurationError, "positive integer");
      }
      const keltner = (f, bar) => indicators.keltnerChannels(f, bar, 5, 2, n);
      assertRefused(() => resultsOf(keltner, [first]), ConfigurationError, "positive integer");
    }
  });
});
