// A sum's short ways give the same bits as its general ones, so only a spy can tell that a test has reached them.
import { assert, assertEquals, assertStrictEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { RunningMeanBuffer, RunningSummaryBuffer } from "../../mod.ts";
import { exact, exactTotal, nearest } from "../support/exact.js";
import { windowOf } from "../support/invariants.js";
import { describeBackends, FLOATS, picker, range, seedOf } from "../support/setup.js";
import { gaussian, randomSource } from "../support/signals.js";

const GENERAL_WAYS = ["appendAny", "exchangeAny", "anySum", "anyMean"];

/** A buffer beside a plain list. Each call checks both figures, and gives the general ways that were taken. */
function watched(Class, capacity, options) {
  const buffer = new Class(capacity, options), window = windowOf(buffer), sums = window.sums ?? window;
  const stored = (sample) => options.dtype === "float32" ? Math.fround(sample ?? NaN) : sample ?? NaN;
  let list = [], taken = [];
  for (const name of GENERAL_WAYS) {
    const way = sums[name].bind(sums);
    sums[name] = (value) => (taken.push(name), way(value));
  }
  const checked = (change) => (...values) => {
    taken = [];
    change(...values);
    list = list.slice(-capacity);
    const counted = options.nan === "skip" ? list.filter((sample) => sample === sample) : list;
    const figures = [buffer.sum(), buffer.mean(), buffer.count];
    assertEquals(figures, [exactTotal(counted), exactTotal(counted, counted.length), counted.length], `${list}`);
    const ways = [...taken], summary = buffer.summary?.();
    if (summary !== undefined) assertEquals([summary.sum, summary.mean], figures.slice(0, 2));
    return ways;
  };
  return {
    append: checked((...samples) => samples.forEach((sample) => (buffer.append(sample), list.push(stored(sample))))),
    extend: checked((block) => (buffer.extend(block, { warnSize: false }), list.push(...block.map(stored)))),
    replaceLast: checked((sample) => (buffer.replaceLast(sample), list.splice(-1, 1, stored(sample)))),
    clear: checked(() => (buffer.clear(), list = [])),
    clearNaN: checked(() => (buffer.clearNaN(), list = list.filter((sample) => sample === sample))),
  };
}

const FEEDS = {
  "prices": (random, index) => Math.round(10000 + 900 * Math.sin(index / 99) + 50 * random()) / 100,
  "noise about zero": gaussian,
  "whole numbers": (random) => Math.round(2000 * random()) - 1000,
  "float32 audio": (random, index) => Math.fround((random() - 0.5) * Math.sin(index / 40) ** 3),
  "a level that grows a thousandfold": (random, index) => 1000 ** (index / 400) * (1 + random() / 100),
  "spikes and gaps": (random) => random() < 0.01 ? NaN : (random() < 0.01 ? 1e11 : 100) + random(),
};

describeBackends("The short ways of a sum", (backend) => {
  function fullWindow(options) {
    const window = watched(RunningMeanBuffer, 3, { backend, ...options });
    window.extend([0.1, 0.2, 0.3]);
    assertEquals(window.append(0.4), []);
    return window;
  }

  it("serve a window from its first query on, as it fills and once it is full", () => {
    const window = watched(RunningMeanBuffer, 3, { backend });
    const ways = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7].map((sample) => window.append(sample).join());
    assertEquals(ways, ["appendAny,anySum", "appendAny", "appendAny", "", "", "", ""]);
  });

  it("close at any other change, and open at the next query", () => {
    const window = fullWindow({ nan: "skip" });
    const changes = [
      () => window.extend([0.7, 0.8, 0.9, 1.1]),
      () => (window.clear(), window.append(0.3), window.extend([0.6, 0.7])),
      () => (window.append(NaN), window.clearNaN()),
    ];
    for (const change of changes) {
      assertEquals(change(), ["anySum"]);
      assertEquals(window.append(0.4).filter((way) => way !== "appendAny"), []);
    }
  });

  it("stay open through a new value for the newest sample, and a block of one", () => {
    const window = fullWindow();
    assertEquals([window.replaceLast(0.9), window.extend([0.7]), window.append(0.5)], [[], [], []]);
  });

  it("leave a gap that is skipped to the general way, as it comes and as it goes", () => {
    const window = fullWindow({ nan: "skip" });
    const ways = [NaN, 0.5, 0.6, 0.7, null, 0.8, 0.9, 1.1, 1.2].map((sample) => window.append(sample).join());
    assertEquals(ways, ["exchangeAny", "", "", "exchangeAny", "appendAny,anySum", "", "", "exchangeAny", ""]);
  });

  for (const sample of [NaN, Infinity, -(2 ** 900), 1.7e308]) {
    it(`take samples but answer nothing while the window has ${sample}`, () => {
      const window = fullWindow();
      assertEquals(window.append(sample), ["exchangeAny", "anySum", "anyMean"]);
      assertEquals(window.append(0.5), ["anySum", "anyMean"]);
      assertEquals(window.append(0.6), ["anySum", "anyMean"]);
      assertEquals(window.append(0.7)[0], "exchangeAny");
      assertEquals(window.append(0.8), []);
    });
  }

  it("refuse a sample near overflow, even where two floats would hold the sum", () => {
    const window = watched(RunningMeanBuffer, 2, { backend });
    window.extend([0, 0]);
    assertEquals(window.append(2 ** 900)[0], "exchangeAny");
    window.append(0.1, 0.2);
    assertEquals(window.append(0.3), []);
  });

  it("refuse a sum that needs a third float, whichever addition shows it", () => {
    // In the first case the step from the leaving sample loses digits, and in the second the addition of that step.
    for (const [held, arriving] of [[[1e30, 1, 0], 1e-30], [[0, 1e30, 1], 1e-30]]) {
      const window = watched(RunningMeanBuffer, 3, { backend });
      window.extend([0, 0, 0]);
      assert(!window.append(...held).includes("exchangeAny"));
      assertEquals(window.append(arriving)[0], "exchangeAny");
      window.append(0, 0);
      window.append(0.1, 0.2, 0.3);
      assertEquals(window.append(0.4), []);
    }
  });

  it("refuse a mean that is zero, tiny, mostly in the low float, or near a tie that a small term breaks", () => {
    const cases = [[1, -1, 0, 0], [1e-300, 3e-300, 5e-324, 0], [1e30, 1, 0, 0, -1e30], [
      1,
      2 ** -53,
      2 ** -100,
      2 ** -27,
    ]];
    for (const samples of cases) {
      const window = watched(RunningMeanBuffer, samples.length, { backend });
      window.extend(samples.map(() => 0));
      assertEquals(window.append(...samples), ["anyMean"]);
    }
  });

  it("refuse the mean of too many samples, but not their sum", () => {
    const limit = 2 ** 22, buffer = new RunningMeanBuffer(limit + 1, { backend, dtype: "float32" });
    const window = windowOf(buffer), { anyMean } = window, sample = Math.fround(0.1), general = [];
    window.anyMean = () => (general.push(buffer.length), anyMean());
    buffer.extend(new Float32Array(limit - 2).fill(sample));
    buffer.sum();
    window.anySum = undefined;
    for (const added of [1, 2, 3]) {
      buffer.append(1);
      const units = BigInt(limit - 2) * exact(sample) + exact(added);
      assertEquals([buffer.sum(), buffer.mean()], [nearest(units), nearest(units, buffer.length)]);
    }
    assertEquals(general, [limit, limit + 1]);
  });

  for (const [name, feed] of Object.entries(FEEDS)) {
    it(`are the usual way for ${name}`, () => {
      for (const dtype of FLOATS) {
        const random = randomSource(seedOf(1)), window = watched(RunningMeanBuffer, 7, { backend, dtype, nan: "skip" });
        const general = range(0, 400).filter((index) => window.append(feed(random, index)).length > 0);
        assert(general.length < 80, `${general.length} of 400 samples of ${dtype}`);
      }
    });
  }

  it("stay exact through any mix of calls and samples", () => {
    const pick = picker(1), random = randomSource(seedOf(2)), seen = new Set();
    const oddities = [NaN, Infinity, 0, -0, 1, 2 ** -53, 1e30, -1e30, 1e-30, 1e200, 2 ** 900, 5e-324];
    const sample = () => random() < 0.1 ? pick(oddities) : gaussian(random);
    for (const Class of [RunningMeanBuffer, RunningSummaryBuffer]) {
      for (const [dtype, nan] of [["float64", "skip"], ["float64", "propagate"], ["float32", "skip"]]) {
        const window = watched(Class, pick([2, 5, 9]), { backend, dtype, nan });
        const others = [
          () => window.extend(range(0, pick([0, 1, 3])).map(sample)),
          () => (window.append(sample()), window.replaceLast(sample())),
          () => window.append(sample(), sample(), sample()),
          window.clear,
          window.clearNaN,
        ];
        for (let step = 0; step < 200; step++) {
          const ways = random() < 0.2 ? pick(others)() : window.append(sample());
          for (const way of ways.length > 0 ? ways : ["short"]) seen.add(way);
        }
      }
    }
    assertStrictEquals(seen.size, GENERAL_WAYS.length + 1);
  });
});
