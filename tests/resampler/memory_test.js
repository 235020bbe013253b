import { assert } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { fixture, runScript } from "../support/process.js";
import { RUNTIME } from "../support/setup.js";

describe("The memory of a Resampler", () => {
  // Only there can `runScript` pass a flag to V8.
  if (RUNTIME !== "deno") return;

  it("follows the keys that it has, and is within 500 bytes for a key of candles", async () => {
    // A compiler that is at work holds memory of its own, which would blur the count.
    const { stdout } = await runScript(fixture(import.meta.url, "resampler_memory.js"), [], [
      "-A",
      "--v8-flags=--expose-gc,--jitless",
    ]);
    const { afterDeleting, perKey } = JSON.parse(stdout);
    assert(afterDeleting.every((bytes) => bytes < 1e6), stdout);
    assert(perKey.every((bytes) => bytes > 100 && bytes <= 500), stdout);
  });
});
