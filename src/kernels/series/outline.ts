/**
 * Where the first, lowest, highest and last sample of each bucket lie: the twin of native/series/outline.zig.
 * @module
 */
import { reaches } from "../../common/typed_arrays.ts";
import type { Memory } from "../memory.ts";
import {
  OUTLINE_CELLS,
  OUTLINE_COUNT,
  OUTLINE_END,
  OUTLINE_FIRST,
  OUTLINE_FIRST_GAP,
  OUTLINE_HIGHEST,
  OUTLINE_LAST,
  OUTLINE_LOWEST,
  OUTLINE_START,
} from "./generated/contract.ts";

/** The place of the first gap in a bucket that has none. */
export const NOWHERE = -1;

/** Completes the `count` outlines at the start of the work area. Their bounds must not fall, and there must be one. */
export function outline(work: Memory, samples: Float64Array, count: number): void {
  const native = work.native();
  const cells = work.data;
  const end = cells[(count - 1) * OUTLINE_CELLS + OUTLINE_END];
  if (native !== undefined && reaches(samples, end)) return native.outline(work.address, samples, count);
  for (let bucket = 0; bucket < count; bucket++) complete(cells, bucket * OUTLINE_CELLS, samples);
}

function complete(cells: Float64Array, at: number, samples: Float64Array): void {
  const end = cells[at + OUTLINE_END] >>> 0;
  let count = 0;
  let firstGap = NOWHERE;
  let lowest = Infinity;
  let highest = -Infinity;
  let last = 0;
  for (let index = cells[at + OUTLINE_START] >>> 0; index < end; index++) {
    const sample = samples[index];
    if (sample !== sample) {
      if (firstGap === NOWHERE) firstGap = index;
      continue;
    }
    if (count === 0) cells[at + OUTLINE_FIRST] = index;
    // As for `Math.min`, -0 is below 0.
    if (count === 0 || sample < lowest || (sample === 0 && lowest === 0 && 1 / sample < 1 / lowest)) {
      lowest = sample;
      cells[at + OUTLINE_LOWEST] = index;
    }
    if (count === 0 || sample > highest || (sample === 0 && highest === 0 && 1 / sample > 1 / highest)) {
      highest = sample;
      cells[at + OUTLINE_HIGHEST] = index;
    }
    last = index;
    count++;
  }
  cells[at + OUTLINE_LAST] = last;
  cells[at + OUTLINE_COUNT] = count;
  cells[at + OUTLINE_FIRST_GAP] = firstGap;
}
