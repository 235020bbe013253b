import { assert, assertAlmostEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { run } from "../../tools/shell.ts";

const lines = (name, ...flags) => run([Deno.execPath(), "run", ...flags, `examples/${name}.ts`]).trim().split("\n");

describe("The examples", () => {
  it("producer_consumer meters the whole second", () =>
    assertMatch(lines("producer_consumer", "-A").at(-1), /^1.0 s {2}RMS 0.67/));

  it("overlapping_fft follows the tone", () => {
    const rows = lines("overlapping_fft").map((line) => line.split(/ s +/).map(parseFloat));
    assert(rows.length > 10);
    for (const [seconds, hertz] of rows) assertAlmostEquals(hertz, 500 + 2000 * seconds, 10);
  });

  it("jitter_playback loses audio only when the delay is short", () => {
    assertMatch(lines("jitter_playback").join("\n"), /^delay {2}20 ms: [1-9][^]*100 ms: 0 underruns, 0.0%/);
  });
});
