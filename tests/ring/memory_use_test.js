import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import process from "node:process";
import { ContiguousBuffer, FrameBuffer, OverwriteCircBuffer, SlidingWindow, UnsupportedError } from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { fixture, runScript } from "../support/process.js";
import { describeBackends, range } from "../support/setup.js";

const COUNT = 1e7;
/** The engines' own young heaps and compilers, in megabytes. A float64 copy of the input would be 80. */
const SLACK = 60;
const RESULT = 4 * COUNT / 1e6;

const CASES = {
  "passing items": [[0, 0], 0],
  "rows of a formula": [1e7, 0],
  "sorted rows in buckets": [[1e3, 1e3], 0],
  "iterables": [[16, 16, 16, 16], 0],
  "another dtype": [[16, 16, 16, 16], 0],
  "in place": [[1, 0, 0], 0],
  "map": [1.5, RESULT],
  "clip": [1.5, RESULT],
  "round": [3, RESULT],
  "convert": [3, RESULT],
  "limits": [["ValueRangeError 0"], 0],
};

describeBackends("Memory", (backend) => {
  // Elsewhere the runtimes disagree on the unit of the peak.
  for (const [name, [expected, allowed]] of process.platform === "linux" ? Object.entries(CASES) : []) {
    it(`follows the contents and the result: ${name}`, async () => {
      const { stdout } = await runScript(fixture(import.meta.url, "memory_use.js"), [name, backend, String(COUNT)]);
      const { result, megabytes } = JSON.parse(stdout);
      assertEquals(result, expected);
      assert(megabytes < allowed + SLACK, `${megabytes} MB`);
    });
  }

  it("keeps the right end of an iterable of any length", () => {
    for (
      const [capacity, length] of [[3, 65_535], [3, 65_536], [3, 65_538], [70_000, 69_999], [70_000, 140_000], [
        70_000,
        215_000,
      ]]
    ) {
      const samples = range(0, length), newest = new OverwriteCircBuffer(capacity, { backend });
      const oldest = new FrameBuffer(capacity, { overflow: "drop", backend });
      newest.extend(samples.values(), { warnSize: false });
      oldest.write(samples.values());
      assertEquals([[...newest], [...oldest.read()]], [samples.slice(-capacity), samples.slice(0, capacity)]);
    }
  });

  it("a SlidingWindow of any capacity has its figures as it fills", () => {
    const window = new SlidingWindow(2 ** 31 - 1);
    for (const count of range(1, 5000)) assertEquals((window.add(count), window.movingSum()), count * (count + 1) / 2);
  });

  it("storage that was transferred away takes no write and gives no sample", () => {
    for (const dtype of ["float64", "float32", "int32"]) {
      const [contiguous, history, frames] = [ContiguousBuffer, OverwriteCircBuffer, FrameBuffer].map((Class) =>
        new Class(8, { dtype, backend })
      );
      contiguous.extend([1, 2]), history.extend([1, 2]), frames.write([1, 2]);
      for (const { buffer } of [contiguous.contents(), history.partitions()[0], frames.partitions()[0]]) {
        structuredClone(buffer, { transfer: [buffer] });
      }
      const uses = [
        (b) => b.append(1),
        (b) => [...b],
        (b) => b.at(0),
        (b) => b.replaceLast(1),
        (b) => b.extend([1]),
        (b) => b.every(),
        (b) => b.cumsum(),
      ];
      const calls = [
        ...uses.flatMap((use) => [() => use(contiguous), () => use(history)]),
        ...[() => contiguous.prepend([1]), () => history.shift(), () => history.pop(), () => history.fill(1)],
        ...[() => frames.writeZeros(1), () => frames.commit(1), () => frames.prepend([1]), () => frames.read(1)],
      ];
      for (const call of calls) {
        assertRefused(call, UnsupportedError, "transferred", () => [contiguous.length, history.length, frames.length]);
      }
    }
  });
});
