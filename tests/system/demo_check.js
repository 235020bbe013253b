import { assert, assertAlmostEquals, assertMatch, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, run } from "../../tools/shell.ts";
import { RECORDINGS, SCRATCH } from "./recordings.js";

const demo = (...args) => attempt([Deno.execPath(), "task", "--quiet", "demo", ...args]);

function assertAgreesWithSox(path) {
  const { output } = demo(path);
  const expected = Number(attempt(["sox", path, "-n", "stat"]).output.match(/RMS\s+amplitude:\s+(\S+)/)[1]);
  assertAlmostEquals(Number(output.match(/Overall RMS\s+(\S+)/)?.[1]), expected, 1.5e-6, output);
}

function converted(name, inputs, ...format) {
  run(["sox", ...inputs.length > 1 ? ["-M"] : [], ...inputs, ...format, join(SCRATCH, name)]);
  return join(SCRATCH, name);
}

describe("The demo", () => {
  it("runs natively, and shows a running total going wrong", () => {
    assertMatch(
      demo().output,
      /usual total is wrong[^]*Backend\s+native \(\w+\)[^]*samples\/s, native[^]*samples\/s, pure/,
    );
  });

  it("agrees with sox on real recordings", () => {
    assert(RECORDINGS.length > 0);
    RECORDINGS.forEach(assertAgreesWithSox);
  });

  it("reads 16-bit, 24-bit and float files of any number of channels", () => {
    for (const format of [["-b", "16"], ["-b", "24"], ["-e", "float", "-b", "32"]]) {
      for (const channels of [2, 3]) {
        assertAgreesWithSox(converted("format.wav", RECORDINGS.slice(0, channels), ...format));
      }
    }
  });

  it("reads floats from an extensible file", () => {
    const floats = readFileSync(converted("floats.wav", [RECORDINGS[0]], "-e", "float", "-b", "32"));
    const file = readFileSync(converted("extensible.wav", [RECORDINGS[0]], "-e", "signed", "-b", "32"));
    const SUBFORMAT = 44, FLOAT = 3;
    file[SUBFORMAT] = FLOAT;
    floats.copy(file, file.indexOf("data"), floats.indexOf("data"));
    writeFileSync(join(SCRATCH, "extensible.wav"), file);
    assertAgreesWithSox(join(SCRATCH, "extensible.wav"));
  });

  it("answers anything else in one line", () => {
    writeFileSync(join(SCRATCH, "cut.wav"), readFileSync(RECORDINGS[0]).subarray(0, 44));
    const others = [converted("law.wav", [RECORDINGS[0]], "-e", "a-law"), converted("other.aiff", [RECORDINGS[0]])];
    for (const path of [...others, join(SCRATCH, "cut.wav"), "README.md", "missing.wav", "src"]) {
      const { ok, output } = demo(path);
      assertStrictEquals(ok, false);
      assertMatch(output, /^Cannot read .+\n$/);
    }
  });
});
