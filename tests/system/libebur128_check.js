import { assert, assertAlmostEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ebur128 } from "../../bench/libebur128.ts";
import { LoudnessMeter } from "../../mod.ts";
import { run } from "../../tools/shell.ts";
import { describeBackends, range } from "../support/setup.js";
import { RECORDINGS, SCRATCH } from "./recordings.js";

/** All the recordings end to end, starting from another one in each channel. */
function programme(rate, channels) {
  const inputs = range(0, channels).map((first) =>
    `|sox ${[...RECORDINGS.slice(first), ...RECORDINGS.slice(0, first)].join(" ")} -p`
  );
  const path = join(SCRATCH, "programme.f32");
  run(["sox", ...channels > 1 ? ["-M"] : [], ...inputs, "-r", String(rate), path]);
  return new Float32Array(new Uint8Array(readFileSync(path)).buffer);
}

/** Far below the −70 LUFS gate the meters differ by design: ours zeroes a filter that has died away. */
function assertClose(actual, expected) {
  if (expected > -200) assertAlmostEquals(actual, expected, 0.01);
  else assert(actual < -199);
}

describeBackends("Beside libebur128", (backend) => {
  it("an album of tracks at different levels and rates", () => {
    const tracks = [[48000, 1], [44100, 0.3], [48000, 0.02]].map(([rate, gain]) => {
      const meters = [new LoudnessMeter(rate, { backend }), new Ebur128(rate, 2, true)],
        samples = programme(rate, 2).map((sample) => gain * sample);
      for (let lap = 0; lap < 8; lap++) for (const meter of meters) meter.write(samples);
      return meters;
    });
    const album = LoudnessMeter.combine(tracks.map(([ours]) => ours)), theirs = tracks.map(([, meter]) => meter);
    assertAlmostEquals(album.integrated, Ebur128.combine("global", theirs), 0.01);
    // libebur128 takes a short-term value once a second, and numring ten times.
    assertAlmostEquals(album.range, Ebur128.combine("range", theirs), 0.3);
    assertAlmostEquals(album.truePeak, Math.max(theirs[0].truePeak(0), theirs[0].truePeak(1)), 0.2);
  });

  it("true peak reads as low as libebur128's on heavily clipped noise", () => {
    const [clipped, fine] = ["clipped.f32", "fine.f32"].map((name) => join(SCRATCH, name)),
      mono = ["-r", "44100", "-c", "1"];
    run(["sox", "-R", ...mono, "-n", clipped, "synth", "20", "pinknoise", "gain", "20", "gain", "-12"]);
    run(["sox", ...mono, clipped, fine, "rate", "-v", "-b", "99", "705600"]);
    const [samples, oversampled] = [clipped, fine].map((path) =>
      new Float32Array(new Uint8Array(readFileSync(path)).buffer)
    );
    const ours = new LoudnessMeter(44100, { channels: 1, backend }), theirs = new Ebur128(44100, 1, true);
    for (const meter of [ours, theirs]) meter.write(samples);
    const actual = 20 * Math.log10(oversampled.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0));
    assertAlmostEquals(actual - ours.truePeak(), 1.6, 0.1);
    assertAlmostEquals(ours.truePeak(), theirs.truePeak(0), 0.2);
  });

  for (const rate of [16000, 44100, 48000, 96000]) {
    for (const channels of [1, 2, 4, 6]) {
      it(`${channels} channels of speech and noise at ${rate} Hz`, () => {
        const samples = programme(rate, channels), size = 7919 * channels;
        const ours = new LoudnessMeter(rate, { channels, backend }), theirs = new Ebur128(rate, channels, true);
        for (let at = 0; at < samples.length; at += size) {
          for (const meter of [ours, theirs]) meter.write(samples.subarray(at, at + size));
          if (ours.seconds < 3) continue;
          assertClose(ours.momentary(), theirs.loudness("momentary"));
          assertClose(ours.shortTerm(), theirs.loudness("shortterm"));
          assertClose(ours.integrated(), theirs.loudness("global"));
        }
        assert(ours.seconds > 12);
        for (const channel of range(0, channels)) {
          assertAlmostEquals(ours.truePeak(channel), theirs.truePeak(channel), 0.2);
        }
      });
    }
  }
});
