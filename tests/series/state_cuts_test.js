// A series that is cut into blocks at random must give the results of the whole.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as arrow from "apache-arrow";
import * as numring from "../../mod.ts";
import * as catalogue from "../../src/figures/catalogue.ts";
import { stampsOf } from "../support/fine_times.js";
import { assertAllClose, assertRolled, CHECKS, roll } from "../support/series.js";
import { BACKENDS, IS_THOROUGH, picker, range, seedOf } from "../support/setup.js";
import { noise } from "../support/signals.js";

const { SeriesState } = numring;

const LAG = { name: "lag", family: "lag", options: { names: [] } };
const FIGURES = [...Object.values(catalogue).filter(({ name }) => name in numring), LAG];
const CASES = IS_THOROUGH ? 1500 : 100;

const OWN_OPTIONS = {
  ddof: [0, 1],
  method: ["linear", "lower", "higher", "midpoint", "nearest", "nearest-rank"],
  ties: ["oldest", "newest"],
  tolerance: [undefined, 2],
  wrap: [undefined, 64],
  maxHold: [undefined, 1, 9],
};

const START = 1_700_000_000_000;
const fineText = (step) => new Date(START + Math.floor(step / 4)).toJSON().replace("Z", `${step % 4 * 25}0Z`);

/** Ways to write a time that is so many steps from the start: one time, a block of them, and a length of time. */
const CLOCKS = [
  { timeOf: (step) => step, lengthOf: (steps) => steps },
  // A time less a duration is rounded, and so is an age.
  { timeOf: (step) => step * 0.1, blockOf: (times) => Float64Array.from(times), lengthOf: (steps) => steps / 10 },
  { timeOf: (step) => new Date(START + step), lengthOf: (steps) => steps },
  { timeOf: (step) => 2n ** 62n + BigInt(step), lengthOf: BigInt },
  { timeOf: (step) => 2n ** 62n + BigInt(step), blockOf: (times) => BigInt64Array.from(times), lengthOf: BigInt },
  { timeOf: (step) => 2n ** 63n + BigInt(step), blockOf: (times) => BigUint64Array.from(times), lengthOf: BigInt },
  { timeOf: (step) => 2n ** 60n + BigInt(step), blockOf: stampsOf, lengthOf: BigInt },
  // Some blocks of this text have no digits below a millisecond.
  { timeOf: fineText, lengthOf: (steps) => steps / 4 },
];

const withNulls = (values) => values.map((value) => Number.isNaN(value) ? null : value);
const CONTAINERS = [
  (values) => Float64Array.from(values),
  (values) => Float64Array.from(values),
  (values) => Float32Array.from(values),
  (values) => values.every(Number.isInteger) ? Int16Array.from(values) : values,
  withNulls,
  (values) => values.values(),
  (values) => arrow.vectorFromArray(withNulls(values), new arrow.Float64()),
];

/** Samples that float32 holds, with ties, infinities, and runs of gaps that may be longer than a window. */
function anySamples(pick, length, seed) {
  const round = pick([Math.fround, (value) => Math.abs(Math.round(value / 4))]);
  const largestFinite = pick([30, 30, 30, 29.5]);
  const gapLengths = pick([[0], [0, 0, 0, 0, 0, 0, 0, 0, 1], [...new Array(30).fill(0), 2, 25]]);
  let gapsLeft = 0;
  return Array.from(noise(length, 30, seedOf(seed)), (value) => {
    if (gapsLeft === 0) gapsLeft = pick(gapLengths) + 1;
    return --gapsLeft > 0 ? NaN : round(Math.abs(value) > largestFinite ? value * Infinity : value);
  });
}

function anyOptions(pick, { family, endsAtOwnRow, options: { names } }, isTimed) {
  if (family === "lag") return {};
  const options = { nan: pick(["skip", "skip", "propagate"]), minCount: pick([undefined, undefined, 0, 1, 3]) };
  for (const name of names) options[name] = pick(OWN_OPTIONS[name]);
  if (family === "exponential") {
    const ageGaps = options.nan === "skip" && !isTimed && pick([false, true]);
    return { ...options, ...pick([{}, { adjust: true }, { seed: 5 }]), ageGaps };
  }
  if (endsAtOwnRow) return options;
  return { ...options, closed: pick(["right", "left", ...family === "weighted" ? [] : ["both", "neither"]]) };
}

