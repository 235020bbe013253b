/**
 * Takes a series through a rolling kernel a piece at a time, so that the extra memory follows the window.
 * @module
 */
import type { Memory } from "../kernels/memory.ts";
import { roll, rollDirectly } from "../kernels/series.ts";
import { type Job, OUT_OF_RANGE, type Piece, type PureKernel, type Settings } from "../kernels/series_contract.ts";
import type { Layout } from "../kernels/series_layout.ts";
import type { Bounds } from "./bounds.ts";
import type { Column } from "./input/column.ts";
import { Staging } from "./staging.ts";
import { type Call, PIECE } from "./work_area.ts";

/** @internal */
export interface Kernel {
  readonly pure: PureKernel;
  /** Works out again the results that the range of float64 has spoilt. */
  readonly mend?: (work: Memory, job: Job, pure: PureKernel) => void;
  readonly weights?: Float64Array;
}

/**
 * The rows from `from` up to `to`. With a `window`, each has so many samples, of which `behind` come before it.
 * @internal
 */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly window: number;
  readonly behind: number;
}

/** @internal */
export interface Task {
  readonly kernel: Kernel;
  readonly settings: Settings;
  /** The xs, and any ys. */
  readonly samples: readonly Column[];
  /** Those that the bounds need in the work area. */
  readonly times: Column | undefined;
  readonly bounds: Bounds;
  /** The rows that get results, in order. */
  readonly stretches: readonly Stretch[];
}

/** A piece has results for at least two windows, which pay for reading the first one again. */
function pieceAt(position: number, { to, window, behind }: Stretch, bounds: Bounds, staged: number): Piece {
  const origin = window > 0 ? position - behind : Math.max(staged, bounds.startOf(position));
  const count = Math.min(to - position, Math.max(PIECE, 2 * (window || bounds.endOf(position) - origin))) | 0;
  const end = window > 0 ? origin + count + window - 1 : Math.max(position + count, bounds.endOf(position + count - 1));
  return { origin, held: end - origin, first: position - origin, count, window };
}

/** Whole numbers that were worked out as floats would make the loops of a pure kernel work in floats too. */
function jobOf({ figure, least, skipsNaN, option, q }: Settings, layout: Layout, piece: Piece): Job {
  const { xs, ys, out, weights, starts, ends, scratch } = layout, { origin, count } = piece;
  const held = piece.held | 0, first = piece.first | 0, window = piece.window | 0;
  return {
    figure,
    least,
    skipsNaN,
    option,
    q,
    xs,
    ys,
    out,
    weights,
    starts,
    ends,
    scratch,
    origin,
    held,
    first,
    count,
    window,
  };
}

/** Writes the results of the task's stretches into `out`, and leaves the other rows as they are. */
export function rollInPieces(call: Call, task: Task, out: Float64Array): void {
  const { kernel: { pure, mend, weights }, settings, samples, times, bounds } = task;
  const contents = { sides: samples.length, hasTimes: times !== undefined, weights: weights?.length ?? 0 };
  const staging = new Staging(call, times ? [...samples, times] : samples, contents);
  const [xs, ys = xs] = samples;
  for (const stretch of task.stretches) {
    const scratchFor = (room: number): number =>
      Math.max(
        pure.scratchFor(room, stretch.window),
        call.library?.kernels.scratchFor(settings.figure, room, stretch.window) ?? 0,
      );
    for (let position = stretch.from; position < stretch.to;) {
      const piece = pieceAt(position, stretch, bounds, staging.from), { origin, count } = piece;
      // A row is read before its result is written, even if its own window leaves it out.
      const end = Math.max(origin + piece.held, position + count), layout = staging.reserve(end - origin, scratchFor);
      const { work } = staging, job = jobOf(settings, layout, piece);
      if (weights) work.data.set(weights, layout.weights);
      position += count;
      if (rollDirectly(work, job, xs.array, ys.array, out)) continue;
      staging.load(origin, end);
      if (stretch.window === 0) bounds.write(work, layout, job);
      if (roll(work, job, pure) === OUT_OF_RANGE) mend?.(work, job, pure);
      out.set(work.data.subarray(job.out, job.out + count), position - count);
    }
  }
  staging.release();
  for (const column of samples) column.check(staging.to);
}
