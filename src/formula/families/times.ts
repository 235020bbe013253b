/**
 * The time of a call with a window by age or a decay by time, which must not fall from one row to the next.
 * @module
 */
import { COMPUTE } from "../../common/checks/actions.ts";
import { checkInstant } from "../../common/checks/times.ts";
import { ValueRangeError } from "../../common/errors.ts";
import type { Run, RunReader, RunWriter } from "../run.ts";
import { type Site, TIME_SCALARS } from "../site.ts";
import type { TableRows } from "../table_rows.ts";
import { ROW } from "./row.ts";
import { describeTime, distanceBetween, MILLION, type SplitTime } from "./split_time.ts";

// The scalars of such a call, which follow its family's. The last two are `start` and `earlierStart`, as `ROW` has them.
const TIME = 0;
const REST = 1;
export const START = 2;
export const EARLIER_START = 3;

export function timeCellIn(site: Site, bank: number): number {
  return site.cellIn(bank) + site.width - TIME_SCALARS;
}

export function timeIn({ cells }: Run, site: Site, bank: number): SplitTime {
  const at = timeCellIn(site, bank);
  return { time: cells[at + TIME], rest: cells[at + REST] };
}

/** Puts the time of a window or a decay into `ROW`. `table` is the one that the row is from, if any. */
export function readTime(run: Run, site: Site, reach: unknown, table: TableRows | undefined): void {
  const written = (reach as { time: unknown }).time;
  const given = table === undefined ? written : table.exactTimeOf(written);
  if (Number.isFinite(given)) {
    ROW.time = given as number;
    ROW.rest = 0;
    ROW.needsExactAges = false;
  } else if (typeof given === "bigint") readBigint(site, given);
  else readInstant(site, given);
  const { cells } = run;
  const from = timeCellIn(site, run.earlier);
  const to = timeCellIn(site, run.current);
  if (run.index === 0) cells[from + TIME] = -Infinity;
  if (ROW.rest === cells[from + REST]) ROW.wait = ROW.time - cells[from + TIME];
  else ROW.wait = distanceBetween(ROW, timeIn(run, site, run.earlier));
  if (!(ROW.wait >= 0)) {
    const problem = `the time must not fall below the row before's, ${describeTime(timeIn(run, site, run.earlier))}`;
    throw site.signature.refusal(ValueRangeError, problem, written);
  }
  cells[to + TIME] = ROW.time;
  cells[to + REST] = ROW.rest;
}

function readBigint(site: Site, given: bigint): void {
  ROW.time = Number(given);
  ROW.rest = 0;
  ROW.needsExactAges = !Number.isSafeInteger(ROW.time);
  if (!ROW.needsExactAges) return;
  ROW.rest = Number.isFinite(ROW.time) ? Number(given - BigInt(ROW.time)) * MILLION : NaN;
  if (Number.isSafeInteger(ROW.rest)) return;
  throw site.signature.refusal(ValueRangeError, "the time must be within ±2^86, for all its digits to be kept", given);
}

function readInstant({ signature: { settings, name } }: Site, given: unknown): void {
  const { milliseconds, nanoseconds } = checkInstant(settings.owner, COMPUTE, `at ${name}, the time`, given);
  ROW.time = milliseconds;
  ROW.rest = nanoseconds;
  ROW.needsExactAges = nanoseconds !== 0;
}

export function writeTimes(run: Run, site: Site, writer: RunWriter): void {
  for (const bank of [run.earlier, run.current]) {
    const { time, rest } = timeIn(run, site, bank);
    writer.float(time);
    writer.rest(rest);
  }
}

export function readTimes(run: Run, site: Site, reader: RunReader): void {
  for (const bank of [run.earlier, run.current]) {
    const time = reader.float();
    run.cells.set([time, reader.rest(time)], timeCellIn(site, bank));
  }
  const newest = timeIn(run, site, run.current);
  reader.demand(distanceBetween(newest, timeIn(run, site, run.earlier)) >= 0 && Number.isFinite(newest.time));
}
