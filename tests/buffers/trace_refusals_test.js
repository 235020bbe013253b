import { assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { CapacityError, ConfigurationError, DataTypeError, TraceBuffer, ValueRangeError } from "../../mod.ts";
import { Guards } from "../support/guards.js";
import { assertRefused } from "../support/model.js";
import { describeBackends, range } from "../support/setup.js";
import { withEnd } from "../support/traces.js";

describeBackends("A TraceBuffer refuses", (backend) => {
  /** It keeps the positions from 2 up to 6. */
  function createTrace() {
    const trace = new TraceBuffer(4, { channels: 2, backend });
    trace.write(range(0, 12));
    return trace;
  }

  /** Each case is a call, the class of its error, and a part of the message. */
  function assertAllRefused(cases, trace = createTrace(), otherState = () => []) {
    for (const [call, Class, part] of cases) {
      assertRefused(() => call(trace), Class, part, () => [trace.snapshot(), ...otherState()]);
    }
  }

  it("a size or an option that it cannot have", () => {
    const cases = [
      [0, {}, CapacityError, "capacity must be a positive integer"],
      [2.5, {}, CapacityError, "capacity must be a positive integer"],
      [2 ** 31, {}, CapacityError, "at most 2147483647"],
      [2 ** 31 - 1, { channels: 64 }, CapacityError, "not enough memory"],
      [1, { channels: 2 ** 40 }, CapacityError, "not enough memory"],
      [1, { channels: 0 }, ConfigurationError, "channels must be a positive integer"],
      [1, { dtype: "int64" }, DataTypeError, 'so use "float64"'],
      [1, { dtype: "uint64" }, DataTypeError, "64-bit integer"],
      [1, { nan: "omit" }, ConfigurationError, "nan must be"],
      [1, { overflow: "grow" }, ConfigurationError, "overflow"],
    ];
    for (const [capacity, options, Class, part] of cases) {
      assertRefused(() => new TraceBuffer(capacity, { ...options, backend }), Class, part);
    }
  });

  it("a block that is not whole frames of samples", () =>
    assertAllRefused([
      [(trace) => trace.write([1, 2, 3]), ValueRangeError, "whole frames of 2 channels"],
      [(trace) => trace.write(new Float32Array(101)), ValueRangeError, "whole frames of 2 channels"],
      [(trace) => trace.write(["1", ...range(0, 99)]), DataTypeError, "must be a number"],
      [(trace) => trace.write([1, null]), DataTypeError, "must be a number"],
      [(trace) => trace.write(5), DataTypeError, "a block"],
      [(trace) => trace.writePlanar([[1]]), ValueRangeError, "number of channels must be 2"],
      [(trace) => trace.writePlanar([[1], [1, 2]]), ValueRangeError, "every channel must have 1 frames"],
    ]));

  it("a range that falls, or whose ends are no positions", () => {
    const reads = [
      (trace, ...ends) => trace.slice(...ends),
      (trace, ...ends) => trace.levels(...ends),
      (trace, ...ends) => trace.envelope(...ends, 1),
    ];
    const cases = [
      [[4, 3], ValueRangeError, "to must not be below from, which is 4, received 3"],
      [[2.5, 4], ValueRangeError, "from must be a safe integer, so round it first"],
      [[2, 2 ** 53], ValueRangeError, "to must be a safe integer, received"],
      [[-Infinity, 4], ValueRangeError, "from must be a safe integer, received"],
      [[2, NaN], ValueRangeError, "to must be a safe integer, received"],
      [["2", 4], DataTypeError, "from must be a number"],
      [[2, 4n], DataTypeError, "to must be a number"],
      [[2, undefined], DataTypeError, "to must be a number"],
    ];
    assertAllRefused(
      reads.flatMap((read) => cases.map(([ends, ...rest]) => [(trace) => read(trace, ...ends), ...rest])),
    );
  });

  it("a channel that it does not have", () =>
    assertAllRefused([
      [(trace) => trace.slice(2, 3, { channel: 2 }), ValueRangeError, "channel must be below 2"],
      [(trace) => trace.levels(2, 3, { channel: -1 }), ValueRangeError, "channel must be a non-negative integer"],
      [(trace) => trace.envelope(2, 3, 1, { channel: "1" }), DataTypeError, "channel must be a number"],
      [(trace) => trace.envelope(2, 3, 1, { channel: null }), DataTypeError, "channel must be a number"],
      [(trace) => trace.levels(2, 3, 1), DataTypeError, "options must be an object"],
    ]));

  it("a capture that has left the history or is still to come, or has no room", () => {
    const out = new Float32Array(3).fill(7);
    assertAllRefused(
      [
        [(trace) => trace.slice(1, 4, { out }), ValueRangeError, "from start 2 to end 6, received 1"],
        [(trace) => trace.slice(4, 7, { out }), ValueRangeError, "from start 2 to end 6, received 7"],
        [(trace) => trace.slice(2, 6, { out }), ValueRangeError, "room for 4 samples, received 3"],
        [(trace) => trace.slice(2, 3, { out: new Float64Array(1) }), DataTypeError, "must be a Float32Array"],
        [(trace) => trace.levels(2, 3, { out }), ConfigurationError, "out"],
      ],
      createTrace(),
      () => [...out],
    );
  });

  it("a width beyond the limits", () =>
    assertAllRefused([0, -1, 1.5, NaN, Infinity, "8", undefined, 2 ** 27 + 1].map((width) => [
      (trace) => trace.envelope(2, 6, width),
      ConfigurationError,
      "width must be an integer from 1 to 134217728",
    ])));

  it("an out that is not two arrays of floats, apart and as long as the width", () => {
    const good = new Float64Array(4).fill(7);
    const both = new Float32Array(7);
    const detached = new Float64Array(4);
    structuredClone(detached, { transfer: [detached.buffer] });
    const cases = [
      [good, DataTypeError, "out must be { min, max }"],
      [null, DataTypeError, "out must be { min, max }"],
      [{ min: good }, DataTypeError, "out must be { min, max }"],
      [{ min: good, max: [0, 0, 0, 0] }, DataTypeError, "out.max must be a Float64Array or a Float32Array"],
      [{ min: new Int32Array(4), max: good }, DataTypeError, "out.min must be a Float64Array or a Float32Array"],
      [{ min: good, max: new Float64Array(3) }, ValueRangeError, "length of out.max must be the width, 4, received 3"],
      [{ min: new Float32Array(5), max: good }, ValueRangeError, "length of out.min must be the width, 4, received 5"],
      [{ min: good, max: detached }, DataTypeError, "detached"],
      [{ min: good, max: good }, ValueRangeError, "must not overlap"],
      [{ min: both.subarray(3), max: both.subarray(0, 4) }, ValueRangeError, "must not overlap"],
      [{ min: both.subarray(0, 4), max: both.subarray(3) }, ValueRangeError, "must not overlap"],
    ];
    assertAllRefused(
      cases.map(([out, ...rest]) => [(trace) => trace.envelope(2, 6, 4, { out }), ...rest]),
      createTrace(),
      () => [...good],
    );
  });

  it("nothing about two halves of one array, in either order", () => {
    const both = new Float32Array(4);
    const halves = [both.subarray(0, 2), both.subarray(2)];
    createTrace().envelope(2, 6, 2, { out: { min: halves[0], max: halves[1] } });
    assertEquals([...both], [4, 8, 6, 10]);
    createTrace().envelope(2, 6, 2, { out: { min: halves[1], max: halves[0] } });
    assertEquals([...both], [6, 10, 4, 8]);
  });

  it("to write beyond an out that misstates its length or its kind", () => {
    const guards = new Guards();
    const short = Object.defineProperty(guards.around(new Float64Array(2)), "length", { value: 4 });
    assertAllRefused([[
      (trace) => trace.envelope(2, 6, 4, { out: { min: short, max: new Float64Array(4) } }),
      ValueRangeError,
      "received 2",
    ]]);
    const narrow = Object.setPrototypeOf(guards.around(new Float32Array(4)), Float64Array.prototype);
    createTrace().envelope(2, 6, 4, { out: { min: narrow, max: new Float64Array(4) } });
    assertStrictEquals(narrow[3], 10);
    guards.assertIntact("An envelope");
  });

  it("a write that would take its positions beyond the safe integers", () => {
    const trace = withEnd(createTrace(), Number.MAX_SAFE_INTEGER - 1);
    assertAllRefused([[(trace) => trace.write([1, 2, 3, 4]), ValueRangeError, "room for 1 more frames"]], trace);
    trace.write([1, 2]);
    assertStrictEquals(trace.end, Number.MAX_SAFE_INTEGER);
  });

  it("a snapshot whose end does not fit its frames", () => {
    const filling = new TraceBuffer(4, { backend });
    filling.write([1, 2]);
    for (
      const [trace, end] of [[createTrace(), 3], [createTrace(), 6.5], [createTrace(), 2 ** 53], [filling, 3], [
        filling,
        NaN,
      ]]
    ) {
      assertRefused(() => withEnd(trace, end), DataTypeError, "its end cannot be right");
    }
  });
});
