// Sums that cancel, that lie beside a tie, or that have gaps and infinities in them, against exact arithmetic.
import { assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { rollingMean, rollingSum } from "../../mod.ts";
import { exactTotal } from "../support/exact.js";
import { describeBackends, picker, range } from "../support/setup.js";

describeBackends("Hard sums", (backend) => {
  function check(values, window, nan, step = 1) {
    const byAge = { times: range(0, values.length), duration: window };
    const results = [window, byAge].map((each) =>
      [rollingSum, rollingMean].map((compute) => compute(values, each, { backend, nan }))
    );
    for (let row = window - 1; row < values.length; row += step) {
      const own = values.slice(row + 1 - window, row + 1).filter((value) => nan !== "skip" || value === value);
      const expected = own.length === 0 ? [NaN, NaN] : [exactTotal(own), exactTotal(own, own.length)];
      for (const [sums, means] of results) {
        assertStrictEquals(sums[row], expected[0], `the sum of ${window} at ${row}`);
        assertStrictEquals(means[row], expected[1], `the mean of ${window} at ${row}`);
      }
    }
  }

  it("are exact for a tone over whole periods, however late in it", () => {
    for (const start of [0, 1e6, 1e9]) {
      check(range(0, 2600).map((row) => Math.sin(2 * Math.PI * (start + row) / 48)), 480, undefined, 23);
    }
  });

  it("break a tie by a digit far below it, in sums of every size", () => {
    for (let seed = 1; seed <= 60; seed++) {
      const pick = picker(seed);
      const size = 2 ** -pick(range(0, 70));
      const far = [2 ** -pick(range(54, 120)), 2 ** -pick(range(54, 200))].map((share) => share * size);
      const terms = [0, 0, 1, size, 3 * size, size * 2 ** -53, 3 * size * 2 ** -53, ...far];
      const scale = pick([1, 1, 2 ** -930, 2 ** 800]);
      check(range(0, 300).map(() => scale * pick([1, -1]) * pick(terms)), pick([2, 3, 4, 6, 12]));
    }
  });

  it("pass from plain samples to gaps and infinities, and back", () => {
    for (let seed = 1; seed <= 12; seed++) {
      const pick = picker(seed);
      const values = range(0, 1900).map((row) => Math.round(1e4 + 100 * Math.sin(row)) / 100);
      const odd = pick([[NaN], [Infinity], [NaN, Infinity, -Infinity]]);
      for (let left = pick([1, 3, 30]); left > 0; left--) {
        values[pick([0, 1899, 276, pick(range(0, 1900))])] = pick(odd);
      }
      const window = pick([1, 3, 20, 300]);
      check(values, window, pick([undefined, "skip"]), window > 20 ? 7 : 1);
    }
  });
});
