import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { fixture, runScript } from "../support/process.js";
import { describeBackends, RUNTIME } from "../support/setup.js";

const SAMPLE_BYTES = 4e6;
const RUNNING = 1.15 * SAMPLE_BYTES + 32768;
const STORAGE_LIMITS = {
  OverwriteCircBuffer: SAMPLE_BYTES + 64,
  RunningMeanBuffer: RUNNING,
  RunningSummaryBuffer: RUNNING,
  IntegratedGatedBuffer: RUNNING,
  RunningQuantileBuffer: 4 * SAMPLE_BYTES,
  TraceBuffer: 1.15 * SAMPLE_BYTES,
  LoudnessMeter: 1.5e6,
};

// Bun has no running count of either, and only Node counts the bytes of array buffers.
describeBackends("Footprint", (backend) => {
  if (RUNTIME === "bun") return;
  let measured;
  const measure = () =>
    measured ??= runScript(fixture(import.meta.url, "footprint.js"), [backend]).then(({ stdout }) =>
      JSON.parse(stdout)
    );

  it("steady calls make no garbage, across the wrap", async () => {
    assertEquals((await measure()).garbage.filter(([, bytes]) => Math.abs(bytes) >= 1), []);
  });

  if (RUNTIME !== "node") return;

  it("storage stays within its bounds", async () => {
    const { storage } = await measure();
    for (const [name, limit] of Object.entries(STORAGE_LIMITS)) {
      assert(storage[name] > limit / 2 && storage[name] <= limit, `${name} takes ${storage[name]} bytes`);
    }
  });
});
