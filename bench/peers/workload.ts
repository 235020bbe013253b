import type { Backend, FloatDType } from "../../mod.ts";
import { noise } from "../support.ts";

export const WINDOW = 48000;
export const DTYPES: FloatDType[] = ["float64", "float32"];

export type Floats = Float64Array<ArrayBuffer> | Float32Array<ArrayBuffer>;

/** The options for a numring class. A peer only looks at the dtype. */
export interface Setting {
  dtype: FloatDType;
  backend: Backend;
}

/**
 * Does the work `count` times, and gives a figure that depends on every result. One that works through a whole array
 * has its length as `samples`, and its time is given per sample. One with a `between` is done once a round, after
 * that has run.
 */
export type Run = ((count: number) => number) & { samples?: number; between?: () => void };

/**
 * Sets up a run, in a process that does nothing else. The name of a JavaScript peer starts with "peer ". `size` is
 * the number after a last "@" in the name, such as a window.
 */
export type Workloads = Record<string, (setting: Setting, size: number) => Run | Promise<Run>>;

/** Single samples are taken from here in turn. */
export const STREAM: Float64Array = noise(2 ** 16);

export function arrayOf({ dtype }: Setting): Float64ArrayConstructor {
  return (dtype === "float64" ? Float64Array : Float32Array) as Float64ArrayConstructor;
}

export function samplesOf(setting: Setting, length: number): Floats {
  return new (arrayOf(setting))(noise(length));
}

/** Consecutive blocks of the noise. */
export function blocksOf(setting: Setting, size: number, count: number): Floats[] {
  const samples = samplesOf(setting, size * count);
  return Array.from({ length: count }, (_, block) => samples.subarray(block * size, (block + 1) * size));
}

export function filled<B extends { capacity: number; extend(block: Floats): unknown }>(buffer: B, setting: Setting): B {
  buffer.extend(samplesOf(setting, buffer.capacity));
  return buffer;
}

/**
 * What a one-sample workload takes in turn, as a program with many sensors or routes does. One buffer in a constant
 * would let the JIT keep its fields in registers.
 */
export function inTurn<B>(create: () => B): B[] {
  return Array.from({ length: 64 }, create);
}

/** The same buffer at every turn, where 64 would not fit in memory. */
export function alone<B>(create: () => B): B[] {
  const buffer = create();
  return inTurn(() => buffer);
}

/** The figure is the last result. */
export function repeating(samples: number, compute: () => ArrayLike<number | null | undefined>): Run {
  return Object.assign((count: number) => {
    let results = compute();
    for (let index = 1; index < count; index++) results = compute();
    return results[results.length - 1]!;
  }, { samples });
}