function anyCase(figure, seed, length, sizes) {
  const pick = picker(seed);
  const { family } = figure;
  const isTimed = family === "gauge" || (family !== "lag" && family !== "weighted" && pick([false, true]));
  const clock = isTimed ? pick(CLOCKS) : undefined;
  let step = 0;
  const times = clock && range(0, length).map(() => clock.timeOf(step += pick([0, 0, 1, 1, 1, 2, 4, 30])));
  const size = pick(family === "lag" ? [0, ...sizes] : sizes);
  const timesOf = (from, to) => (clock.blockOf ?? Array.from)(times.slice(from, to));
  const reachOf = (from, to) => {
    if (!isTimed) return family === "exponential" ? { span: size } : size;
    return { times: timesOf(from, to), [family === "exponential" ? "halfLife" : "duration"]: clock.lengthOf(size) };
  };
  const options = { ...anyOptions(pick, figure, isTimed), ...figure.takesShare && { q: pick([0, 0.3, 0.9]) } };
  return {
    figure,
    pick,
    clock,
    options,
    reachOf,
    xs: anySamples(pick, length, seed),
    ys: anySamples(pick, length, -seed),
  };
}

function call({ name, takesPairs }, series, reach, options) {
  if (name in CHECKS) return roll(name, series, reach, options);
  return numring[name](...takesPairs ? [series.xs, series.ys] : [series.xs], reach, options);
}

/** Each block has a container, an `out` and a backend of its own, and is spoilt once it has been used. */
function inBlocks({ figure, pick, options, reachOf, xs, ys }, backends, blockLengths) {
  const state = new SeriesState();
  const results = [];
  while (results.length < xs.length) {
    const from = results.length;
    const to = Math.min(xs.length, from + pick(blockLengths));
    const series = { xs: pick(CONTAINERS)(xs.slice(from, to)), ys: pick(CONTAINERS)(ys.slice(from, to)) };
    const reach = reachOf(from, to);
    const out = pick([
      undefined,
      new Float64Array(to - from),
      series.xs instanceof Float64Array ? series.xs : undefined,
    ]);
    const block = call(figure, series, reach, { ...options, state, out, backend: pick(backends) });
    assert(out === undefined || block === out);
    assertEquals([block.length, state.length], [to - from, to]);
    for (const result of block) results.push(result);
    for (const used of [block, series.xs, series.ys, reach.times]) used?.reverse?.();
  }
  return results;
}

/** The error that accuracy.md allows, for samples of at most 30. Both sides of a comparison may have it. */
function toleranceOf({ figure: { family, partial }, clock }) {
  if (family === "exponential") return (expected) => clock ? 1e-10 * (1 + Math.abs(expected)) : 0;
  if (family === "gauge" || family === "weighted") return () => 60e-12;
  return (expected) => partial === undefined || partial === "place" ? 0 : 2e-9 * (1 + Math.abs(expected));
}

function check(figure, seed, backends, { length, sizes, blockLengths }) {
  const made = anyCase(figure, seed, length, sizes);
  const { options, clock } = made;
  const reach = made.reachOf(0, length);
  try {
    const results = inBlocks(made, backends, blockLengths);
    assertAllClose(results, call(figure, made, reach, { ...options, backend: backends[0] }), toleranceOf(made));
    const hasModel = figure.name in CHECKS && (clock === undefined || clock === CLOCKS[0]);
    if (hasModel) {
      assertRolled(
        figure.name,
        results,
        made,
        reach,
        options,
        range(0, 4).map(() => made.pick(range(0, length))),
      );
    }
  } catch (cause) {
    throw new Error(`${figure.name}, seed ${seed}, ${JSON.stringify(options)}: ${cause.message}`, { cause });
  }
}

it("the random cuts cover every function that takes a state", () => {
  const functions = Object.keys(numring).filter((name) => /^(rolling|ewm|lag$)/.test(name));
  assertEquals(FIGURES.map(({ name }) => name).sort(), functions.sort());
});

for (const backends of [...BACKENDS.map((backend) => [backend]), BACKENDS]) {
  describe(`A series in blocks (${backends.join(" and ")})`, () => {
    for (const figure of FIGURES) {
      it(`${figure.name} gives the results of the whole, however it is cut`, () => {
        const shape = { length: 120, sizes: [1, 2, 3, 7, 20], blockLengths: [0, 1, 1, 2, 5, 19, 20, 21, 60] };
        for (let seed = 1; seed <= CASES; seed++) check(figure, 10_000 * backends.length + seed, backends, shape);
      });
    }

    it("so do blocks and windows that are longer than a piece", () => {
      const shape = { length: 60_000, sizes: [480, 9000], blockLengths: [1, 4096, 19_000, 40_000] };
      const quick = FIGURES.filter(({ name }) => /rolling(Mean|Argmax|Increase)|ewmStdev|lag/.test(name));
      for (const figure of quick) for (let seed = 1; seed <= CASES / 25; seed++) check(figure, seed, backends, shape);
    });
  });
}
