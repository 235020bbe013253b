import { assertAlmostEquals, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as numring from "../../mod.ts";
import { SampleIterator } from "../../src/ring/iterator.ts";
import { assertRefused } from "../support/model.js";
import { describeBackends, DTYPES, range, replacing, typed } from "../support/setup.js";
import { noise } from "../support/signals.js";

const { CircularBuffer, OverwriteCircBuffer, Resampler, rollingMean } = numring;

/** Runs a test in which iterating a buffer of samples throws. */
function withoutIterating(test) {
  return replacing(SampleIterator.prototype, "next", () => {
    throw new Error("A buffer was iterated");
  }, test);
}

describeBackends("numring's own buffers as input", (backend) => {
  /** It holds these samples, and the newest `wrapped` of them lie at the start of its storage. */
  function bufferOf(samples, wrapped, dtype = "float64") {
    const buffer = new OverwriteCircBuffer(Math.max(1, samples.length), { backend, dtype });
    buffer.extend(samples.slice(0, wrapped));
    for (const sample of samples) buffer.append(sample);
    return buffer;
  }

  function extended(target, read) {
    return (xs) => {
      const object = target();
      object.extend(xs, ...object instanceof OverwriteCircBuffer ? [{ warnSize: false }] : []);
      return read(object);
    };
  }

  const USES = {
    rollingMean: (xs) => rollingMean(xs, 5, { backend }),
    rollingVariance: (xs) => numring.rollingVariance(xs, 5, { backend, minCount: 2 }),
    rollingCovariance: (xs) => numring.rollingCovariance(xs, xs, 3, { backend }),
    rollingApply: (xs) => numring.rollingApply(xs, 2, ([older, newer]) => newer - older),
    by: (xs) => numring.rollingSum(xs, 2, { backend, by: xs }),
    ewmMean: (xs) => numring.ewmMean(xs, 0.3, { backend }),
    lag: (xs) => numring.lag(xs, 2, { backend }),
    withNulls: (xs) => numring.withNulls(xs),
    m4: (xs) => numring.downsample(xs, 7, { backend }),
    lttb: (xs) => numring.downsample(xs, 7, { backend, method: "lttb" }),
  };
  const EXTENSIONS = [
    extended(() => new OverwriteCircBuffer(9, { backend }), (buffer) => buffer.slice()),
    extended(() => new numring.RunningMeanBuffer(3000, { backend }), (buffer) => buffer.sum()),
    extended(() => new numring.ExponentialMean(0.1), (mean) => mean.variance()),
    extended(() => new numring.TimeWindow(10, { backend, clock: () => 0 }), (window) => window.sum()),
  ];

  it("give what an array of their samples does, and are not iterated", async () => {
    for (const dtype of DTYPES) {
      for (const [length, wrapped] of [[0, 0], [40, 0], [40, 13], [1500, 0], [1500, 700]]) {
        const samples = Array.from(noise(length), (x) => typed(dtype, Math.round(50 * x + 50)));
        const buffer = bufferOf(samples, wrapped, dtype);
        const uses = [...Object.values(USES), ...dtype.endsWith("int64") ? [] : EXTENSIONS];
        const expected = uses.map((use) => use(samples));
        for (const given of [buffer, buffer.view()]) {
          await withoutIterating(() => assertEquals(uses.map((use) => use(given)), expected));
        }
      }
    }
  });

  it("keep every bit of a long series, wherever it wraps", () => {
    const samples = noise(40_000, 1e3);
    for (const wrapped of [1, 16_384, 39_999]) {
      const buffer = bufferOf(samples, wrapped);
      for (const name of ["rollingVariance", "ewmMean", "m4"]) assertEquals(USES[name](buffer), USES[name](samples));
    }
  });

  it("may be times, one channel of frames, the table of resample, or any values", async () => {
    const frames = new numring.FrameBuffer(4, { backend, channels: 2, overflow: "overwrite" });
    frames.write([0, 0, 0, 0, 1, 10, 2, 20]), frames.write([4, 30, 8, 50]);
    const [values, times] = [frames.view(0), frames.view(1)], keys = new CircularBuffer(4);
    keys.extend(["z", "a", "b", "a", "b"]);
    await withoutIterating(() => {
      assertEquals([...numring.rollingSum(values, { times, duration: 15 }, { backend })], [1, 3, 6, 8]);
      assertEquals([...numring.rollingSum(values, 2, { backend, by: keys })], [NaN, NaN, 5, 10]);
      const { total } = numring.resample({ values }, { times, every: 25 }, { total: ["values", "sum"] }, { backend });
      assertEquals([...total], [3, 4, 8]);
      assertEquals(numring.withNulls(times), [10, 20, 30, 50]);
      const pairs = new numring.RunningCovarianceBuffer(4, { backend });
      pairs.extend(values, times);
      assertAlmostEquals(pairs.covariance({ ddof: 0 }), 39.375, 1e-12);
    });
    const items = new CircularBuffer(3);
    items.extend([9, 1, null, 3n]);
    assertEquals([...numring.rollingSum(items, 3, { backend, nan: "skip" })], [NaN, NaN, 4]);
    assertRefused(() => rollingMean(keys, 2, { backend }), numring.DataTypeError);
  });

  it("are left as they were, and may be extended by themselves", () => {
    const buffer = bufferOf(range(0, 2000), 300);
    rollingMean(buffer, 3, { backend }), numring.ewmMean(buffer, 0.5, { backend, by: buffer });
    assertEquals([...buffer], range(0, 2000));
    const short = new OverwriteCircBuffer(5, { backend });
    short.extend([1, 2, 3]);
    short.extend(short);
    assertEquals([...short], [2, 3, 1, 2, 3]);
  });

  it("may have their own storage as out", () => {
    const samples = noise(20_000), buffer = bufferOf(samples, 0), [out] = buffer.partitions();
    assertEquals(rollingMean(buffer, 3, { backend, out, center: true }), rollingMean(samples, 3, { center: true }));
  });

  it("are read as they were at the call, if a callback writes to them", () => {
    const samples = range(0, 40_000), buffer = bufferOf(samples, 0);
    const firsts = numring.rollingApply(buffer, 1, ([sample]) => (buffer.fill(-1), buffer.clear(), sample));
    assertEquals([...firsts], samples);

    const column = bufferOf([1, 2, 3], 0), sums = [];
    const onClose = ({ sum }) => (sums.push(sum), column.fill(-1));
    const resampler = new Resampler(1, { sum: ["column", "sum"] }, { onClose });
    resampler.extend({ column }, [0, 1, 2]);
    resampler.flush();
    assertEquals(sums, [1, 2, 3]);
  });

  it("are iterated if a subclass has an iterator of its own", () => {
    for (const Base of [OverwriteCircBuffer, CircularBuffer]) {
      const buffer = new (class extends Base {
        *[Symbol.iterator]() {
          for (const sample of super[Symbol.iterator]()) yield 10 * sample;
        }
      })(3);
      buffer.extend([1, 2, 3]);
      assertEquals([...rollingMean(buffer, 2, { backend })], [NaN, 15, 25]);
      assertStrictEquals(EXTENSIONS[1](buffer), 60);
    }
  });

  it("are refused once their storage was transferred away", () => {
    for (const length of [4, 2000]) {
      const buffer = bufferOf(range(0, length), 1), storage = buffer.partitions()[0].buffer;
      structuredClone(storage, { transfer: [storage] });
      for (const use of [USES.rollingMean, USES.m4, ...EXTENSIONS]) {
        assertRefused(() => use(buffer), numring.UnsupportedError);
      }
    }
  });
});
