import { assert, assertMatch, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { analyse } from "../../examples/demo/analysis.ts";
import { openWav } from "../../examples/demo/wav.ts";
import { noise, randomSource } from "../support/signals.js";
import { SCRATCH } from "./recordings.js";
import { chunk, wavOf } from "./wav_files.js";

const PLANES = [noise(300, 0.5, 1), noise(300, 0.5, 2)];
const FORMS = [{}, { bytes: 4, isFloat: true, mask: 3 }, { kind: "RF64", before: [chunk("LIST", Buffer.alloc(5))] }];
const HEADER_BYTES = 110;
const CLEAR_MESSAGE =
  /^(not a WAV file|the file (has|holds) [a-z\d ]+|only PCM of 8 to 32 bits and floats are supported)$/;
/** The block of samples and the meter, at the highest rate that it takes. */
const MOST_BYTES = 16 * 2 ** 20;

/** Analyses a file as the demo does, and counts the reads, and the bytes of the typed arrays that it makes. */
function outcomeOf(bytes) {
  const path = join(SCRATCH, "damaged.wav"), cost = { reads: 0, bytes: 0 };
  writeFileSync(path, bytes);
  const file = Deno.openSync(path), readSync = file.readSync.bind(file);
  file.readSync = (target) => (cost.reads++, readSync(target));
  const originals = ["Uint8Array", "Float32Array", "Float64Array", "ArrayBuffer"].map((name) => globalThis[name]);
  for (const Original of originals) {
    globalThis[Original.name] = new Proxy(Original, {
      construct(_, parameters) {
        if (typeof parameters[0] === "number") cost.bytes += parameters[0] * (Original.BYTES_PER_ELEMENT ?? 1);
        return new Original(...parameters);
      },
    });
  }
  try {
    return { levels: analyse(openWav(file), () => {}).levels, cost };
  } catch (error) {
    return { message: error.message, cost };
  } finally {
    for (const Original of originals) globalThis[Original.name] = Original;
    file.close();
  }
}

/** Says whether the file gave a result. */
function assertHandled(bytes) {
  const { levels, message, cost } = outcomeOf(bytes), label = bytes.toString("hex", 0, HEADER_BYTES);
  if (message === undefined) assert(levels.length > 0, label);
  else assertMatch(message, CLEAR_MESSAGE, `${message}: ${label}`);
  assert(cost.reads <= 2100 && cost.bytes > 0 && cost.bytes < MOST_BYTES, `${JSON.stringify(cost)}: ${label}`);
  return message === undefined;
}

describe("The demo's WAV reader", () => {
  it("gives a result or a clear message for a file cut short anywhere in its header", () => {
    for (const form of FORMS) {
      const whole = wavOf(PLANES, form), outcomes = [];
      for (let length = 0; length <= HEADER_BYTES; length++) outcomes.push(assertHandled(whole.subarray(0, length)));
      assertStrictEquals(outcomes.indexOf(true) > 40 && outcomes.at(-1), true);
    }
  });

  it("does the same for damaged headers, with few reads and little memory", () => {
    const random = randomSource(20261221), below = (limit) => Math.floor(random() * limit), seen = new Set();
    for (let round = 0; round < 3000; round++) {
      const bytes = wavOf(PLANES, FORMS[round % FORMS.length]);
      for (let hits = 1 + below(3); hits > 0; hits--) {
        const at = below(HEADER_BYTES);
        bytes.fill([0, 1, 0x7f, 0xff, below(256)][below(5)], at, at + 1 + below(4));
      }
      seen.add(assertHandled(bytes.subarray(0, random() < 0.2 ? below(bytes.length) : undefined)));
    }
    assertStrictEquals(seen.size, 2);
  });

  it("does not walk through megabytes of zeros in search of a chunk", () => {
    assertStrictEquals(assertHandled(Buffer.concat([wavOf(PLANES).subarray(0, 12), Buffer.alloc(2 ** 22)])), false);
  });
});
