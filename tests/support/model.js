import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { isNumRingError, ValueRangeError } from "../../mod.ts";
import {
  assertMean,
  assertShape,
  assertSum,
  assertTotal,
  assertVariance,
  assertWeightedMean,
  extremes,
} from "./exact.js";
import { anySample, ARRAYS, range } from "./setup.js";

/** Checks the state, elements and copies of a view against a plain array. */
export function assertContents(view, model, capacity = view.capacity) {
  assertEquals([...view], model);
  assertEquals([view.length, view.capacity], [model.length, capacity]);
  assertEquals([view.isEmpty, view.isFull], [model.length === 0, model.length === capacity]);
  assertEquals([...view.toTypedArray()], model);
  assertEquals([...view.slice(1, -1)], model.slice(1, -1));
  assertEquals([...view.slice(undefined, undefined, -1)], model.toReversed());
  assertStrictEquals(view.peek(), model[0]);
  for (const index of [0, 1, -1, model.length, -model.length, -model.length - 1]) {
    assertStrictEquals(view.at(index), model.at(index));
  }
}

/** Checks every reduction of a view against exact arithmetic. */
export function assertReductions(view, model, skipsNaN = false) {
  const counted = skipsNaN ? model.filter((sample) => sample === sample) : model, divisor = counted.length;
  if (view.dtype.endsWith("int64")) assertStrictEquals(view.sum(), counted.reduce((a, b) => a + b, 0n));
  else assertSum(view.sum(), counted);
  assertMean(view.mean(), counted);
  assertTotal(view.sumSquares(), counted, { power: 2 });
  assertTotal(view.meanSquares(), counted, { power: 2, divisor });
  assertStrictEquals(view.rms(), Math.sqrt(view.meanSquares()));
  assertVariance(view.variance(), counted);
  assertVariance(view.variance({ ddof: 0 }), counted, 0);
  assertStrictEquals(view.stdev(), Math.sqrt(view.variance()));
  assertShape(view.skewness(), counted, 3);
  assertShape(view.kurtosis(), counted, 4);
  const newest = model.slice(-3).map(Number), weights = [1, 0.5, 7].slice(3 - newest.length);
  const isCounted = (_, index) => !skipsNaN || newest[index] === newest[index];
  assertWeightedMean(view.weightedMean([1, 0.5, 7]), newest.filter(isCounted), weights.filter(isCounted));
  const bounds = extremes(counted);
  assertEquals([view.min(), view.max()], bounds);
  const indexes = bounds.map((bound) => divisor ? model.findIndex((sample) => Object.is(sample, bound)) : undefined);
  assertEquals([view.argmin(), view.argmax()], indexes);
  const lastIndexOf = (bound) => divisor ? model.findLastIndex((sample) => Object.is(sample, bound)) : undefined;
  assertEquals([view.argmin({ ties: "newest" }), view.argmax({ ties: "newest" })], bounds.map(lastIndexOf));
  const threshold = model[model.length >> 1] ?? 0, above = model.filter((sample) => sample > threshold);
  const { sum, count } = view.sumAndCountGt(threshold);
  assertStrictEquals(count, above.length);
  assertTotal(sum, above);
}

/**
 * Random calls from `arms`, a table of name → [arbitrary argument, (subject, argument) => …].
 * Each round switches some arms off, which reaches states that an even mix never does.
 */
export function anyCalls(arms, maxLength = 30) {
  return fc.subarray(Object.keys(arms), { minLength: 1 }).chain((names) =>
    fc.array(fc.oneof(...names.map((name) => fc.tuple(fc.constant(name), arms[name][0]))), { maxLength, size: "max" })
  );
}

/** Fails if a class has a method of its own that neither has an arm nor is listed as checked elsewhere. */
export function assertCovered(Class, arms, observed) {
  const names = Object.getOwnPropertyNames(Class.prototype);
  assertEquals(names.filter((name) => name !== "constructor" && !(name in arms) && !observed.includes(name)), []);
}

/** Every position of the oldest element, with every length, at capacities 1 to 5. */
export const RING_STATES = range(1, 6).flatMap((capacity) =>
  range(0, capacity).flatMap((start) => range(0, capacity + 1).map((length) => ({ capacity, start, length })))
);

export const NOTHING = fc.constant(undefined);

/** Appends to the model, and gives what fell out. */
export function push(subject, samples) {
  subject.model = subject.model.concat(samples);
  return subject.model.splice(0, Math.max(0, subject.model.length - subject.capacity));
}

/** A copy that has gone through a snapshot, on the other backend. */
export function revived(original, options) {
  const backend = original.backend === "native" ? "pure" : "native";
  return original.constructor.restore(original.snapshot(), { backend, ...options });
}

/** The arms for what every window of samples can do. A subject is `{ buffer, model, capacity }`. */
export function windowArms(dtype, block = fc.array(anySample(dtype), { maxLength: 12 }), stored = (sample) => sample) {
  const writing = (write) => (subject, samples) => {
    write(subject.buffer, samples);
    push(subject, samples.map(stored));
  };
  const removing = (name, isUnwanted) => (subject) => {
    assertStrictEquals(subject.buffer[name](), subject.model.filter(isUnwanted).length);
    subject.model = subject.model.filter((sample) => !isUnwanted(sample));
  };
  return {
    append: [block, writing((buffer, samples) => samples.forEach((sample) => buffer.append(sample)))],
    extend: [block, writing((buffer, samples) => buffer.extend(samples, { warnSize: false }))],
    extendUnchecked: [block, writing((buffer, samples) => buffer.extendUnchecked(ARRAYS[dtype].from(samples)))],
    replaceLast: [block, ({ buffer, model }, samples) => {
      for (const sample of samples.slice(0, 3)) {
        if (model.length === 0) return assertRefused(() => buffer.replaceLast(sample), ValueRangeError, "at least 1");
        buffer.replaceLast(sample);
        model[model.length - 1] = stored(sample);
      }
    }],
    snapshot: [NOTHING, (subject) => subject.buffer = revived(subject.buffer)],
    clear: [NOTHING, (subject) => {
      subject.buffer.clear();
      subject.model = [];
    }],
    clearNaN: [NOTHING, removing("clearNaN", Number.isNaN)],
    clearInfs: [NOTHING, removing("clearInfs", (sample) => sample === Infinity || sample === -Infinity)],
  };
}

/** `action` must throw this class with a message in the one form, and leave `state()` as it was. */
export function assertRefused(action, Class, part, state = () => undefined) {
  const before = state();
  const error = assertThrows(action, Class, part);
  assert(isNumRingError(error));
  assert(new RegExp(`^Cannot [a-z ]+ ${error.className}: .+, received .+$`).test(error.message), error.message);
  assertEquals(state(), before);
  return error;
}
