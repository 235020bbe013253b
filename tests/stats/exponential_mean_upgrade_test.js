import { assertAlmostEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { ExponentialMean } from "../../mod.ts";
import { ownerNamed } from "../../src/common/checks/arguments.ts";
import { FLOAT64_TYPE } from "../../src/common/dtypes.ts";
import { encode } from "../../src/common/serialisation/snapshot_format.ts";
import { noise } from "../support/signals.js";

describe("An ExponentialMean from version 1", () => {
  /** What version 1 would have written: five fields, and four cells of each state. */
  function throughVersion1(mean) {
    const cells = new Float64Array(mean.snapshot().buffer, 24, 28),
      states = [...cells.slice(12, 16), ...cells.slice(20, 24)];
    const bytes = encode(
      ownerNamed("ExponentialMean"),
      FLOAT64_TYPE,
      { version: 1, fields: [...cells.slice(0, 5)] },
      8,
      (out) => out.set(states),
    );
    return ExponentialMean.restore(bytes);
  }

  it("gets the sum of squared weights that it would have had, or else the limit", () => {
    for (const [options, length] of [[{ adjust: true }, 5], [{ seed: 4 }, 3], [{ seed: 4 }, 4], [{}, 1], [{}, 300]]) {
      const mean = new ExponentialMean(0.2, options);
      mean.extend(noise(length));
      const copy = throughVersion1(mean);
      for (const sample of [3, 1, 4]) {
        for (const each of [mean, copy]) each.append(sample);
        assertAlmostEquals(copy.variance({ ddof: 1 }), mean.variance({ ddof: 1 }), 1e-10);
      }
    }
    const stored = ExponentialMean.restore(readFileSync("tests/snapshots/v1/ExponentialMean.bin"));
    assertAlmostEquals(stored.variance({ ddof: 1 }), stored.variance() / (1 - 0.4 / 1.6), 1e-12);
  });
});
