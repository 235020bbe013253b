import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { inspect } from "node:util";
import * as numring from "../../mod.ts";
import { stampsOf } from "../support/fine_times.js";
import { assertRefused } from "../support/model.js";
import { fixture, runScript } from "../support/process.js";
import { describeBackends, range, RUNTIME } from "../support/setup.js";

const { ConfigurationError, DataTypeError, SeriesState, UnsupportedError, ValueRangeError } = numring;
const { ewmMean, lag, rollingApply, rollingArgmax, rollingIncrease, rollingSum, rollingTimeMean } = numring;

const assertResults = (actual, expected) => assertEquals([...actual], expected);

describeBackends("SeriesState", (backend) => {
  const fresh = (options) => ({ ...options, backend, state: new SeriesState() });

  it("counts its rows, shows its function, and is free for any call once it is cleared", () => {
    const options = fresh();
    const { state } = options;
    assertEquals(inspect(state), "SeriesState { length: 0 }");
    assertResults(rollingSum([1, 2, 4], 2, options), [NaN, 3, 6]);
    assertResults(rollingSum([8], 2, options), [12]);
    assertEquals(inspect(state), "SeriesState<rollingSum> { length: 4 }");
    state.clear();
    assertEquals(state.length, 0);
    assertResults(ewmMean([2, 4], 0.5, options), [2, 3]);
    state.clear();
    assertResults(ewmMean([8], 0.5, options), [8]);
    assertRefused(() => new SeriesState(480), ConfigurationError, "it takes no arguments");
  });

  it("has what the overlap of a window's samples would miss", () => {
    const counter = fresh({ nan: "skip", minCount: 0 });
    assertResults(rollingIncrease([100, null, null, null], 2, counter), [0, 0, 0, 0]);
    assertResults(rollingIncrease([null, null, null], 2, counter), [0, 0, 0]);
    assertResults(rollingIncrease([130, 10], 2, counter), [30, 40]);
    const gauge = fresh({ nan: "skip" });
    rollingTimeMean([20, null, null], { times: [0, 100, 200], duration: 10 }, gauge);
    assertResults(rollingTimeMean([80, 0], { times: [300, 305], duration: 10 }, gauge), [20, 50]);
    const places = fresh({ closed: "left" });
    assertResults(rollingArgmax([1, 9, 2], 2, places), [NaN, NaN, 1]);
    assertResults(rollingArgmax([3, 0, 0], 2, places), [1, 3, 3]);
  });

  it("calls the function of rollingApply once for each row, which may be a new closure each time", () => {
    const options = fresh({ minCount: 1 });
    const calls = [];
    for (const block of [[1, 2], [], [3], [4, 5]]) {
      rollingApply(block, 3, (samples, index) => calls.push(`${index}: ${samples}`), options);
    }
    assertEquals(calls, ["0: 1", "1: 1,2", "2: 1,2,3", "3: 2,3,4", "4: 3,4,5"]);
  });

  it("fills an out that is float32, or that overlaps a long block in part", () => {
    const length = 40_000;
    for (const Kind of [Float64Array, Float32Array]) {
      for (const shift of [0, 1, 2]) {
        const options = fresh();
        rollingSum([-1], 2, options);
        const room = Kind.from(range(-1, length + 1));
        const block = room.subarray(1, length + 1);
        const out = shift === 1 ? block : room.subarray(shift, shift + length);
        assertStrictEquals(rollingSum(block, 2, { ...options, out }), out);
        assert(out.every((sum, row) => sum === 2 * row - 1));
        assertResults(rollingSum([0], 2, options), [length - 1]);
      }
    }
  });

  it("takes numring's own buffers, bigints and the batches of an Arrow table as blocks", () => {
    const options = fresh();
    const buffer = new numring.OverwriteCircBuffer(2, { backend });
    buffer.extend([9, 1]);
    buffer.append(2);
    assertResults(rollingSum(buffer, 2, options), [NaN, 3]);
    assertResults(rollingSum(buffer, 2, options), [3, 3]);
    assertResults(rollingSum(BigInt64Array.of(4n, 8n), 2, options), [6, 12]);
    // A builder pads its buffers.
    const times = (list) => arrow.vectorFromArray(list, new arrow.TimestampMillisecond());
    const timed = fresh();
    assertResults(rollingSum([1, 2, 4], { times: times([0, 5, 9]), duration: 10 }, timed), [1, 3, 7]);
    assertResults(rollingSum([8], { times: times([12]), duration: 10 }, timed), [14]);
    const counted = fresh();
    rollingIncrease([1, 2, 4], { times: times([0, 20, 40]), duration: 10 }, counted);
    assertResults(rollingIncrease([8, 16], { times: times([41, 60]), duration: 10 }, counted), [6, 8]);
  });

  it("refuses a float32 out once the indexes pass 2^24", () => {
    const options = fresh();
    const block = new Float64Array(2 ** 20);
    for (let turn = 0; turn < 16; turn++) rollingArgmax(block, 1, { ...options, out: block });
    const next = () => rollingArgmax([0], 1, { ...options, out: new Float32Array(1) });
    assertResults(next(), [2 ** 24]);
    assertRefused(next, ValueRangeError, "out must be a Float64Array", () => options.state.length);
    assertResults(rollingArgmax([0], 1, options), [2 ** 24 + 1]);
  });

  it("refuses what needs later rows or all the earlier ones, and stays free", () => {
    const options = fresh();
    const age = { times: [0], duration: 1 };
    let reads = 0;
    const refusals = [
      ["center", () => rollingSum([1], 1, { ...options, center: true })],
      ["center", () => rollingSum([1], age, { ...options, center: true })],
      ["center", () =>
        rollingSum([1], 9, {
          ...options,
          get center() {
            return ++reads === 1;
          },
        })],
      ['sameTime: "all"', () => rollingSum([1], { ...age, sameTime: "all" }, options)],
      ["sorted: false", () => rollingTimeMean([1], { ...age, sorted: false }, options)],
      ["sorted: false", () => ewmMean([1], { times: [0], halfLife: 1, sorted: false }, options)],
      ["a negative lag", () => lag([1], -1, options)],
      ["by, so use a Formula", () => rollingSum([1], 1, { ...options, by: ["a"] })],
      ["by, so use a Formula", () => ewmMean([1], 0.5, { ...options, by: ["a"] })],
      ["by, so use a Formula", () => lag([1], 1, { ...options, by: ["a"] })],
      ["a window of Infinity, so use a Formula", () => rollingSum([1], Infinity, options)],
    ];
    for (const [part, action] of refusals) {
      assertRefused(action, ConfigurationError, `state cannot be combined with ${part}`, () => inspect(options.state));
    }
    for (const state of [null, {}, 3, SeriesState]) {
      assertRefused(() => rollingSum([1], 1, { state }), ConfigurationError, "state must be a SeriesState");
    }
    assertResults(rollingSum([1], { ...age, sameTime: "earlier", sorted: true }, { ...options, center: false }), [1]);
  });

  it("belongs to its first call, even if that had no rows, and says how another differs", () => {
    const age = (duration) => ({ times: [], duration });
    const pairs = [
      ["of rollingSum", ["rollingSum", 3], ["rollingMean", 3]],
      ["of lag", ["lag", 3], ["rollingSum", 4]],
      ["of rollingMedian", ["rollingMedian", 3], ["rollingQuantile", 3, 0.5]],
      ["its rows", ["lag", 1], ["lag", 2]],
      ["its window", ["rollingSum", 3], ["rollingSum", 4]],
      ["its window", ["rollingSum", 3], ["rollingSum", age(3)]],
      ["its window", ["rollingSum", age(3)], ["rollingSum", age(4)]],
      ["closed", ["rollingSum", age(3)], ["rollingSum", age(3), { closed: "both" }]],
      ["closed", ["rollingSum", 3], ["rollingSum", 3, { closed: "neither" }]],
      ["nan", ["rollingSum", 3], ["rollingSum", 3, { nan: "skip" }]],
      ["minCount", ["rollingSum", 3], ["rollingSum", 3, { minCount: 1 }]],
      ["ddof", ["rollingStdev", 3], ["rollingStdev", 3, { ddof: 0 }]],
      ["ties", ["rollingArgmin", 3], ["rollingArgmin", 3, { ties: "newest" }]],
      ["in q", ["rollingQuantile", 3, 0.1], ["rollingQuantile", 3, 0.2]],
      ["method", ["rollingQuantile", 3, 0.1], ["rollingQuantile", 3, 0.1, { method: "lower" }]],
      ["weights", ["rollingWeightedMean", [1, 2]], ["rollingWeightedMean", [2, 1]]],
      ["wrap", ["rollingIncrease", 3], ["rollingIncrease", 3, { wrap: 256 }]],
      ["maxHold", ["rollingTimeMean", age(3)], ["rollingTimeMean", age(3), { maxHold: 1 }]],
      ["its decay", ["ewmMean", 0.5], ["ewmMean", 0.4]],
      ["its decay", ["ewmMean", 0], ["ewmMean", { times: [], halfLife: 1 }]],
      ["halfLife", ["ewmMean", { times: [], halfLife: 1 }], ["ewmMean", { times: [], halfLife: 2 }]],
      ["adjust", ["ewmMean", 0.5], ["ewmMean", 0.5, { adjust: true }]],
      ["seed", ["ewmMean", 0.5], ["ewmMean", 0.5, { seed: 2 }]],
      ["ddof", ["ewmStdev", 0.5], ["ewmStdev", 0.5, { ddof: 1 }]],
    ];
    for (const [part, first, second] of pairs) {
      const shared = fresh();
      const run = ([name, reach, ...rest]) => {
        const options = typeof rest.at(-1) === "object" ? rest.pop() : {};
        return numring[name]([], reach, ...rest, { ...options, ...shared });
      };
      run(first);
      assertRefused(() => run(second), ConfigurationError, part);
      run(first);
    }
  });

  it("takes the same arguments in another spelling", () => {
    const options = fresh();
    ewmMean([2], 0.5, options);
    assertResults(ewmMean([4], { span: 3 }, { ...options, nan: "propagate" }), [3]);
  });

  it("is left as it was by a block that is refused, and so is out", () => {
    const calls = {
      "a count": (values, options) => rollingSum(values, 2, options),
      "an age": (values, options, times) => rollingSum(values, { times, duration: 2 }, options),
      "a counter": (values, options) => rollingIncrease(values, 2, options),
      "a gauge": (values, options, times) => rollingTimeMean(values, { times, duration: 2 }, options),
      "pairs": (values, options) => numring.rollingCovariance(Array.from(values, (_, row) => row), values, 2, options),
      "a lag": (values, options) => lag(values, 2, options),
      "a decay": (values, options) => ewmMean(values, 0.5, options),
      "a decay by time": (values, options, times) => ewmMean(values, { times, halfLife: 2 }, options),
    };
    // The bad value comes after a whole piece.
    const spoilt = [...range(0, 20_000), "7"];
    for (const [what, run] of Object.entries(calls)) {
      const [options, control] = [fresh(), fresh()];
      assertRefused(
        () => run(["7"], options, [0]),
        DataTypeError,
        "[0] must be a number",
        () => inspect(options.state),
      );
      for (const each of [options, control]) run([1, 2, 4], each, [1, 2, 3]);
      const out = new Float64Array(spoilt.length);
      const contents = () => [options.state.length, out.some(Boolean)];
      for (const given of [options, { ...options, out }]) {
        assertRefused(() => run(spoilt, given, range(4, 20_005)), DataTypeError, "[20000] must be a number", contents);
      }
      assertRefused(
        () => run(Float64Array.of(9), { ...options, out }, [4]),
        ValueRangeError,
        "length of out",
        contents,
      );
      assertEquals(run([8, 16], options, [4, 5]), run([8, 16], control, [4, 5]), what);
    }
  });

  it("is left as it was if the function of rollingApply throws, or uses the state itself", () => {
    const options = fresh();
    const sumOf = (block, visit) => rollingApply(block, 2, ([older, newer]) => (visit?.(), older + newer), options);
    sumOf([1, 2]);
    assertThrows(() => sumOf([4], () => JSON.parse("{")), SyntaxError);
    assertResults(sumOf([8]), [10]);
    assertRefused(() => sumOf([16], () => options.state.clear()), UnsupportedError, "must not be used or cleared");
    assertEquals(options.state.length, 0);
  });

  it("refuses times that fall between two blocks, as it does within one", () => {
    const spellings = [
      [(time) => time, "5"],
      [BigInt, "5"],
      [(time) => new Date(time), "5"],
      [(time) => `1970-01-01T00:00:00.00000${time}Z`, "1970-01-01T00:00:00.000005000Z"],
    ];
    const calls = [
      (times, options) => rollingSum(times.map(() => 1), { times, duration: 100 }, options),
      (times, options) => rollingTimeMean(times.map(() => 1), { times, duration: 100 }, options),
      (times, options) => ewmMean(times.map(() => 1), { times, halfLife: 100 }, options),
    ];
    for (const [spell, shown] of spellings) {
      for (const run of calls) {
        const options = fresh();
        const length = () => options.state.length;
        run([1, 5].map(spell), options);
        run([], options);
        const between = `times[0] must be at least ${shown}, the last time of the block before`;
        assertRefused(() => run([4, 9].map(spell), options), ValueRangeError, between, length);
        const within = `times[1] must be at least ${shown}, received`;
        assertRefused(() => run([5, 4].map(spell), options), ValueRangeError, within, length);
        assertEquals(run([5].map(spell), options).length, 1);
      }
    }
  });

  it("refuses times of another kind, in which a duration could mean something else", () => {
    const seconds = arrow.vectorFromArray([7000], new arrow.TimestampSecond());
    const pairs = [
      [[1], [2n], "numbers, dates or text"],
      [[1n], [2], "bigints"],
      [[1n], stampsOf([2n]), "bigints"],
      [stampsOf([1n]), seconds, "Arrow timestamps of 1000000000 to the second"],
    ];
    for (const [first, second, kind] of pairs) {
      const options = fresh();
      const run = (times) => rollingSum([1], { times, duration: 5 }, options);
      run(first);
      assertRefused(() => run(second), DataTypeError, `times must be ${kind}, as in the blocks before`);
      assertResults(run(first), [2]);
    }
  });

  it("goes on from flechette's microseconds with text and with dates", () => {
    const options = fresh();
    const run = (times) => rollingSum([1], { times, duration: 2 }, options)[0];
    const column = flechette.columnFromArray([1.5], flechette.timestamp(flechette.TimeUnit.MICROSECOND));
    assertEquals([column, ["1970-01-01T00:00:00.003499Z"], ["1970-01-01T00:00:00.0035Z"], [new Date(5)]].map(run), [
      1,
      2,
      2,
      3,
    ]);
  });

  it("joins bigints that come in arrays of different kinds", () => {
    const options = fresh();
    const run = (times) => rollingSum([1], { times, duration: 2n ** 63n + 2n }, options)[0];
    assertEquals([BigInt64Array.of(-1n), BigUint64Array.of(2n ** 63n), [2n ** 63n + 1n]].map(run), [1, 2, 2]);
  });
});

// Only there can `runScript` pass a flag to V8.
if (RUNTIME === "deno") {
  it("The memory of a SeriesState follows its window, and not its blocks", async () => {
    const flags = ["-A", "--v8-flags=--expose-gc,--jitless"];
    const { stdout } = await runScript(fixture(import.meta.url, "state_memory.js"), [], flags);
    // One block would take 400 kB.
    assert(JSON.parse(stdout).every((bytes) => bytes < 50_000), stdout);
  });
}
