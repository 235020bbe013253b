import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "../../tools/shell.ts";
import { bun } from "../../tools/toolchain.ts";
import { packed, project, withServer } from "./projects.js";

const lines = (name, ...flags) => run([Deno.execPath(), "run", ...flags, `examples/${name}.ts`]).trim().split("\n");

describe("The examples", () => {
  it("producer_consumer meters the whole second", () =>
    assertMatch(lines("producer_consumer", "-A").at(-1), /^1.0 s {2}RMS 0.67/));

  it("overlapping_fft follows the tone", () => {
    const rows = lines("overlapping_fft").map((line) => line.split(/ s +/).map(parseFloat));
    assert(rows.length > 10);
    for (const [seconds, hertz] of rows) assertAlmostEquals(hertz, 500 + 2000 * seconds, 10);
  });

  it("jitter_playback loses nothing when it rebuffers, and all after the stall when it does not", () => {
    const lost = lines("jitter_playback").map((line) => parseFloat(line.match(/([\d.]+)% lost/)[1]));
    assertEquals([lost[0], lost[1], lost[2] > 50, Math.round(lost[3])], [0, 0, true, 50]);
  });

  it("latency_server reports its requests, on every runtime", async () => {
    const cwd = project(["npm", "install", packed()]);
    cpSync(join(ROOT, "examples/latency_server.mjs"), join(cwd, "server.mjs"));
    for (const runtime of [["node"], [bun()], [Deno.execPath(), "run", "-A"]]) {
      await withServer([...runtime, "server.mjs", "0"], cwd, /(http\S+) /, async (url) => {
        await Promise.all(Array.from({ length: 30 }, async () => (await fetch(url)).text()));
        const { count, perSecond, p50, p99 } = await (await fetch(`${url}metrics`)).json();
        assertEquals([count, perSecond, p50 > 4, p99 >= p50], [30, 0.5, true, true], runtime[0]);
      });
    }
  });
});
