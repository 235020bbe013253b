/**
 * A call's inputs of the last rows in a snapshot, which docs/snapshot_format.md describes.
 * @module
 */
import type { Run, RunReader, RunWriter } from "../run.ts";
import type { Site } from "../site.ts";
import { makeRoom, placeOfRests, placeOfTimes, restsOf, slotOf } from "./history.ts";
import { START, timeCellIn } from "./times.ts";

/** The arrays of the rings that a snapshot has as floats. */
function floatRingsOf(run: Run, site: Site): Float64Array[] {
  if (site.isShort) return [run.cells];
  return run.objects.slice(site.ringsAt, site.isTimed ? placeOfRests(site) : site.objectsEnd) as Float64Array[];
}

/** A revision with an earlier time can reach back as far as the row before did. None can move a window by count. */
export function writeHistory(run: Run, site: Site, writer: RunWriter): void {
  const { length } = run;
  const first = site.isTimed ? run.cells[timeCellIn(site, run.earlier) + START] : startAfter(length, site);
  if (site.isTimed) {
    writer.whole(length - first);
    writer.whole(length - run.cells[timeCellIn(site, run.current) + START]);
  }
  for (const ring of floatRingsOf(run, site)) {
    for (let row = first; row < length; row++) writer.float(ring[slotOf(site, ring, row)]);
  }
  if (!site.isTimed) return;
  const rests = restsOf(run, site);
  for (let row = first; row < length; row++) writer.rest(rests[slotOf(site, rests, row)]);
}

function startAfter(rows: number, site: Site): number {
  return Math.max(0, rows - site.settings.window);
}

export function readHistory(run: Run, site: Site, reader: RunReader): void {
  const { cells, length } = run;
  const first = site.isTimed ? length - reader.whole(length) : startAfter(length, site);
  const start = site.isTimed ? length - reader.whole(length - first) : first;
  reader.demand(start < length && reader.hasFloats(length - first));
  for (let place = site.ringsAt; place < site.objectsEnd; place++) {
    if (!site.isTimed || place !== placeOfRests(site)) makeRoom(run, site, place, length - first + 1);
  }
  for (const ring of floatRingsOf(run, site)) {
    // No snapshot has the row that has just left a window by count. A gap in its place changes no figure.
    ring[slotOf(site, ring, first - 1)] = NaN;
    for (let row = first; row < length; row++) ring[slotOf(site, ring, row)] = reader.float();
  }
  if (!site.isTimed) return;
  cells.set([first, first], timeCellIn(site, run.earlier) + START);
  cells.set([start, first], timeCellIn(site, run.current) + START);
  const times = run.objects[placeOfTimes(site)] as Float64Array;
  for (let row = first; row < length; row++) {
    const slot = slotOf(site, times, row);
    const rest = reader.rest(times[slot]);
    if (rest !== 0) makeRoom(run, site, placeOfRests(site), times.length - 1)[slot] = rest;
  }
}
