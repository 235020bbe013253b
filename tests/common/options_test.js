import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { reactive, ref } from "@vue/reactivity";
import * as numring from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { describeBackends } from "../support/setup.js";
import { membersOf, SPECIMENS } from "../support/specimens.js";

const { ConfigurationError, DataTypeError } = numring;
const TEST = () => 1;

/** Every positional argument of each method that has any, by "Class.method" or else by name. */
const ARGUMENTS = {
  ...Object.fromEntries(
    [
      [[1], "add advance append appendAsync at commit fill quantile read readAsync readRemaining readable replaceLast"],
      [[1], "round skip sumAndCountGt writeAppend writeZeros"],
      [[[1, 1]], "dot extend extendUnchecked prepend setData write writeAsync writeExtend writeExtendUnchecked"],
      [[[1, 1]], "weightedMean quantiles countsAtMost"],
      [[25], "last shareAbove"],
      [[undefined], "merge"],
      [[4], "reserve resize"],
      [[TEST], "every map some"],
      [
        [1, 1],
        "clip readLast readOverlap writeValue RunningCovarianceBuffer.append RunningCovarianceBuffer.replaceLast TimeWindow.append HistogramWindow.append Resampler.append",
      ],
      [[0, 1, 1], "slice envelope"],
      [[0, 1], "TraceBuffer.slice levels"],
      [[0], "freePartitions samplePeak truePeak FrameBuffer.partitions FrameBuffer.view"],
      [[[]], "writePlanar"],
      [[{}], "summary"],
      [[undefined], "toTypedArray"],
      [[], "FrameBuffer.toTypedArray AudioFramingBuffer.toTypedArray"],
      [[new Float64Array(2)], "readInto readIntoAsync readIntoUnchecked"],
      [[[]], "readPlanarInto"],
      [[undefined, 1], "FrameBuffer.readInto FrameBuffer.readPlanarInto"],
      [[[], []], "Resampler.extend"],
      [[1], "delete"],
      [[[]], "Formula.peek extendColumns"],
      [[[1], [1]], "RunningCovarianceBuffer.extend TimeWindow.extend HistogramWindow.extend"],
    ].flatMap(([values, names]) => names.split(" ").map((name) => [name, values])),
  ),
};

describeBackends("Options", (backend) => {
  it("has a specimen of every class", () => {
    const classes = Object.keys(numring).filter((name) =>
      /^[A-Z]/.test(name) && !/Error|Warning|^RingBuffer/.test(name)
    );
    assertEquals(classes.filter((name) => !(name in SPECIMENS)), []);
  });

  for (const [className, create] of Object.entries(SPECIMENS)) {
    it(`no method of ${className} ignores an option`, async () => {
      // JSON.stringify passes toJSON a key, never options.
      for (const name of membersOf(create(backend)).filter((name) => name !== "toJSON")) {
        const values = ARGUMENTS[`${className}.${name}`] ?? ARGUMENTS[name] ?? [];
        const outcome = await (async () => await create(backend)[name](...values, { unheardOf: true }))().catch((
          error,
        ) => error);
        assert(outcome instanceof ConfigurationError && outcome.received === "unheardOf", `${name} gave ${outcome}`);
      }
    });

    it(`${className} works inside Vue's ref and reactive`, () => {
      const object = create(backend);
      for (const seen of [ref(object).value, reactive({ object }).object]) {
        for (const getter of membersOf(object, "get")) assertEquals(seen[getter], object[getter]);
        seen.clear?.();
        assertStrictEquals(Object.prototype.toString.call(seen), `[object ${className}]`);
      }
    });
  }

  it("no constructor or function ignores an option", () => {
    for (const name of ["incrmsum", "incrmsummary", "increwmean"]) {
      assertRefused(() => numring[name](1, { nan: "skip" }), ConfigurationError);
    }
    assertRefused(() => new numring.CircularBuffer(1, { overflow: "error" }), ConfigurationError, "overflow");
    assertRefused(() => numring.LoudnessMeter.combine([], { gate: 1 }), ConfigurationError, "gate");
  });

  it("methods still serve as callbacks", () => {
    const buffer = new numring.RunningMeanBuffer(4, { backend });
    [1, 2].forEach(buffer.append, buffer);
    [Float64Array.of(3)].forEach(buffer.extendUnchecked, buffer);
    assertEquals([...buffer], [1, 2, 3]);
    buffer.clear(new Event("click"));
    assertStrictEquals(buffer.length, 0);
  });

  it("extendUnchecked honours the options of extend", () => {
    const gated = new numring.IntegratedGatedBuffer(4, { backend });
    gated.extendUnchecked(Float64Array.of(2, 3), { alreadySquared: true });
    gated.append(0);
    gated.replaceLast(5, { alreadySquared: true });
    assertEquals([...gated], [2, 3, 5]);
    const history = new numring.OverwriteCircBuffer(1, { returnOverwritten: "conditional", backend });
    assertEquals([...history.extendUnchecked(Float64Array.of(1, 2), { returnOverwritten: true })], [1]);
  });

  it('a single write can decline what "always" would return', () => {
    const history = new numring.OverwriteCircBuffer(1, { returnOverwritten: "always", backend }),
      no = { returnOverwritten: false };
    history.append(1);
    assertEquals([history.append(2, no), history.extend([3], no).length, history.append(4)], [undefined, 0, 3]);
  });

  it("summary takes ddof second, and says so if it comes first", () => {
    for (const window of [new numring.RunningSummaryBuffer(4, { backend }), new numring.TimeWindow(1e9, { backend })]) {
      window.extend([1, 3]);
      const { variance, stdev } = window.summary(undefined, { ddof: 0 });
      assertEquals([variance, stdev, window.summary().variance, window.variance(), window.variance({ ddof: 0 })], [
        1,
        1,
        2,
        2,
        1,
      ]);
      assertRefused(() => window.summary({ ddof: 0 }), ConfigurationError, "summary(undefined, { ddof: 0 })");
    }
  });

  it('null and undefined are gaps under "skip", and errors elsewhere', () => {
    const classes = ["RunningMeanBuffer", "RunningMeanSqBuffer", "RunningSummaryBuffer", "RunningQuantileBuffer"];
    for (const name of classes) {
      const buffer = new numring[name](9, { nan: "skip", backend });
      buffer.extend([2, null, undefined]);
      buffer.extend(new Set([null, 4]));
      buffer.append(null);
      buffer.append(9);
      buffer.replaceLast(undefined);
      assertEquals([[...buffer], buffer.count, buffer.mean()], [[2, NaN, NaN, NaN, 4, NaN, NaN], 2, 3]);
      assertRefused(() => buffer.append("1"), DataTypeError);
      assertRefused(() => new numring[name](9, { backend }).append(null), DataTypeError);
    }
  });
});
