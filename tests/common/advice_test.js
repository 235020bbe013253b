// Errors whose wording has to lead the user to the right remedy.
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
