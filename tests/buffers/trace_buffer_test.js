import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { inspect } from "node:util";
import { TraceBuffer, ValueRangeError } from "../../mod.ts";
import { assertMean, assertTotal, extremes } from "../support/exact.js";
import { assertSameBits, Guards } from "../support/guards.js";
import { assertRefused, revived } from "../support/model.js";
import { ARRAYS, describeBackends, DTYPES, FLOATS, IS_THOROUGH, range, seedOf } from "../support/setup.js";
import { randomSource } from "../support/signals.js";
import { withEnd } from "../support/traces.js";

const TRACE_DTYPES = DTYPES.filter((dtype) => !dtype.endsWith("int64"));
const { MAX_SAFE_INTEGER, MIN_SAFE_INTEGER } = Number;
/** The last is a NaN with its sign bit set, which sorts at the other end from the usual one. */
const SPECIALS = [Infinity, -Infinity, NaN, new Float64Array(BigUint64Array.of(0xfff8n << 48n).buffer)[0]];

/** A plain list for each channel, and the position of the first frame in them. */
class Model {
  start = 0;

  constructor(capacity, channels, nan) {
    Object.assign(this, { capacity, skipsNaN: nan === "skip", lists: range(0, channels).map(() => []) });
  }

  get end() {
    return this.start + this.lists[0].length;
  }

  write(planes) {
    const end = this.end + planes[0].length;
    this.lists = this.lists.map((list, channel) => list.concat([...planes[channel]]).slice(-this.capacity));
    this.start = end - this.lists[0].length;
  }

  counted(samples) {
    return this.skipsNaN ? samples.filter((sample) => sample === sample) : samples;
  }

  within(from, to, channel) {
    return this.lists[channel].filter((_, index) => this.start + index >= from && this.start + index < to);
  }

  /** Each sample goes to its column by the definition, in bigints. */
  envelope(from, to, width, channel) {
    const columns = range(0, width).map(() => []);
    const first = BigInt(Math.max(from, this.start)) - BigInt(from);
    const span = BigInt(to) - BigInt(from);
    this.within(from, to, channel).forEach((sample, index) => {
      columns[Number((first + BigInt(index)) * BigInt(width) / span)].push(sample);
    });
    const pairs = columns.map((samples) => extremes(this.counted(samples)));
    const longest = Math.max(...columns.map(({ length }) => length));
    return { min: pairs.map(([min]) => min ?? NaN), max: pairs.map(([, max]) => max ?? NaN), longest };
  }
}

/** A trace beside its model, with random calls on both. `reached` collects the kinds of case that came up. */
class Subject {
  constructor(seed, capacity, options, reached) {
    this.random = randomSource(seedOf(seed));
    this.channels = this.pick([1, 2, 3]);
    this.trace = new TraceBuffer(capacity, { ...options, channels: this.channels });
    this.model = new Model(capacity, this.channels, options.nan);
    this.reached = reached;
  }

