import { assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { TraceBuffer } from "../../mod.ts";
import { ownerNamed } from "../../src/common/checks/arguments.ts";
import { FLOAT64_TYPE } from "../../src/common/dtypes.ts";
import { Pyramids } from "../../src/ring/pyramids.ts";
import { createRing } from "../../src/ring/sample_buffer.ts";
import { assertSameBits } from "../support/guards.js";
import { describeBackends, DTYPES, FLOATS, range, seedOf } from "../support/setup.js";
import { randomSource } from "../support/signals.js";

const TRACE_DTYPES = DTYPES.filter((dtype) => !dtype.endsWith("int64"));

describeBackends("The kernel of an envelope", (backend) => {
  it("reads a column to both its ends and no further, at every length and alignment", () => {
    for (const dtype of TRACE_DTYPES) {
      const trace = new TraceBuffer(256, { dtype, backend });
      trace.write(range(0, 256));
      for (const from of range(0, 18)) {
        for (const to of range(from + 1, 257)) {
          const { min, max } = trace.envelope(from, to, 1);
          assertSameBits([min[0], max[0]], [from, to - 1], dtype);
        }
      }
    }
  });

  it("shows a spike of one sample in its column wherever it lies, through five tiers and many laps", () => {
    const capacity = 150_001;
    const random = randomSource(seedOf(1));
    const trace = new TraceBuffer(capacity, { backend });
    const silence = new Float32Array(capacity);
    for (let height = 1; height <= 300; height++) {
      trace.write(silence.subarray(0, Math.floor(random() * 100)));
      const spike = trace.end;
      trace.write([height]);
      trace.write(silence.subarray(0, Math.floor(random() * capacity)));
      for (const width of [1, 7, 1000]) {
        const { start, end } = trace;
        const { max } = trace.envelope(start, end, width);
        assertStrictEquals(max.indexOf(height), Math.floor((spike - start) * width / (end - start)));
        assertStrictEquals(max.indexOf(height), max.lastIndexOf(height));
      }
    }
  });

  it("reads a sample once for its tiers, and not again for a long column", () => {
    const ring = createRing(ownerNamed("Test"), FLOAT64_TYPE, 10_000, backend);
    const pyramids = new Pyramids(ring);
    const maxOf = (end) => {
      const maxes = new Float64Array(1);
      pyramids.envelope(0, end, 0, end, 1, new Float64Array(1), maxes);
      return maxes[0];
    };
    ring.advance(5000);
    assertStrictEquals(maxOf(5000), 0);
    // No write does this, so only a kernel that went back to the old samples could see it.
    ring.data.fill(9, 16, 4992);
    ring.write(new Float64Array(1000).fill(1, 500, 501), 1000);
    assertStrictEquals(maxOf(6000), 1);
  });

  it("finds one odd float among others, in any lane and tier", () => {
    // Each has the usual sample and the odd one, and then the extremes under "propagate" and under "skip".
    const cases = [
      [0, -0, [-0, 0], [-0, 0]],
      [-0, 0, [-0, 0], [-0, 0]],
      [-1, -Infinity, [-Infinity, -1], [-Infinity, -1]],
      [2, NaN, [NaN, NaN], [2, 2]],
      [NaN, -3, [NaN, NaN], [-3, -3]],
      [NaN, NaN, [NaN, NaN], [NaN, NaN]],
    ];
    for (const [dtype, nan] of FLOATS.flatMap((dtype) => [[dtype, "propagate"], [dtype, "skip"]])) {
      for (const length of [5, 40, 200]) {
        const trace = new TraceBuffer(length, { dtype, nan, backend });
        for (const [usual, odd, propagated, skipped] of cases) {
          for (const place of range(0, length)) {
            trace.write(new Float64Array(length).fill(usual).fill(odd, place, place + 1));
            const { min, max } = trace.envelope(trace.start, trace.end, 1);
            assertSameBits([min[0], max[0]], nan === "skip" ? skipped : propagated, `${odd} among ${usual}`);
          }
        }
      }
    }
  });
});
