import { assert, assertAlmostEquals, assertEquals, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import * as numring from "../../mod.ts";
import { readMeter } from "../support/meters.js";
import { assertRefused, revived } from "../support/model.js";
import { describeBackends, forAll, range } from "../support/setup.js";
import { noise, randomSource } from "../support/signals.js";
import { resealed } from "../support/snapshots.js";
import { membersOf, SAVABLE } from "../support/specimens.js";

const { ConfigurationError, DataTypeError, LoudnessMeter } = numring;

const FOLDER_PREFIXES = { Histogram: "histogram_", HistogramWindow: "histogram_", Resampler: "resampler_" };
const NEWEST_VERSIONS = { ExponentialMean: 2, Resampler: 3, TimeWindow: 3 };

/** Written by the first release that had each version. These files must never change. */
const stored = (name, version = 1) =>
  new Uint8Array(readFileSync(`tests/snapshots/${FOLDER_PREFIXES[name] ?? ""}v${version}/${name}.bin`));
const restore = (name, bytes, backend) =>
  numring[name].restore(bytes, /Exponential|Histogram|Resampler/.test(name) ? undefined : { backend });

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const f32 = Math.fround;

/** What each stored snapshot must answer, and go on to answer. */
const ANSWERS = {
  OverwriteCircBuffer: (
    b,
  ) => [[[...b], b.capacity, [...b.extend([1, 2, 3, 4, 5])]], [[2n ** 63n - 1n, -5n], 6, [2n ** 63n - 1n]]],
  ContiguousBuffer: (
    b,
  ) => [[[...b.contents()], b.dtype, b.isFull], [[-1.5, NaN, -0, Infinity, f32(0.1), 7], "float32", true]],
  FrameBuffer: (b) => [[b.writeZeros(2), b.capacity, b.dtype, [...b.read(2)]], [2, 4, "int16", [1, -1, 2, -2]]],
  TraceBuffer: (t) => [
    [t.start, t.levels(0, 9).count, [...t.slice(2, 5, { channel: 1 })], t.write([4, 4]), [...t.envelope(2, 6, 2).min]],
    [2, 2, [-1, -2, Infinity], 1, [NaN, f32(0.1)]],
  ],
  RunningMeanBuffer: (b) => [[b.count, b.mean()], [5, mean([-1.5, 0, 2, 0.1, 7])]],
  RunningMeanSqBuffer: (b) => [[b.count, b.meanSquare()], [5, mean([2.25, 0, 4, f32(0.1) ** 2, 49])]],
  RunningSummaryBuffer: (
    b,
  ) => [[(b.append(null), b.min()), b.range(), b.variance()], [-0, 7, (53.01 - 9.1 ** 2 / 4) / 3]],
  RunningQuantileBuffer: (b) => [[b.median(), b.quantile(0.25), b.quantile(1)], [0.1, -0, Infinity]],
  RunningCovarianceBuffer: (b) => [[b.length, b.count, b.capacity, b.covariance()], [4, 3, 5, 3.5]],
  IntegratedGatedBuffer: (b) => [[[...b], b.gatedMeanSquare()], [[0.25, 0.0001, 1, 4], 2.5]],
  TimeWindow: (
    w,
  ) => [[[...w.values()], [...w.times()], (w.append(1, 119), w.dropped), (w.advance(150), w.sum())], [
    [1, NaN, 3],
    [50, 60, 120],
    2,
    3,
  ]],
  ExponentialMean: (m) => [[m.mean(), (m.replaceLast(19), m.mean()), m.variance()], [14.8, 16, 0.6 * (14 + 0.4 * 25)]],
  HistogramWindow: (
    w,
  ) => [[w.count, w.sum(), w.min(), w.quantile(0.8), w.dropped, (w.advance(125), w.mean())], [
    5,
    0.1,
    -8,
    1.0625,
    1,
    8.1 / 4,
  ]],
  Histogram: (
    h,
  ) => [[h.count, h.sum(), h.min(), h.median(), ...h.countsAtMost([0, 3])], [6, 10.6, -1.5, 0.09765625, 2, 5]],
  Resampler(resampler) {
    const closed = [];
    numring.Resampler.restore(resampler.snapshot(), { onClose: (bucket) => closed.push(bucket) }).flush();
    return [[resampler.dropped, ...closed.flatMap(Object.values)], [
      1,
      11,
      Infinity,
      Infinity,
      7,
      5,
      21,
      0.2,
      0.3,
      8.4,
      9,
    ]];
  },
  LoudnessMeter(meter) {
    const fresh = SAVABLE.LoudnessMeter(meter.backend);
    for (const each of [meter, fresh]) each.write(noise(2 * 8000 * 3, 0.1));
    return [readMeter(meter), readMeter(fresh)];
  },
};

function assertClose(actual, expected) {
  expected.forEach((value, index) => {
    if (Number.isFinite(value) && value !== 0) assertAlmostEquals(actual[index], value, 1e-9);
    else assertEquals(actual[index], value);
  });
}

describeBackends("Snapshots", (backend) => {
  for (const [name, create] of Object.entries(SAVABLE)) {
    it(`a version 1 ${name} opens with its answers`, () =>
      assertClose(...ANSWERS[name](restore(name, stored(name), backend))));

    it(`a ${name} has the same bytes on every runtime and backend`, () => {
      const newest = stored(name, NEWEST_VERSIONS[name]);
      assertEquals(restore(name, newest, backend).snapshot(), newest);
      assertEquals(resealed(newest.slice()), newest);
      // A meter's filters round differently on each backend.
      if (name !== "LoudnessMeter") assertEquals(create(backend).snapshot(), newest);
    });

    it(`a ${name} that is cut short or has a flipped bit is refused`, () => {
      const bytes = create(backend, 0.002).snapshot();
      for (const at of range(0, bytes.length)) {
        assertRefused(() => restore(name, bytes.subarray(0, at), backend), DataTypeError, "cut short");
        const { message } = assertRefused(
          () => restore(name, bytes.with(at, bytes[at] ^ 1 << at % 8), backend),
          DataTypeError,
        );
        assert(/damaged|newer version/.test(message), message);
      }
    });

    it(`a ${name} with wild values under a correct checksum is refused or works`, () => {
      const WILD = [
        NaN,
        Infinity,
        -Infinity,
        -1,
        -0,
        0,
        0.5,
        1,
        2,
        3,
        7,
        300,
        65536,
        2 ** 31,
        2 ** 32,
        2 ** 53,
        1e308,
        5e-324,
      ];
      const random = randomSource(name.length), pick = (count) => Math.floor(random() * count), outcomes = new Set();
      const original = create(backend, 0.012).snapshot(), words = (original.length - 28) >> 3;
      for (let round = 0; round < 400; round++) {
        const bytes = original.slice(), view = new DataView(bytes.buffer);
        for (let change = pick(2); change >= 0; change--) {
          if (pick(5) === 0) bytes[6 + pick(18)] = pick(2) ? pick(9) : pick(256);
          else view.setFloat64(24 + 8 * pick(pick(3) ? Math.min(words, 12) : words), WILD[pick(WILD.length)], true);
        }
        let object;
        try {
          object = restore(name, resealed(bytes), backend);
        } catch (error) {
          assert(numring.isNumRingError(error), error.stack);
          outcomes.add("refused");
          continue;
        }
        outcomes.add("opened");
        for (const method of membersOf(object).filter((method) => !/^(clear|writeValue|resize|reserve)/.test(method))) {
          try {
            if (method === "write") object.write(new Float64Array(180).fill(1));
            else object[method](...method === "append" ? [1, 1] : []);
          } catch (error) {
            assert(numring.isNumRingError(error), error.stack);
          }
        }
      }
      assertStrictEquals(outcomes.size, 2);
    });
  }

  it("a meter carries on from any frame, on the other backend", () => {
    const lengths = fc.array(fc.oneof(fc.nat(130), fc.nat(30_000)), { minLength: 2, maxLength: 5 });
    return forAll(
      [fc.constantFrom(8000, 11025), fc.constantFrom(1, 86400), lengths],
      (rate, historySeconds, lengths) => {
        const original = new LoudnessMeter(rate, { channels: 2, historySeconds, backend });
        let copy = original;
        lengths.forEach((frames, index) => {
          copy = revived(copy);
          assertClose(readMeter(copy), readMeter(original));
          const block = noise(2 * frames, 1 / (1 + index % 3 * 9), index + 1).fill(NaN, 7, 8);
          for (const meter of [original, copy]) meter.write(block);
        });
        assertClose(readMeter(copy), readMeter(original));
      },
      30,
    );
  });

  it("grows with the contents, not the capacity, and has one NaN", () => {
    const buffer = new numring.RunningSummaryBuffer(1e6, { backend });
    buffer.extend(noise(600));
    assert(buffer.snapshot().length <= 600 * 8 + 200);
    const saved = (
      bits,
    ) => (buffer.clear(), buffer.extend(new Float64Array(BigUint64Array.of(bits).buffer)), buffer.snapshot());
    assertEquals(saved(0xfff8000000000001n), saved(0x7ff8000000000000n));
  });
});

describe("Restoring", () => {
  const { RunningMeanBuffer, TimeWindow } = numring, bytes = stored("RunningMeanBuffer");

  it("takes a view at any offset, a Buffer, an ArrayBuffer and shared memory", () => {
    const shifted = new Uint8Array(bytes.length + 9), shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
    shifted.set(bytes, 3);
    shared.set(bytes);
    for (const input of [shifted.subarray(3, -6), Buffer.from(bytes), bytes.slice().buffer, shared, shared.buffer]) {
      assertEquals(RunningMeanBuffer.restore(input).snapshot(), bytes);
    }
  });

  it("says what is wrong", () => {
    const refusals = [
      [stored("TimeWindow"), 'another class, received "TimeWindow"'],
      [resealed(bytes.with(4, 2)), "newer version"],
      [new TextEncoder().encode("{}".repeat(40)), "not a snapshot"],
      [Uint8Array.of(...bytes, 0), "damaged"],
      [resealed(bytes.with(31, 0xc0)), "damaged"],
      ...[[...bytes], "NRSS", null, undefined, new Float64Array(9)].map((input) => [input, "must be a Uint8Array"]),
    ];
    for (const [input, part] of refusals) assertRefused(() => RunningMeanBuffer.restore(input), DataTypeError, part);
    for (const options of [{ backend: "gpu" }, { onWarning: 1 }, { clock: "manual" }, { nan: "skip" }]) {
      assertRefused(() => RunningMeanBuffer.restore(bytes, options), ConfigurationError, Object.keys(options)[0]);
    }
    assertRefused(() => TimeWindow.restore(stored("TimeWindow"), { clock: 1 }), ConfigurationError, "clock");
  });

  it("takes the options that cannot be saved", () => {
    const warnings = [];
    RunningMeanBuffer.restore(bytes, { onWarning: (warning) => warnings.push(warning.received) }).extend(range(0, 7));
    assertEquals([warnings, [...TimeWindow.restore(stored("TimeWindow"), { clock: () => 155 }).times()]], [[7], [
      60,
      120,
    ]]);
  });
});
