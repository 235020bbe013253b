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
  for (const rate of [16000, 44100, 48000, 96000]) {
    for (const channels of [1, 2, 6]) {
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
