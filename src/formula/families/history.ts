/**
 * A call's inputs of the last rows. Each input has a ring, whose number of slots is a power of two. A short window's
 * ring lies among the cells. Any other is an array of its own, which grows as the window fills. Neither is a `Ring`,
 * since they go by the index of a row and have no cursor to undo.
 *
 * A ring reaches back to where the window started two rows ago. The row before needs that for a revision, so one
 * appended row overwrites nothing that undoing needs. Any other row tells the journal what it overwrites.
 * @module
 */
import { COMPUTE } from "../../common/checks/actions.ts";
import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { allocate } from "../../kernels/memory.ts";
import { neededIn } from "../../kernels/pure/series/bounds.ts";
import { figureOfWindow } from "../../kernels/pure/series/one_window.ts";
import { limitOf } from "../../kernels/series/edges.ts";
import type { PureKernel } from "../../kernels/series/job.ts";
import type { Run } from "../run.ts";
import { type Site, slotsFor } from "../site.ts";
import { ROW } from "./row.ts";
import { hasAged } from "./split_time.ts";
import { EARLIER_START, START, timeCellIn } from "./times.ts";

/** Stands for the rests of times that have had none. */
const ZEROS = /* @__PURE__ */ new Float64Array(1);

// A site's rings are those of x, of any y, and for a window by age of the times and their rests.

/** The array that has the ring of x. */
export function xsOf(run: Run, site: Site): Float64Array {
  return site.isShort === true ? run.cells : run.objects[site.ringsAt] as Float64Array;
}

export function ysOf(run: Run, site: Site): Float64Array {
  return run.objects[site.ringsAt + 1] as Float64Array;
}

export function placeOfTimes(site: Site): number {
  return site.objectsEnd - 2;
}

export function placeOfRests(site: Site): number {
  return site.objectsEnd - 1;
}

export function restsOf(run: Run, site: Site): Float64Array {
  return run.objects[placeOfRests(site)] as Float64Array | undefined ?? ZEROS;
}

/** Where a row is in an array that has one of the site's rings. */
export function slotOf(site: Site, ring: Float64Array, row: number): number {
  return site.isShort === true ? steadySlotOf(site, row) : row & (ring.length - 1);
}

/** The first row of the window of the row that is being taken. */
export function startOf(run: Run, site: Site): number {
  if (site.isTimed) return run.cells[timeCellIn(site, run.current) + START];
  return Math.max(0, run.index + 1 - site.settings.window);
}

/** The same for the row before. */
export function earlierStartOf(run: Run, site: Site): number {
  if (site.isTimed) return run.cells[timeCellIn(site, run.earlier) + START];
  return Math.max(0, run.index - site.settings.window);
}

/** Whether a window by count of one input is full, and its ring has stopped growing. */
export function isSteady(run: Run, site: Site): boolean {
  return site.plainWindow > 0 && run.index - 1 > site.plainWindow;
}

/** Stores the row's inputs, and moves its window. It gives the window's first row. */
export function slide(run: Run, site: Site): number {
  const reach = site.isTimed ? slideByAge(run, site) : Math.min(run.index, site.settings.window + 1);
  if (site.takesPairs === true) {
    const ys = ringForRow(run, site, site.ringsAt + 1, reach);
    ys[slotOf(site, ys, run.index)] = ROW.y;
  }
  const xs = site.isShort === true ? run.cells : makeRoom(run, site, site.ringsAt, reach);
  if (run.index !== run.keptLength) noteOverwritten(run, site, site.ringsAt, xs);
  xs[slotOf(site, xs, run.index)] = run.value;
  return startOf(run, site);
}

/** `slotOf` for a window that is steady. */
export function steadySlotOf(site: Site, row: number): number {
  return site.ringCellsAt + (row & site.ringMask);
}

/** `slide` for a window that is steady. */
export function slideSteadily(run: Run, site: Site, xs: Float64Array): void {
  const rowsIntoChange = run.index - run.keptLength;
  if (rowsIntoChange !== 0 && rowsIntoChange <= site.ringMask) noteOverwritten(run, site, site.ringsAt, xs);
  xs[steadySlotOf(site, run.index)] = run.value;
}

