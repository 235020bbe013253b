// A typed array of floats takes a way of its own while it is short. A plain array never does.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { NAMES, roll } from "../support/series.js";
import { describeBackends } from "../support/setup.js";
import { noise } from "../support/signals.js";

const KINDS = [Float64Array, Float32Array];

describeBackends("A short block", (backend) => {
  const rolled = NAMES.map((name) => (xs, options) => roll(name, { xs, ys: xs }, 5, options));
  const placed = [{ center: true }, { closed: "left" }, { closed: "both" }].map((place) => (xs, options) =>
    numring.rollingMean(xs, 4, { ...options, ...place })
  );
  const weighed = [numring.ewmMean, numring.ewmVariance].map((weigh) => (xs, options) => weigh(xs, 0.2, options));

  function assertAsPlainArray(call, length, Kind, OutKind) {
    const xs = noise(length + 2, 100, length, Kind).with(length >> 1, NaN), options = { backend, nan: "skip" };
    const block = xs.subarray(1, -1), expected = OutKind.from(call(Array.from(block), options));
    assertEquals(call(block, { ...options, out: new OutKind(length) }), expected);
    if (OutKind === Float64Array) assertEquals(call(block, options), expected);
    if (OutKind !== Kind) return;
    // The results overwrite the samples: in their places, one earlier and one later.
    for (const start of [0, 1, 2]) {
      const copy = xs.slice();
      assertEquals(call(copy.subarray(1, -1), { ...options, out: copy.subarray(start, start + length) }), expected);
    }
  }

  it("gives the bits of a plain array, in either dtype, and wherever out lies", () => {
    for (const call of [...rolled, ...placed, ...weighed]) {
      for (const length of [1, 4, 5, 128]) {
        for (const Kind of KINDS) for (const OutKind of KINDS) assertAsPlainArray(call, length, Kind, OutKind);
      }
    }
  });

  it("does so on both sides of the longest one", () => {
    for (const length of [1024, 1025]) assertAsPlainArray(weighed[0], length, Float32Array, Float32Array);
    for (const length of [16_384, 16_385]) assertAsPlainArray(placed[0], length, Float32Array, Float32Array);
  });

  it("leaves a wrong out as it was", () => {
    for (const call of [placed[0], weighed[0]]) {
      const block = noise(8, 1, 1, Float32Array), out = new Float32Array(9);
      assertRefused(() => call(block, { backend, out }), numring.ValueRangeError);
      assertRefused(() => call(block, { backend, out: new Int32Array(8) }), numring.DataTypeError);
      assertEquals(out, new Float32Array(9));
    }
  });
});
