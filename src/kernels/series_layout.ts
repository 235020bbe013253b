/**
 * The one place that lays out the work area of a rolling function.
 * @module
 */
import type { Places } from "./series_contract.ts";

/** The cells of a cache line, and the lanes of the widest vector. */
const LINE = 8;
const LONGEST_CHUNK = 128;
/** How far a kernel may read beyond the samples, and write beyond the results, as in native/series/job.zig. */
export const SLACK = (LINE + 2) * LONGEST_CHUNK + 3 * LINE;
/** The cells that hold a job's numbers for the native kernel. */
const HEADER_SIZE = 3 * LINE;

/**
 * After the header and the weights comes a plane for each column, one for the bounds, one for the results, and scratch.
 * @internal
 */
export interface Layout extends Places {
  /** The most samples that a piece may hold. */
  readonly room: number;
  /** The planes of the samples, and then of any times. */
  readonly columns: readonly number[];
  readonly size: number;
}

/** @internal */
export interface Contents {
  readonly sides: number;
  readonly hasTimes: boolean;
  readonly weights: number;
}

const roundUp = (cells: number, unit: number): number => cells + (unit - cells % unit) % unit;

export function layOut({ sides, hasTimes, weights }: Contents, room: number, scratchSize: number): Layout {
  const plane = roundUp(room + SLACK, 2 * LINE), xs = HEADER_SIZE + roundUp(weights, LINE);
  const columns = [xs, xs + plane, xs + 2 * plane].slice(0, sides + +hasTimes);
  const starts = xs + columns.length * plane, out = starts + plane, scratch = out + plane;
  const ys = columns[sides - 1], ends = starts + (plane >>> 1);
  return { room, columns, weights: HEADER_SIZE, xs, ys, starts, ends, out, scratch, size: scratch + scratchSize };
}
