import { assert, assertAlmostEquals, assertEquals, assertMatch, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, run } from "../../tools/shell.ts";
import { tone } from "../support/tones.js";
import { RECORDINGS, SCRATCH } from "./recordings.js";
import { chunk, RATE, wavOf } from "./wav_files.js";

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

function saved(name, bytes) {
  writeFileSync(join(SCRATCH, name), bytes);
  return join(SCRATCH, name);
}

const loudnessIn = (output) => [...output.matchAll(/^Loudness +(\S+) LUFS$/gm)].map(([, value]) => value);
const SOUND = tone([[2, -23]]), SILENCE = tone([[2]]);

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

  it("reads the same tone in every form of file", () => {
    const lists = [
      chunk("LIST", Buffer.concat([Buffer.from("INFO"), chunk("INAM", Buffer.from("Odd"))])),
      chunk("LIST", Buffer.from("adtl!")),
    ];
    const loud = chunk("junk", Buffer.alloc(99_999, 0x70));
    const forms = [
      ...[1, 2, 3, 4].map((bytes) => ({ bytes })),
      { bytes: 4, validBits: 24 },
      ...[4, 8].map((bytes) => ({ bytes, isFloat: true })),
      ...["RF64", "BW64"].map((kind) => ({ kind, bytes: 3, after: [loud] })),
      { before: lists },
      { after: [...lists, loud] },
      ...[0, 0xffffffff].map((size) => ({ size })),
    ];
    const { output } = demo(...forms.map((form, index) => saved(`form${index}.wav`, wavOf([SOUND, SOUND], form))));
    assertEquals(loudnessIn(output), forms.map(() => "-23.0"));
  });

  it("weighs the speakers that a file names, and says so when it names none", () => {
    const rumble = SOUND.map((_, frame) => 0.7 * Math.sin(2 * Math.PI * 80 * frame / RATE)),
      four = [SOUND, SOUND, SOUND, SOUND];
    const { output } = demo(
      saved("4.1.wav", wavOf([SOUND, SOUND, rumble, SILENCE, SILENCE], { mask: 0x3b })),
      saved("quad.wav", wavOf(four, { mask: 0x603 })),
    );
    assertEquals([loudnessIn(output), /Note/.test(output)], [["-23.0", "-19.2"], false]);
    assertMatch(demo(saved("four.wav", wavOf(four))).output, /does not name its speakers/);
  });

  it("takes several paths from where the user stands, carries on after a bad one, and gates the album", () => {
    for (const level of [-20, -35]) saved(`track ${level}.wav`, wavOf([0, 1].map(() => tone([[4, level]]))));
    const { ok, output } = attempt([
      "env",
      "-u",
      "INIT_CWD",
      Deno.execPath(),
      "task",
      "--quiet",
      "demo",
      "track -20.wav",
      "missing.wav",
      "track -35.wav",
    ], { cwd: SCRATCH });
    assertEquals([ok, loudnessIn(output)], [false, ["-20.0", "-35.0"]]);
    assertMatch(output, /"gated" is[^]*Album +-20.0 LUFS[^]*Cannot read missing.wav: no such file/);
    assertMatch(demo("--help").output, /^Usage: /);
  });

  it("reads an hour of stereo in under 200 MB, with progress on a terminal", () => {
    const path = saved("hour.wav", wavOf([SOUND, SOUND], { size: 0 }));
    truncateSync(path, 44 + 3600 * RATE * 4);
    try {
      const command = `/usr/bin/time -f "peak %M" ${Deno.execPath()} task --quiet demo ${path}`;
      const output = run(["script", "--quiet", "--return", "--command", command, "/dev/null"]);
      assertMatch(output, /Reading: 50%[^]*3600.00[^]*Loudness +-23/);
      assert(Number(output.match(/peak (\d+)/)[1]) < 200_000, output.slice(-20));
    } finally {
      rmSync(path);
    }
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
