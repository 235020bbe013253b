import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  ConfigurationError,
  DataTypeError,
  determineOperationFocus,
  OverwriteCircBuffer,
  RunningMeanBuffer,
  RunningMeanSqBuffer,
} from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { replacing } from "../support/setup.js";

describe("determineOperationFocus", () => {
  const trial = { bufferType: RunningMeanSqBuffer, dtype: "float32", capacity: 1000, blockSize: 100, calcEvery: 2 };

  it("gives the focus that it measured as faster", () => {
    for (const blockSize of [1, 100]) {
      let result;
      const focus = determineOperationFocus({ ...trial, blockSize, onResult: (timings) => result = timings });
      assert(result.calculation + result.extendAppend > 0);
      assertStrictEquals(focus, result.calculation < result.extendAppend ? "calculation" : "extend/append");
    }
  });

  it("times the figure that the class keeps up to date", () => {
    for (
      const [bufferType, kept, other] of [[RunningMeanBuffer, "mean", "sumSquares"], [
        RunningMeanSqBuffer,
        "sumSquares",
        "mean",
      ]]
    ) {
      const asked = new Set();
      class Spy extends bufferType {
        [kept]() {
          asked.add(kept);
        }
        [other]() {
          asked.add(other);
        }
      }
      determineOperationFocus({ ...trial, bufferType: Spy });
      assertEquals([...asked], [kept]);
    }
  });

  it('gives "auto" when the clock stands still', () =>
    replacing(performance, "now", () => 5, () => assertStrictEquals(determineOperationFocus(trial), "auto")));

  it("refuses a bad trial", () => {
    for (
      const change of [{ bufferType: OverwriteCircBuffer }, { blockSize: 0 }, { calcEvery: 0.5 }, { verbose: true }]
    ) {
      assertRefused(() => determineOperationFocus({ ...trial, ...change }), ConfigurationError, Object.keys(change)[0]);
    }
    assertRefused(() => determineOperationFocus(), DataTypeError, "options");
  });
});
