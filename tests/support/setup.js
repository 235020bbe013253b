import { describe } from "@std/testing/bdd";
import * as fc from "fast-check";
import process from "node:process";
import { capInstructionSet, findLibrary } from "../../src/kernels/native/load.ts";
import { randomSource } from "./signals.js";

/** Set `NUMRING_ISA` to test the shipped kernels of a narrower instruction set than the CPU has. */
const ISA = process.env.NUMRING_ISA;
if (ISA !== undefined) {
  capInstructionSet(ISA);
  if (findLibrary().isa !== ISA) throw new Error(`This machine cannot run the ${ISA} kernels`);
}

/** Whether to run the longer forms of the tests, as `deno task test:slow` does. */
export const IS_THOROUGH = process.env.NUMRING_THOROUGH === "true";

const DEFAULT_SEED = 20261220;
/** The seed of the property tests. Set `NUMRING_SEED` to try other cases. */
export const SEED = Number(process.env.NUMRING_SEED ?? DEFAULT_SEED);
if (!Number.isSafeInteger(SEED)) throw new Error(`NUMRING_SEED must be an integer, not ${process.env.NUMRING_SEED}`);

/** For a property test that numbers its own random cases. Under the default seed, each keeps its number. */
export const seedOf = (number) => number + 1000 * (SEED - DEFAULT_SEED);

/** A function that picks from lists at random. */
export function picker(number) {
  const random = randomSource(seedOf(number));
  return (list) => list[Math.floor(random() * list.length)];
}

export const RUNTIME = globalThis.Bun ? "bun" : globalThis.Deno ? "deno" : "node";

/** The native backend must load: asking for it by name throws otherwise. */
export const BACKENDS = ["native", "pure"];

export const ARRAYS = {
  float64: Float64Array,
  float32: Float32Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int16: Int16Array,
  uint8: Uint8Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
};
export const DTYPES = Object.keys(ARRAYS);
export const FLOATS = ["float64", "float32"];

export function describeBackends(name, define) {
  for (const backend of BACKENDS) describe(`${name} (${backend})`, () => define(backend));
}

/** A whole number as `dtype` gives it back. */
export function typed(dtype, value) {
  return dtype.endsWith("int64") ? BigInt(value) : value;
}

export function range(from, to) {
  return Array.from({ length: to - from }, (_, index) => from + index);
}

/** Runs a seeded property. The test must return the promise. */
export function forAll(arbitraries, predicate, numRuns = 60) {
  return fc.assert(fc.property(...arbitraries, (...values) => void predicate(...values)), { seed: SEED, numRuns });
}

/** Any sample that `dtype` holds. Floats stay clear of overflow, but take in every special value. */
export function anySample(dtype) {
  if (dtype === "int64") return fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
  if (dtype === "uint64") return fc.bigInt({ min: 0n, max: 2n ** 64n - 1n });
  if (!FLOATS.includes(dtype)) return fc.integer().map((value) => ARRAYS[dtype].of(value)[0]);
  return fc.oneof(
    { weight: 20, arbitrary: fc.integer().map((value) => value / 1e6) },
    { weight: 1, arbitrary: fc.constantFrom(NaN, Infinity, -Infinity, 0, -0, 1e17, 1e-17) },
  ).map((value) => ARRAYS[dtype].of(value)[0]);
}

/** Runs `test` with a global's property replaced. */
export async function replacing(target, name, value, test) {
  const original = target[name];
  target[name] = value;
  try {
    await test();
  } finally {
    target[name] = original;
  }
}
