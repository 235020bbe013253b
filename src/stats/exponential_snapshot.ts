/**
 * The states in a snapshot of an `ExponentialMean`. docs/snapshots.md describes both versions.
 * @module
 */
import type { Weighting } from "../common/decay.ts";
import type { Saved } from "../common/snapshot_format.ts";
import { COUNT, EVENNESS, KEPT, LOST, STATE_SIZE, VARIANCE, WEIGHT } from "../kernels/pure/exponential.ts";
import { demand, float64LengthIn } from "../ring/snapshots.ts";

/** Version 1 has the first four cells of each state. */
const FIRST_STATE_SIZE = 4;
/** A share can end up a few roundings above 1. */
const isShare = (value: number): boolean => value >= 0 && value < 1.001;

/** The current state, and then the one before the newest sample. */
export function statesIn(saved: Saved, weighting: Weighting): Float64Array {
  const { samples, version } = saved, size = version === 1 ? FIRST_STATE_SIZE : STATE_SIZE;
  demand(saved, float64LengthIn(saved, size, 2) === size, "its length", samples.length);
  const states = new Float64Array(2 * STATE_SIZE);
  const [current, earlier] = [0, 1].map((index) => {
    states.set(samples.subarray(index * size, (index + 1) * size), index * STATE_SIZE);
    return states.subarray(index * STATE_SIZE, (index + 1) * STATE_SIZE);
  });
  if (version === 1) {
    complete(earlier, weighting, false);
    complete(current, weighting, earlier[WEIGHT] < weighting.seed);
  }
  for (const state of [current, earlier]) {
    const weight = state[WEIGHT], isWeight = weight === 0 || (weight >= 1 && weight < Infinity);
    const hasShares = [EVENNESS, KEPT, LOST].every((cell) => isShare(state[cell]));
    demand(saved, isWeight && hasShares && state[COUNT] >= 0 && !(state[VARIANCE] < 0), "its state", samples);
  }
  return states;
}

/** Works out the cells that version 1 lacks. Past the seed, the number of samples is unknown, and taken as endless. */
function complete(state: Float64Array, { alpha, seed, adjusts }: Weighting, isAtSeed: boolean): void {
  const weight = state[COUNT] = state[WEIGHT];
  if (weight === 0) return;
  state[KEPT] = 1;
  // Under `adjust` the weights are a geometric series, whose sum gives that of their squares.
  if (adjusts) state[EVENNESS] = 2 * (weight - 1) / (weight * (2 - alpha));
  else if (weight < seed || isAtSeed || alpha === 0) state[EVENNESS] = 1 - 1 / weight;
  else state[EVENNESS] = 1 - alpha / (2 - alpha);
}
