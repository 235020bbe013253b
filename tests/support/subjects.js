// Every windowed class behind one set of calls, beside a plain array of the samples that it should hold.
import { assertEquals, assertStrictEquals } from "@std/assert";
import * as numring from "../../mod.ts";
import {
  assertCorrelation,
  assertCovariance,
  assertGated,
  assertMean,
  assertSum,
  assertTotal,
  assertVariance,
  extremes,
  madOf,
  quantileOf,
} from "./exact.js";
import { assertInvariant, windowOf } from "./invariants.js";

const QUIET = { onWarning() {} }, SQUARED = { alreadySquared: true };
const DURATION = 10;
const partnerOf = (x) => typeof x === "number" ? Math.abs(x - 2) : x;
const equalTo = (expected) => (actual, samples) => assertStrictEquals(actual, expected(samples));

/** For each figure: how to ask for it, and how to check the answer against the samples that count. */
const FIGURES = {
  count: [(buffer) => buffer.count, equalTo(({ length }) => length)],
  sum: [(buffer) => buffer.sum(), assertSum],
  mean: [(buffer) => buffer.mean(), assertMean],
  sumSquares: [(buffer) => buffer.sumSquares(), (actual, samples) => assertTotal(actual, samples, { power: 2 })],
  meanSquare: [(buffer) => buffer.meanSquare(), (actual, samples) => assertMean(actual, samples, 2)],
  variance: [(buffer) => buffer.variance(), assertVariance],
  min: [(buffer) => buffer.min(), equalTo((samples) => extremes(samples)[0])],
  max: [(buffer) => buffer.max(), equalTo((samples) => extremes(samples)[1])],
  median: [(buffer) => buffer.median(), equalTo((samples) => quantileOf(samples, 0.5))],
  quantile: [(buffer) => buffer.quantile(0.9), equalTo((samples) => quantileOf(samples, 0.9))],
  mad: [(buffer) => buffer.mad(), equalTo(madOf)],
  covariance: [(buffer) => buffer.covariance(), (actual, xs) => assertCovariance(actual, xs, xs.map(partnerOf))],
  correlation: [(buffer) => buffer.correlation(), (actual, xs) => assertCorrelation(actual, xs, xs.map(partnerOf))],
  gated: [(buffer) => buffer.gatedMeanSquare(), assertGated],
  movingSum: [(buffer) => buffer.movingSum() ?? 0, assertSum],
  movingAverage: [(buffer) => buffer.movingAverage() ?? NaN, assertMean],
  movingMin: [(buffer) => buffer.movingMin(), equalTo((samples) => extremes(samples)[0])],
  movingMax: [(buffer) => buffer.movingMax(), equalTo((samples) => extremes(samples)[1])],
};

const PLAIN = {
  policies: ["propagate", "skip"],
  create: (Class, capacity, options) => new Class(capacity, { ...options, ...QUIET }),
  append: (buffer, x) => buffer.append(x),
  extend: (buffer, block) => buffer.extend(block),
  replaceLast: (buffer, x) => buffer.replaceLast(x),
  contents: (buffer) => [...buffer],
  stored: (x) => x,
  hasWindow: true,
};

/** What sets each class apart. */
export const KINDS = {
  RunningMeanBuffer: { figures: ["mean", "sum", "count"] },
  RunningMeanSqBuffer: { figures: ["meanSquare", "sumSquares", "count"] },
  RunningSummaryBuffer: { figures: ["mean", "sum", "variance", "min", "max", "count"] },
  RunningQuantileBuffer: { figures: ["median", "quantile", "mad", "count"] },
  RunningCovarianceBuffer: {
    figures: ["covariance", "correlation", "count"],
    append: (buffer, x) => buffer.append(x, partnerOf(x)),
    extend: (buffer, block) => buffer.extend(block, block.map(partnerOf)),
    replaceLast: (buffer, x) => buffer.replaceLast(x, partnerOf(x)),
    contents: undefined,
  },
  IntegratedGatedBuffer: {
    figures: ["gated", "count"],
    policies: [undefined],
    create: (Class, capacity, { backend }) => new Class(capacity, { backend, ...QUIET }),
    append: (buffer, x) => buffer.append(typeof x === "number" ? x * x : x, SQUARED),
    stored: (x) => x * x,
  },
  TimeWindow: {
    figures: ["mean", "sum", "variance", "min", "max", "median", "quantile", "mad", "count"],
    create: (Class, maxSamples, options) => new Class(DURATION, { ...options, ...QUIET, maxSamples, clock: "manual" }),
    append: (buffer, x, now) => buffer.append(x, now),
    extend: (buffer, block, now) => buffer.extend(block, block.map(() => now)),
    contents: (buffer) => [...buffer.values()],
  },
  OverwriteCircBuffer: {
    figures: ["mean", "sum", "min"],
    policies: [undefined],
    create: (Class, capacity, { backend }) => new Class(capacity, { backend, ...QUIET }),
    hasWindow: false,
  },
  SlidingWindow: {
    figures: ["movingSum", "movingAverage", "movingMin", "movingMax"],
    policies: [undefined],
    create: (Class, capacity) => new Class(capacity),
    append: (buffer, x) => buffer.add(x),
    extend: (buffer, block) => block.forEach((x) => buffer.add(x)),
    hasWindow: false,
  },
};
for (const [name, kind] of Object.entries(KINDS)) KINDS[name] = { ...PLAIN, ...kind, Class: numring[name] };

