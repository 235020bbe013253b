/**
 * The states in a snapshot of an `ExponentialMean`. docs/snapshots.md describes both versions.
 * @module
 */
import type { Saved } from "../common/snapshot_format.ts";
import type { Average } from "../kernels/arithmetic/exponential.ts";
import { demand, float64LengthIn } from "../ring/snapshots.ts";

/** A stored state, in order. Version 1 has the first four. */
const STATE = ["totalWeight", "mean", "residual", "variance", "count", "evenness", "kept", "lost"] as const;
export const STATE_SIZE = 8;
const FIRST_STATE_SIZE = 4;

export function writeAverages(cells: Float64Array, ...averages: Average[]): void {
  cells.set(averages.flatMap((average) => STATE.map((field) => average[field])));
}

/** Fills two new averages from the cells that `writeAverages` wrote. */
export function readAverages(saved: Saved, current: Average, earlier: Average): void {
  const { samples, version } = saved;
  const size = version === 1 ? FIRST_STATE_SIZE : STATE_SIZE;
  demand(saved, float64LengthIn(saved, size, 2) === size, "its length", samples.length);
  for (let cell = 0; cell < size; cell++) {
    current[STATE[cell]] = samples[cell];
    earlier[STATE[cell]] = samples[size + cell];
  }
  if (version === 1) {
    complete(earlier, false);
    complete(current, earlier.totalWeight < earlier.weighting.seed);
  }
  demand(saved, isSound(current) && isSound(earlier), "its state", samples);
}

/** A share can end up a few roundings above 1. */
function isShare(value: number): boolean {
  return value >= 0 && value < 1.001;
}

function isSound({ totalWeight, variance, count, evenness, kept, lost }: Average): boolean {
  const hasWeight = totalWeight === 0 || (totalWeight >= 1 && totalWeight < Infinity);
  return hasWeight && [evenness, kept, lost].every(isShare) && count >= 0 && !(variance < 0);
}

/** Works out what version 1 lacks. Past the seed, the number of samples is unknown, and taken as endless. */
function complete(average: Average, isAtSeed: boolean): void {
  const { alpha, seed, adjusts } = average.weighting;
  const weight = average.totalWeight;
  average.count = weight;
  if (weight === 0) return;
  average.kept = 1;
  // Under `adjust` the weights are a geometric series, whose sum gives that of their squares.
  if (adjusts) average.evenness = 2 * (weight - 1) / (weight * (2 - alpha));
  else if (weight < seed || isAtSeed || alpha === 0) average.evenness = 1 - 1 / weight;
  else average.evenness = 1 - alpha / (2 - alpha);
}
