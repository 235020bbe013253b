import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { fixture, runScript } from "../support/process.js";
import { RUNTIME } from "../support/setup.js";

describe("The steady rows of a formula", () => {
  // Bun has no running count of its heap.
  if (RUNTIME === "bun") return;

  it("make no garbage", async () => {
    const measure = async () => JSON.parse((await runScript(fixture(import.meta.url, "formula_garbage.js"))).stdout);
    const hasGarbage = ([, bytes]) => Math.abs(bytes) >= 1;
    const garbage = await measure();
    assert(garbage.some(([name]) => name.startsWith("ewmVariance")));
    // What V8 inlines differs from one process to the next. Garbage that the code itself makes shows in every one.
    let suspects = garbage.filter(hasGarbage);
    for (let retry = 0; retry < 4 && suspects.length > 0; retry++) {
      const names = suspects.map(([name]) => name);
      suspects = (await measure()).filter((entry) => names.includes(entry[0]) && hasGarbage(entry));
    }
    assertEquals(suspects, []);
  });
});