function assertFails(action) {
  try {
    action();
  } catch (error) {
    if (numring.isNumRingError(error)) return;
    throw error;
  }
  throw new Error("a bad call was taken");
}

/** A call that a class does not have does nothing. */
export class Subject {
  samples = [];
  times = [];
  now = 0;

  constructor(kind, capacity, options) {
    Object.assign(this, { kind, capacity, skipsNaN: options.nan === "skip" });
    this.buffer = kind.create(kind.Class, capacity, options);
    if (kind.hasWindow) this.window = windowOf(this.buffer);
  }

  append(x) {
    this.kind.append(this.buffer, x, this.now);
    this.#take(x);
  }

  extend(block) {
    this.kind.extend(this.buffer, block, this.now);
    block.forEach((x) => this.#take(x));
  }

  replaceLast(x) {
    if (this.buffer.replaceLast === undefined) return;
    if (this.samples.length === 0) return assertFails(() => this.kind.replaceLast(this.buffer, x));
    this.kind.replaceLast(this.buffer, x);
    this.samples[this.samples.length - 1] = this.kind.stored(x);
  }

  /** Lets this share of a duration pass. */
  wait(share) {
    if (this.buffer.advance === undefined) return;
    this.buffer.advance(this.now += share * DURATION);
    this.#keep((_, index) => this.times[index] > this.now - DURATION);
  }

  clear() {
    this.buffer.clear();
    this.#keep(() => false);
  }

  clearNaN() {
    if (this.buffer.clearNaN?.() !== undefined) this.#keep((x) => x === x);
  }

  clearInfs() {
    if (this.buffer.clearInfs?.() !== undefined) this.#keep((x) => Math.abs(x) !== Infinity);
  }

  /** The calls that must change nothing, but for an empty block. */
  disturb() {
    this.buffer.snapshot?.();
    this.buffer.clearCache?.();
  }

  refuse() {
    if (this.buffer.extend === undefined) return;
    assertFails(() => this.kind.append(this.buffer, "1", this.now));
    assertFails(() => this.kind.extend(this.buffer, [1, "2"], this.now));
  }

  query() {
    return this.kind.figures.map((name) => FIGURES[name][0](this.buffer));
  }

  assertInvariant() {
    if (this.window !== undefined) assertInvariant(this.window);
  }

  /** `proven` remembers the answers that exact arithmetic has borne out. */
  assertAnswers(proven) {
    const { kind, samples, buffer } = this, answers = this.query(), contents = kind.contents?.(buffer) ?? samples;
    const key = proven &&
      [buffer.length, ...samples, "|", ...contents, ...answers].map((x) => x === 0 ? 1 / x + "0" : x).join();
    if (proven?.has(key)) return;
    assertEquals([buffer.length, contents], [samples.length, samples]);
    const counted = this.skipsNaN ? samples.filter((x) => x === x) : samples;
    kind.figures.forEach((name, index) => FIGURES[name][1](answers[index], counted));
    proven?.add(key);
  }

  #take(x) {
    this.samples.push(this.kind.stored(x));
    this.times.push(this.now);
    if (this.samples.length > this.capacity) [this.samples, this.times].forEach((list) => list.shift());
  }

  #keep(isKept) {
    const kept = this.samples.map(isKept);
    [this.samples, this.times] = [this.samples, this.times].map((list) => list.filter((_, index) => kept[index]));
  }
}