  below(limit) {
    return Math.floor(this.random() * limit);
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  /** In a ramp the extremes lie at the borders of a column, and in noise they lie anywhere. */
  signal(length) {
    const { dtype } = this.trace;
    const isFloat = FLOATS.includes(dtype);
    const shape = this.pick([
      () => (this.random() - 0.5) * (isFloat ? 8 : 2 ** 32),
      (at) => at - length / 2,
      (at) => length - at,
      () => this.random() < 0.002 ? this.pick([0, -0]) : -0,
      () => this.random() < 0.002 ? this.pick([0, -0]) : 0,
    ]);
    const samples = ARRAYS[dtype].from({ length }, (_, at) => shape(at));
    if (!isFloat || this.random() < 0.6) return samples;
    const at = this.below(length);
    return samples.fill(this.pick(SPECIALS), at, at + this.pick([1, 1, 40, 400]));
  }

  write() {
    const { trace, model, channels } = this;
    const { capacity } = trace;
    const frames = this.pick([
      0,
      1,
      this.below(40),
      this.below(capacity),
      this.below(capacity),
      capacity,
      2 * capacity + 1,
    ]);
    const planes = range(0, channels).map(() => this.signal(frames));
    const form = this.pick([(block) => block, (block) => block, (block) => [...block], (block) => block.values()]);
    const interleaved = ARRAYS[trace.dtype].from(
      { length: frames * channels },
      (_, at) => planes[at % channels][Math.floor(at / channels)],
    );
    const stored = this.random() < 0.5 ? trace.write(form(interleaved)) : trace.writePlanar(planes.map(form));
    assertStrictEquals(stored, Math.min(frames, capacity));
    model.write(planes);
    if (frames > capacity) this.reached.add("a block above the capacity");
  }

  range() {
    const { start, end } = this.model;
    const near = () => start - 20 + this.below(end - start + 40);
    const position = () =>
      this.pick([
        near(),
        near(),
        near(),
        near(),
        start,
        end,
        start - 5000,
        end + 5000,
        MIN_SAFE_INTEGER,
        MAX_SAFE_INTEGER,
      ]);
    const from = position();
    return [from, this.random() < 0.2 ? Math.min(from + this.below(30), MAX_SAFE_INTEGER) : position()].sort((a, b) =>
      a - b
    );
  }

  envelope() {
    const { trace, model, reached } = this;
    const [from, to] = this.range();
    const width = this.pick([1, 2, 3, 1 + this.below(20), 1 + this.below(300)]);
    const channel = this.below(this.channels);
    const expected = model.envelope(from, to, width, channel);
    const guards = new Guards();
    const column = () => guards.around(new (this.pick([Float64Array, Float32Array]))(width).fill(7), this.below(4));
    const out = this.random() < 0.5 ? { min: column(), max: column() } : undefined;
    const actual = trace.envelope(from, to, width, { channel, out });
    assert(out === undefined ? actual.min instanceof Float64Array : actual === out);
    for (const side of ["min", "max"]) {
      assertSameBits(
        actual[side],
        actual[side].constructor.from(expected[side]),
        `${side} of ${from} to ${to} in ${width}`,
      );
    }
    guards.assertIntact("An envelope");
    if (expected.longest > 2000) reached.add("a column that climbs two tiers");
    if (expected.longest > 0 && width > to - from) reached.add("more columns than samples");
    if (expected.longest > 0 && from < model.start && to > model.end) reached.add("a range beyond both ends");
    if (expected.longest > 0 && to - from > MAX_SAFE_INTEGER) reached.add("a span that is no safe integer");
    if (expected.longest > 0 && model.start > 2 ** 32) reached.add("positions past 2^32");
  }

  levels() {
    const [from, to] = this.range();
    const channel = this.below(this.channels);
    const samples = this.model.counted(this.model.within(from, to, channel));
    const { count, min, max, mean, rms } = this.trace.levels(from, to, { channel });
    assertSameBits([count, min, max], [samples.length, ...extremes(samples).map((each) => each ?? NaN)], "levels");
    assertMean(mean, samples);
    assertTotal(rms * rms, samples, { power: 2, divisor: samples.length });
  }

  slice() {
    const { trace, model } = this;
    const [from, to] = this.range();
    const channel = this.below(this.channels);
    const expected = model.within(from, to, channel);
    if (expected.length < to - from) {
      return assertRefused(
        () => trace.slice(from, to, { channel }),
        ValueRangeError,
        `start ${model.start} to end ${model.end}`,
      );
    }
    const guards = new Guards();
    const room = guards.around(new ARRAYS[trace.dtype](expected.length + this.below(2)), this.below(4));
    const out = this.pick([undefined, room]);
    const actual = trace.slice(from, to, { channel, out });
    assert(actual instanceof ARRAYS[trace.dtype] && (out === undefined || actual.buffer === out.buffer));
    assertSameBits(actual, expected, "slice");
    guards.assertIntact("A slice");
    if (expected.length > 0) this.reached.add("a slice that is kept");
  }

  restart() {
    this.trace = revived(revived(this.trace));
    this.reached.add("a restart");
  }

  /** As if a great many frames had come before the ones that are kept. */
  leap() {
    const { trace, model } = this;
    if (trace.length < trace.capacity) return;
    const end = this.pick([2 ** 31, 2 ** 32, 2 ** 40, 2 ** 53 - 2 ** 24]) - this.below(trace.capacity);
    this.trace = withEnd(trace, end);
    model.start = end - trace.capacity;
  }

  clear() {
    this.trace.clear();
    this.model = new Model(this.trace.capacity, this.channels, this.model.skipsNaN ? "skip" : "propagate");
  }

  step() {
    const calls = ["write", "write", "envelope", "envelope", "envelope", "envelope", "levels", "slice"];
    this[this.pick(this.random() < 0.1 ? ["restart", "leap", "leap", "clear"] : calls)]();
    const { start, end, length } = this.trace;
    assertEquals([start, end, length], [this.model.start, this.model.end, this.model.lists[0].length]);
  }
}

describeBackends("TraceBuffer", (backend) => {
  TRACE_DTYPES.forEach((dtype, place) => {
    for (const nan of ["propagate", "skip"]) {
      it(`follows a plain list of ${dtype} under "${nan}"`, () => {
        const reached = new Set();
        const capacities = [1, 2, 15, 16, 33, 128, 145, 300, 1031, 4500, ...IS_THOROUGH ? [2048, 20_011] : []];
        for (const capacity of capacities) {
          const subject = new Subject(
            100 * capacity + 2 * place + nan.length,
            capacity,
            { dtype, nan, backend },
            reached,
          );
          for (let step = 0; step < (IS_THOROUGH ? 400 : 100); step++) subject.step();
        }
        assertEquals([...reached].sort(), [
          "a block above the capacity",
          "a column that climbs two tiers",
          "a range beyond both ends",
          "a restart",
          "a slice that is kept",
          "a span that is no safe integer",
          "more columns than samples",
          "positions past 2^32",
        ]);
      });
    }
  });

  it("keeps its columns when the range moves by whole ones", () => {
    const trace = new TraceBuffer(1000, { backend });
    trace.write(range(0, 1500).map(Math.sin));
    const before = trace.envelope(600, 1350, 100);
    const after = trace.envelope(615, 1365, 100);
    assertEquals(after.max.slice(0, -2), before.max.slice(2));
  });

  it("puts a border exactly, in a range so long that a float cannot hold its length", () => {
    const trace = new TraceBuffer(40, { backend });
    const model = new Model(40, 1);
    trace.write(range(0, 40));
    model.write([range(0, 40)]);
    for (const from of range(0, 30).map((shift) => MIN_SAFE_INTEGER + shift)) {
      for (const width of [2, 6, 10]) {
        const { min } = trace.envelope(from, MAX_SAFE_INTEGER, width);
        assertSameBits(min, model.envelope(from, MAX_SAFE_INTEGER, width, 0).min, `from ${from} in ${width}`);
      }
    }
  });

  it("counts on past 2^32 as blocks come", () => {
    const trace = new TraceBuffer(4, { dtype: "uint8", backend });
    const block = new Uint8Array(2 ** 24);
    for (let count = 0; count < 256; count++) trace.write(block);
    trace.write([5, 6]);
    assertEquals([trace.start, trace.end], [2 ** 32 - 2, 2 ** 32 + 2]);
    assertEquals([...trace.slice(2 ** 32 - 1, 2 ** 32 + 2)], [0, 5, 6]);
    assertEquals([...trace.envelope(0, 2 ** 33, 2).max], [0, 6]);
  });

  it("has one channel of float32 by default, and starts empty", () => {
    const trace = new TraceBuffer(8, { backend });
    assertEquals([trace.capacity, trace.channels, trace.dtype, trace.backend], [8, 1, "float32", backend]);
    assertEquals(trace.levels(-5, 5), { count: 0, min: NaN, max: NaN, mean: NaN, rms: NaN });
    assertEquals(trace.envelope(-5, 5, 2), { min: Float64Array.of(NaN, NaN), max: Float64Array.of(NaN, NaN) });
    assertStrictEquals(trace.writePlanar([]), 0);
  });

  it('takes null and undefined as gaps under "skip"', () => {
    const trace = new TraceBuffer(8, { nan: "skip", backend });
    trace.write([3, null, undefined, NaN, -4, null]);
    assertEquals(trace.levels(0, 6), { count: 2, min: -4, max: 3, mean: -0.5, rms: Math.sqrt(12.5) });
    assertEquals([...trace.envelope(0, 6, 3).min], [3, NaN, -4]);
  });

  it("has an RMS where the squares overflow", () => {
    const trace = new TraceBuffer(4, { channels: 2, dtype: "float64", nan: "skip", backend });
    const huge = 2 ** 1000;
    trace.writePlanar([[0, 0, 0], [0, 0, 0]]);
    trace.writePlanar([[1, 1, 1, 1], [huge, NaN, -7 * huge, Infinity]]);
    assertEquals([6, 7].map((to) => trace.levels(3, to, { channel: 1 }).rms), [5 * huge, Infinity]);
  });

  it("prints its frames and their position", () => {
    const trace = new TraceBuffer(2, { channels: 2, dtype: "int16", backend });
    trace.write([1, -1, 2, -2, 3, -3]);
    assertStrictEquals(inspect(trace), "TraceBuffer<2 × int16>(2/2) [ [2, -2], [3, -3] ] from position 1");
  });
});
