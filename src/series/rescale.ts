/**
 * Works out again, on scaled samples, the results that left the range of float64 on the way. Scaling by a power of two
 * is exact.
 * @module
 */
import type { Memory } from "../kernels/memory.ts";
import { LARGEST_SIZE, SMALLEST_SIZE } from "../kernels/pure/series/shape.ts";
import { roll } from "../kernels/series.ts";
import type { Job, PureKernel } from "../kernels/series_contract.ts";

/** Above this size a sum of squares may overflow, and after this scale none can. */
const HUGE = 1e140, SHRINK = 2 ** -600;
/** Each of these, or its inverse, brings other spreads into the range in which fourth powers can be summed. */
const SHAPE_SCALES = [2 ** 380, 2 ** 760, 2 ** 1000];

function hasSize(cells: Float64Array, { xs, held }: Job, above: number, below: number): boolean {
  for (let at = xs; at < xs + held; at++) if (Math.abs(cells[at]) > above && Math.abs(cells[at]) < below) return true;
  return false;
}

/** For a figure that grows as this `power` of the samples. */
function redo(work: Memory, job: Job, pure: PureKernel, scale: number, power: number): void {
  const { xs, held, out, count } = job, cells = work.data;
  const samples = cells.slice(xs, xs + held), results = cells.slice(out, out + count);
  cells.set(samples.map((sample) => sample * scale), xs);
  roll(work, job, pure);
  cells.set(samples, xs);
  results.forEach((result, k) => {
    const redone = cells[out + k] / (power > 0 ? scale : 1) / (power > 1 ? scale : 1);
    cells[out + k] = Number.isFinite(result) ? result : redone;
  });
}

/** For an RMS or a standard deviation. */
export function mendRoot(work: Memory, job: Job, pure: PureKernel): void {
  if (hasSize(work.data, job, HUGE, Infinity)) redo(work, job, pure, SHRINK, 1);
}

export function mendVariance(work: Memory, job: Job, pure: PureKernel): void {
  if (hasSize(work.data, job, HUGE, Infinity)) redo(work, job, pure, SHRINK, 2);
}

export function mendShape(work: Memory, job: Job, pure: PureKernel): void {
  const hasLarge = hasSize(work.data, job, LARGEST_SIZE, Infinity);
  const hasSmall = hasSize(work.data, job, 0, SMALLEST_SIZE);
  for (const scale of SHAPE_SCALES) {
    if (hasLarge) redo(work, job, pure, 1 / scale, 0);
    if (hasSmall) redo(work, job, pure, scale, 0);
  }
}
