/**
 * The time mean. Its gauge keeps the samples, and can go back to where a bank says that they started and ended.
 * @module
 */
import { Gauge } from "../../kernels/arithmetic/gauge.ts";
import type { Family, Run, RunWriter } from "../run.ts";
import type { Site } from "../site.ts";
import { distanceBetween, type SplitTime } from "./split_time.ts";
import { timeIn } from "./times.ts";

// The scalars.
const SAMPLE = 0;
const OLDEST = 1;
const END = 2;

/** A time with no rest stays a number, so that the usual times need no objects. */
type Stamp = number | SplitTime;

function splitOf(stamp: Stamp): SplitTime {
  return typeof stamp === "number" ? { time: stamp, rest: 0 } : stamp;
}

function distanceOfStamps(later: Stamp, earlier: Stamp): number {
  if (typeof later === "number" && typeof earlier === "number") return later - earlier;
  return distanceBetween(splitOf(later), splitOf(earlier));
}

function stampOf({ time, rest }: SplitTime): Stamp {
  return rest === 0 ? time : { time, rest };
}

function gaugeOf({ objects }: Run, site: Site): Gauge<Stamp> {
  return (objects[site.objectsAt] ??= new Gauge(site.settings, distanceOfStamps)) as Gauge<Stamp>;
}

function rewindTo(run: Run, site: Site, bank: number): void {
  const at = site.cellIn(bank);
  gaugeOf(run, site).rewind(run.cells[at + OLDEST], run.cells[at + END]);
}

/** Gives the gauge the sample of the current bank, and writes the mean. */
function addNewest(run: Run, site: Site): void {
  const { cells } = run;
  const to = site.cellIn(run.current);
  const gauge = gaugeOf(run, site);
  const stamp = stampOf(timeIn(run, site, run.current));
  gauge.add(stamp, cells[to + SAMPLE]);
  run.value = gauge.meanAt(stamp);
  if (gauge.countAt(stamp) < site.settings.minCount) run.value = NaN;
  cells[to + OLDEST] = gauge.oldest;
  cells[to + END] = gauge.end;
}

function writeSample(writer: RunWriter, { time, rest }: SplitTime, sample: number): void {
  writer.float(time);
  writer.rest(rest);
  writer.float(sample);
}

export const TIME_MEAN_FAMILY: Family = {
  scalars: 3,
  objects: 1,

  take(run, site) {
    const gauge = gaugeOf(run, site);
    gauge.keptFrom = run.cells[site.cellIn(run.keptEarlier) + OLDEST];
    if (run.index === 0) gauge.restart(site.settings.duration);
    else if (run.index < run.length) rewindTo(run, site, run.earlier);
    run.cells[site.cellIn(run.current) + SAMPLE] = run.value;
    addNewest(run, site);
  },

  rewind(run, site) {
    const wasRevised = run.firstChanged < run.length;
    rewindTo(run, site, wasRevised ? run.earlier : run.current);
    if (wasRevised) addNewest(run, site);
  },

  write(run, site, writer) {
    const { cells } = run;
    const gauge = gaugeOf(run, site);
    const from = site.cellIn(run.earlier);
    writer.whole(cells[from + END] - cells[from + OLDEST]);
    for (let place = cells[from + OLDEST]; place < cells[from + END]; place++) {
      writeSample(writer, splitOf(gauge.stampAt(place)), gauge.valueAt(place));
    }
    writeSample(writer, timeIn(run, site, run.current), cells[site.cellIn(run.current) + SAMPLE]);
  },

  read(run, site, reader) {
    const gauge = gaugeOf(run, site);
    let previous: SplitTime = { time: -Number.MAX_VALUE, rest: 0 };
    gauge.restart(site.settings.duration);
    gauge.keptFrom = 0;
    for (let left = reader.whole(); left >= 0; left--) {
      const time = reader.float();
      const next = { time, rest: reader.rest(time) };
      const sample = reader.float();
      reader.demand(distanceBetween(next, previous) >= 0 && time < Infinity);
      previous = next;
      if (left > 0) gauge.add(stampOf(next), sample);
      else run.cells[site.cellIn(run.current) + SAMPLE] = sample;
    }
    reader.demand(distanceBetween(timeIn(run, site, run.current), previous) === 0);
    run.cells[site.cellIn(run.earlier) + END] = gauge.end;
    addNewest(run, site);
  },
};
