/**
 * Takes a series through a rolling kernel a piece at a time. Each piece keeps the samples that its first window still
 * needs, so the extra memory follows the window, and the results can overwrite the input.
 * @module
 */
import type { Owner } from "../common/checks.ts";
import type { NativeLibrary } from "../kernels/native_library.ts";
import type { Memory } from "../kernels/memory.ts";
import {
  HEADER_SIZE,
  type Job,
  OVERFLOWED,
  type PureRoll,
  roll,
  rollDirectly,
  scratchSize,
  SLACK,
} from "../kernels/series.ts";
import { type Column, stage } from "./arguments.ts";
import { PIECE, returnWorkArea, takeWorkArea } from "./work_area.ts";

/** Scaling by a power of two is exact. After this one, no sum of squares can overflow. */
const SHRINK = 2 ** -600;

/** @internal */
export interface Kernel {
  readonly pure: PureRoll;
  /** For a figure that can be finite although its sums overflow: it grows as this power of the samples. */
  readonly power?: number;
}

/**
 * Writes the results from `from` up to `to`, and NaN for the others. The columns are x, then any y, then any times.
 * `job` says what to compute, and gets the layout of each piece.
 */
export function rollInPieces(
  owner: Owner,
  library: NativeLibrary | undefined,
  columns: Column[],
  job: Job,
  { pure, power = 0 }: Kernel,
  out: Float64Array,
  from: number,
  to: number,
): void {
  const [{ length }] = columns, { behind, ahead, duration } = job;
  const [xs, ys = xs] = columns.map(({ values }) => values);
  // The work area holds the samples from `origin` up to `staged`.
  let work: Memory | undefined, plane = 0, origin = 0, staged = 0;
  for (let position = from; staged < length || position < to; position += job.count) {
    const start = duration > 0 && work
      ? origin + staleIn(work.data, job, position - origin)
      : Math.max(0, position - behind);
    const end = Math.min(length, position + ahead + Math.max(PIECE, 2 * (position + ahead - start)));
    const old = work?.data, oldPlane = plane, needed = end - start + SLACK;
    if (!work || needed > plane) {
      plane = 8 * Math.ceil(needed / (end === length ? 8 : 7));
      job.scratch = HEADER_SIZE + (columns.length + 1) * plane;
      work = takeWorkArea(owner, library, job.scratch + scratchSize(job.figure, plane));
    }
    job.origin = start;
    job.held = (end - start) | 0;
    job.first = (position - start) | 0;
    job.count = (Math.min(to, end === length ? end : end - ahead) - position) | 0;
    // Both routes cut the same pieces, so the results do not depend on the kind of array.
    if (end < length && rollDirectly(work, job, xs, ys, out)) continue;

    job.xs = HEADER_SIZE;
    job.out = job.scratch - plane;
    job.times = job.out - plane;
    job.ys = (duration > 0 ? job.times : job.out) - plane;
    const cells = work.data, kept = Math.max(0, staged - start);
    columns.forEach((column, index) => {
      const oldAt = HEADER_SIZE + index * oldPlane + start - origin, at = HEADER_SIZE + index * plane;
      if (kept > 0) cells.set(old!.subarray(oldAt, oldAt + kept), at);
      stage(column, start + kept, end, work!, at + kept);
    });
    origin = start;
    staged = end;
    if (job.count <= 0) break;
    if (roll(work, job, pure) === OVERFLOWED && power > 0) mendOverflow(work, job, pure, power);
    out.set(cells.subarray(job.out, job.out + job.count), position);
  }
  if (work) returnWorkArea(work);
  out.fill(NaN, 0, from).fill(NaN, to);
}

/** How many of the samples held are too old for the window of sample `next`, and so for every later one. */
function staleIn(cells: Float64Array, { duration, times }: Job, next: number): number {
  let low = 0;
  for (let high = next - 1; low < high;) {
    const middle = (low + high) >>> 1;
    if (cells[times + middle] <= cells[times + next - 1] - duration) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Works out again, on smaller samples, each result that is not finite. */
function mendOverflow(work: Memory, job: Job, pure: PureRoll, power: number): void {
  const { xs, held, out, count } = job, cells = work.data;
  let at = xs;
  while (!(Math.abs(cells[at]) > 1e140 && Number.isFinite(cells[at]))) if (++at === xs + held) return;
  const samples = cells.slice(xs, xs + held), results = cells.slice(out, out + count);
  cells.set(samples.map((sample) => sample * SHRINK), xs);
  roll(work, job, pure);
  cells.set(samples, xs);
  results.forEach((result, k) => {
    cells[out + k] = Number.isFinite(result) ? result : cells[out + k] / SHRINK / (power > 1 ? SHRINK : 1);
  });
}