/** Gives how many rows before this one the rings must hold. */
function slideByAge(run: Run, site: Site): number {
  const { cells, index } = run;
  const { duration } = site.settings;
  const from = timeCellIn(site, run.earlier);
  const to = timeCellIn(site, run.current);
  const reach = index - cells[from + EARLIER_START];
  const times = ringForRow(run, site, placeOfTimes(site), reach);
  times[index & (times.length - 1)] = ROW.time;
  const limit = limitOf(ROW.time, -duration, true);
  let start = cells[from + START];
  if (ROW.needsExactAges === true || restsOf(run, site) !== ZEROS) start = startByExactAge(run, site, start, reach);
  else while (times[start & (times.length - 1)] <= limit) start++;
  cells[to + START] = start;
  cells[to + EARLIER_START] = cells[from + START];
  return reach;
}

/** Two plain numbers compare just as they do without it, so a row that has been taken back leaves no trace. */
function startByExactAge(run: Run, site: Site, earlierStart: number, reach: number): number {
  const { duration } = site.settings;
  const times = run.objects[placeOfTimes(site)] as Float64Array;
  const rests = ringForRow(run, site, placeOfRests(site), reach);
  const limit = limitOf(ROW.time, -duration, true);
  rests[slotOf(site, rests, run.index)] = ROW.rest;
  let start = earlierStart;
  for (; start < run.index; start++) {
    const time = times[slotOf(site, times, start)];
    const rest = rests[slotOf(site, rests, start)];
    const hasLeft = ROW.needsExactAges || rest !== 0 ? hasAged(time, rest, ROW, duration) : time <= limit;
    if (!hasLeft) break;
  }
  return start;
}

/** The ring at a place among the objects, ready for the row's slot to be written. */
function ringForRow(run: Run, site: Site, place: number, reach: number): Float64Array {
  const ring = makeRoom(run, site, place, reach);
  if (run.index !== run.keptLength) noteOverwritten(run, site, place, ring);
  return ring;
}

function noteOverwritten(run: Run, site: Site, place: number, ring: Float64Array): void {
  const { index, keptLength } = run;
  const slots = site.isShort === true ? site.ringMask + 1 : ring.length;
  const overwritten = index < keptLength ? index : index - slots;
  if (overwritten < 0 || overwritten >= keptLength) return;
  if (site.isShort === true) run.scope.journal.noteCell(ring, slotOf(site, ring, index));
  else run.scope.journal.noteRow(run.objects, place, overwritten);
}

/** Gives the ring at a place among the objects, with room for the row and for `reach` rows before it. */
export function makeRoom(run: Run, site: Site, place: number, reach: number): Float64Array {
  const ring = run.objects[place] as Float64Array | undefined;
  return ring !== undefined && ring.length > reach ? ring : grow(run, site, place, slotsFor(reach + 1));
}

function grow(run: Run, site: Site, place: number, slots: number): Float64Array {
  const full = run.objects[place] as Float64Array | undefined ?? ZEROS;
  const ring = allocate(site.settings.owner, FLOAT64_TYPE, slots, undefined, COMPUTE).data as Float64Array;
  for (let row = run.length - full.length; row < run.length; row++) {
    ring[slotOf(site, ring, row)] = full[slotOf(site, full, row)];
  }
  run.objects[place] = ring;
  return ring;
}

/** Whether a window of so many rows has a result, with so many of its samples present. */
export function hasResult({ settings }: Site, length: number, present: number): boolean {
  return present >= neededIn(settings, length) && (settings.takesShortWindows || length === settings.window);
}

/** Copies the window's xs, oldest first. It gives how many of them are present. */
export function copyWindow(run: Run, site: Site, samples: Float64Array, keepsGaps: boolean): number {
  const xs = xsOf(run, site);
  const start = startOf(run, site);
  const length = run.index + 1 - start | 0;
  const first = site.ringCellsAt;
  const mask = site.isShort === true ? site.ringMask : xs.length - 1;
  const startSlot = start & mask;
  let present = 0;
  for (let offset = 0; offset < length; offset++) {
    const sample = xs[first + ((startSlot + offset) & mask)];
    samples[keepsGaps ? offset : present] = sample;
    if (sample === sample) present++;
  }
  return present;
}

/** The figure as the series function gives it, which scales samples whose powers leave the range of float64. */
export function rescaledFigure(run: Run, site: Site, kernel: PureKernel): number {
  const samples = new Float64Array(run.index + 1 - startOf(run, site));
  copyWindow(run, site, samples, true);
  return figureOfWindow(kernel, site.settings, samples);
}
