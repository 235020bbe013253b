import { assert, assertAlmostEquals, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import randu from "@stdlib/random-base-randu";
import theirEwmean from "@stdlib/stats-incr-ewmean";
import theirMsum from "@stdlib/stats-incr-msum";
import theirMsummary from "@stdlib/stats-incr-msummary";
import { ewmMean, increwmean, incrmsum, incrmsummary } from "../../mod.ts";

const WINDOWS = [1, 2, 5, 300];
const BAD_WINDOWS = [0, -1, 2.5, NaN, Infinity, "3", null, undefined];
const PAIRS = [
  [incrmsum, theirMsum, WINDOWS, BAD_WINDOWS],
  [incrmsummary, theirMsummary, WINDOWS, BAD_WINDOWS],
  [increwmean, theirEwmean, [0, 0.01, 0.5, 1], [-1, 1.5, NaN, Infinity, "0.5", null, undefined]],
];

function assertSame(actual, expected) {
  if (typeof expected === "number") return assertAlmostEquals(actual, expected, 1e-8 * Math.max(1, Math.abs(expected)));
  assertEquals(Object.keys(actual), Object.keys(expected));
  for (const name in expected) assertSame(actual[name], expected[name]);
}

describe("The stdlib drop-ins", () => {
  for (const [ours, theirs, goodArguments, badArguments] of PAIRS) {
    it(`${ours.name} gives stdlib's results`, () => {
      const random = randu.factory({ seed: 7 });
      for (const argument of goodArguments) {
        const actual = ours(argument), expected = theirs(argument);
        assertEquals(actual(), expected());
        for (let step = 0; step < 1000; step++) {
          const value = step === 600 ? NaN : random() * 100;
          assertSame(actual(value), expected(value));
          assertSame(actual(), expected());
        }
      }
    });

    it(`${ours.name} throws stdlib's classes`, () => {
      for (const argument of badArguments) {
        assertThrows(() => ours(argument), assertThrows(() => theirs(argument)).constructor, `create ${ours.name}`);
      }
    });
  }

  it("gives the values in stdlib's manual", () => {
    const sum = incrmsum(3), mean = increwmean(0.5), summary = incrmsummary(3), empty = summary();
    assertEquals([sum(), sum(2), sum(1), sum(3), sum(-7), sum(-5), sum()], [null, 2, 3, 6, -3, -9, -9]);
    assertEquals([mean(), mean(2), mean(1), mean(3), mean()], [null, 2, 1.5, 2.25, 2.25]);
    assertEquals(Object.values(summary(2)), [3, 2, 2, 0, 0, 2, 2, 0, 2]);
    assertEquals(Object.values(summary(1)), [3, 3, 1.5, 0.5, 0.7071067811865476, 1, 2, 1, 1.5]);
    assertEquals(Object.values(summary(-3)), [3, 0, 0, 7, 2.6457513110645907, -3, 2, 5, -0.5]);
    assertStrictEquals(summary(), empty);
    assertStrictEquals(sum(undefined), theirMsum(3)(undefined));
  });

  it("increwmean has the bits of ewmMean, on a flat run, at the extremes and after a gap too", () => {
    const flat = (value) => Array(400).fill(value);
    const feeds = [[-0, 0.1, 0.7, ...flat(0.3), ...flat(0), 1e308, -1e308, 2, Infinity, 1], [1, NaN, 2], [NaN, 1]];
    for (const alpha of [0, 1e-4, 0.3, 0.99, 1]) {
      for (const feed of feeds) assertEquals(feed.map(increwmean(alpha)), [...ewmMean(feed, alpha)]);
    }
  });

  it("differs where stdlib has drifted", () => {
    const [ours, theirs] = [incrmsummary, theirMsummary].map((create) => {
      const accumulator = create(3);
      return [1e17, 1, 1, 1, 1, 1].map((value) => accumulator(value).mean).at(-1);
    });
    assertStrictEquals(ours, 1);
    assert(theirs !== 1);
  });
});
