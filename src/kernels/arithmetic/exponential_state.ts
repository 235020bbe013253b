/**
 * An exponential average as the numbers that snapshots store. docs/snapshot_format.md describes them.
 * @module
 */
import type { Average } from "./exponential.ts";

export const AVERAGE_CELLS = 8;

export function storeAverage(average: Average, cells: Float64Array, at: number): void {
  cells[at] = average.totalWeight;
  cells[at + 1] = average.mean;
  cells[at + 2] = average.residual;
  cells[at + 3] = average.variance;
  cells[at + 4] = average.count;
  cells[at + 5] = average.evenness;
  cells[at + 6] = average.kept;
  cells[at + 7] = average.lost;
}

export function loadAverage(average: Average, cells: Float64Array, at: number): void {
  average.totalWeight = cells[at];
  average.mean = cells[at + 1];
  average.residual = cells[at + 2];
  average.variance = cells[at + 3];
  average.count = cells[at + 4];
  average.evenness = cells[at + 5];
  average.kept = cells[at + 6];
  average.lost = cells[at + 7];
}

/** A share can end up a few roundings above 1. */
function isShare(value: number): boolean {
  return value >= 0 && value < 1.001;
}

export function isSound({ totalWeight, variance, count, evenness, kept, lost }: Average): boolean {
  const hasWeight = totalWeight === 0 || (totalWeight >= 1 && totalWeight < Infinity);
  return hasWeight && [evenness, kept, lost].every(isShare) && count >= 0 && !(variance < 0);
}
