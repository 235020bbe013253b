// Inputs that are endless, or so long that a careless algorithm would never finish. No test here reads a clock.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { describeBackends, range } from "../support/setup.js";

const { downsample, Formula, resample, Resampler, rollingCovariance, rollingSum, TimeWindow, ValueRangeError } =
  numring;

function* endless() {
  for (let count = 0; count < 100; count++) yield count;
  throw new Error("It was read for too long.");
}

describeBackends("Long inputs", (backend) => {
  it("are refused at the first value too many, where another input gives the length", () => {
    const two = [1, 2];
    const figures = { sum: ["x", "sum"] };
    for (
      const call of [
        () => rollingSum(two, { times: endless(), duration: 1 }, { backend }),
        () => rollingSum(endless(), { times: two, duration: 1 }, { backend }),
        () => rollingSum(new Set(two), 1, { backend, by: endless() }),
        () => rollingSum(endless(), 1, { backend, by: two }),
        () => rollingCovariance(two, endless(), 2, { backend }),
        () => rollingCovariance(endless(), two, 2, { backend }),
        () => numring.ewmMean(two, { halfLife: 1, times: endless() }, { backend }),
        () => resample({ x: two }, { times: endless(), every: 1 }, figures, { backend }),
        () => resample({ x: endless() }, { times: two, every: 1 }, figures, { backend }),
        () => resample({ x: two }, { times: two, every: 1 }, figures, { backend, by: endless() }),
        () => downsample(two, 1, { backend, times: endless() }),
        () => downsample(endless(), 1, { backend, times: two }),
      ]
    ) assertRefused(call, ValueRangeError, "must be 2, and reading stopped");
  });

  it("are refused before a formula's step runs, if they have more than 2^27 rows", () => {
    const formula = new Formula(() => JSON.parse("the step ran"));
    for (const rows of [new Uint8Array(2 ** 27 + 1), new Array(2 ** 27 + 1)]) {
      assertRefused(() => formula.extend(rows), ValueRangeError, "rows must hold at most 134217728 values");
    }
  });

  it("fill 200,000 open buckets newest first, with a look at the newest after each", () => {
    const count = 200_000;
    let closed = 0;
    const onClose = ({ time, rise }) => closed += time === closed && rise === Math.min(time, 1) ? 1 : NaN;
    const resampler = new Resampler(1, { rise: ["x", "increase"] }, { lateness: count, onClose });
    for (let time = count - 1; time >= 0; time--) {
      resampler.append({ x: time }, time);
      if (resampler.current().rise !== (time === count - 1 ? 0 : 1)) throw new Error(`A wrong rise at ${time}`);
    }
    resampler.flush();
    assertEquals(closed, count);
  });

  it("go into a TimeWindow in any order, also when it is full", () => {
    const times = range(0, 150_000);
    for (const maxSamples of [1e6, 200_000]) {
      const window = new TimeWindow(1e6, { clock: "manual", late: "insert", maxSamples, onWarning() {}, backend });
      window.extend(times.map((time) => 2 * time), times);
      window.extend(times.map((time) => 2 * time + 1).reverse(), times.toReversed());
      const dropped = Math.max(0, 300_000 - maxSamples);
      assertEquals([window.dropped, window.values().every((value, place) => value === dropped + place)], [
        dropped,
        true,
      ]);
      assertEquals(window.length, 300_000 - dropped);
    }
  });
});
