// Errors whose wording has to lead the user to the right remedy.
import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { assertRefused } from "../support/model.js";

const { ConfigurationError, Formula, HistogramWindow, Resampler, TimeWindow, ValueRangeError } = numring;

describe("An error", () => {
  it("names sorted: false for times that fall", () => {
    const times = [2, 1];
    assertRefused(() => numring.rollingSum([1, 1], { times, duration: 1 }), ValueRangeError, "sorted: false");
    assertRefused(() => numring.ewmMean([1, 1], { times, halfLife: 1 }), ValueRangeError, "sorted: false");
  });

  it("gives a good row after one from the future the newest time, and says that it may be wrong", () => {
    const resampler = new Resampler(10, { sum: ["x", "sum"] });
    for (
      const target of [
        new TimeWindow(60, { clock: "manual" }),
        new HistogramWindow(60, { clock: "manual" }),
        new numring.ExponentialMean({ halfLife: 60 }, { clock: "manual" }),
        { append: (x, time) => resampler.append({ x }, time) },
      ]
    ) {
      target.append(1, 9e12);
      assertRefused(
        () => target.append(1, 5),
        ValueRangeError,
        "newest, 9000000000000. If the newest time is itself wrong",
      );
    }
  });

  it("names the key whose row it is about", () => {
    const by = ["a", "b", "a", "b"];
    const window = { times: [1, 5, 2, 4], duration: 1 };
    assertRefused(() => numring.rollingSum([1, 1, 1, 1], window, { by }), ValueRangeError, 'its key "b"');
    const formula = new Formula(({ time, x }, f) => f.rollingSum(x, { time, duration: 1 }), { by: "id" });
    formula.append({ id: "b", time: 5, x: 1 });
    for (const [row, Kind] of [[{ time: 4, x: 1 }, ValueRangeError], [{ time: 6, x: "1" }, numring.DataTypeError]]) {
      const { stack, message } = assertRefused(() => formula.append({ id: "b", ...row }), Kind, 'for the key "b", ');
      assert(stack.includes(message));
    }
  });

  it("names the policy for empty buckets that was given", () => {
    const figures = { sum: ["x", "sum"] };
    for (const empty of ["keep", "hold"]) {
      const part = `since empty: "${empty}" gives`;
      for (const buckets of [{ times: [0, 1e12] }, { times: [0, 1], from: 0, to: 1e12 }]) {
        const action = () => numring.resample({ x: [1, 2] }, { ...buckets, every: 1 }, figures, { empty });
        assertRefused(action, ValueRangeError, part);
      }
      assertRefused(() => new Resampler(1, figures, { empty }).extend({ x: [1, 2] }, [0, 1e12]), ValueRangeError, part);
    }
  });

  it('names late: "insert" for a time that is given beside a clock, where the class has that', () => {
    for (const Class of [TimeWindow, HistogramWindow]) {
      assertRefused(() => new Class(60).append(1, 5), ConfigurationError, 'clock: "manual" or late: "insert"');
    }
    const mean = new numring.ExponentialMean({ halfLife: 60 }, { clock: Date.now });
    assertRefused(() => mean.append(1, 5), ConfigurationError, 'clock: "manual", received');
  });

  it("says that it was extending, when a table is at fault", () => {
    const resampler = new Resampler(10, { sum: ["x", "sum"] });
    assertRefused(() => resampler.extend({ x: ["1"] }, [1]), numring.DataTypeError, "Cannot extend Resampler");
    assertRefused(() => resampler.extend({ x: [1] }, ["soon"]), numring.DataTypeError, "Cannot extend Resampler");
    const formula = new Formula(({ x }) => x);
    assertRefused(() => formula.extendColumns({ x: [1], y: [] }), ValueRangeError, "Cannot extend Formula");
  });

  it("says to convert a number that came as text", () => {
    for (
      const action of [
        () => numring.rollingSum(["1.5"], 1),
        () => new Formula((x, f) => f.lag(x)).append("1.5"),
        () => new Resampler(10, { sum: ["x", "sum"] }).append({ x: "1.5" }, 0),
      ]
    ) {
      assertRefused(action, numring.DataTypeError, "convert text with Number()");
    }
  });

  it("speaks of the snapshot, and in the terms of the decay, when a restored formula has another", () => {
    for (const term of ["span", "halfLife"]) {
      const stepOf = (length) => (x, f) => f.ewmMean(x, { [term]: length });
      const formula = new Formula(stepOf(20));
      formula.append(1);
      const problem = `that saved the snapshot, so the ${term} of call 1, f.ewmMean, must be 20, received 21`;
      assertRefused(() => Formula.restore(formula.snapshot(), stepOf(21)).append(1), ConfigurationError, problem);
    }
  });
});
