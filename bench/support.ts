import { type Backend, backendInfo } from "../mod.ts";

export const BACKENDS: Backend[] = backendInfo().name === "native" ? ["native", "pure"] : ["pure"];

/** Uniform noise in [-1, 1) from a linear congruential generator, which peers.py repeats exactly. */
export function noise(length: number): Float64Array {
  let state = 1;
  return new Float64Array(length).map(() => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 31 - 1);
}

const sink = new Float64Array(1);

/** Uses a result, so that the work behind it cannot be optimised away. */
export function consume(value: number): void {
  sink[0] += value;
}

/** Spreads noise over 80 decades. */
export function overDecades(sample: number): number {
  return sample * 10 ** (40 * Math.sin(1e4 * sample));
}
