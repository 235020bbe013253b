/**
 * Reads what a resampler is given: one row and its time, or a whole table.
 * @module
 */
import { APPEND, EXTEND } from "../common/checks/actions.ts";
import { complaint, type Owner, ownerDuring } from "../common/checks/arguments.ts";
import { readingOf } from "../common/checks/samples.ts";
import { checkInstant, checkTime, inUnitsOf } from "../common/checks/times.ts";
import { DataTypeError } from "../common/errors.ts";
import type { KeyTable, RowKey } from "../common/key_table.ts";
import { predecessorOf, successorOf } from "../kernels/arithmetic/rounding.ts";
import { calendarTimesOf } from "../tables/calendar_times.ts";
import { Column } from "../tables/column.ts";
import { checkLength } from "../tables/output.ts";
import { samplesOf } from "../tables/samples.ts";
import { columnNamed, columnOrNamed, readTable } from "../tables/table.ts";
import { hasKnownUnit, type Times } from "../tables/times.ts";
import { valuesOf } from "../tables/values.ts";
import { type Call, createFloats } from "../tables/work_area.ts";
import { floatQuotient } from "../time/cuts.ts";
import type { Plan } from "./plan.ts";

/**
 * The rows of a table, all checked.
 * @internal
 */
export interface Rows {
  readonly times: Float64Array;
  /** Whether those were numbers or bigints, whose unit a calendar has to take on trust. */
  readonly areBare: boolean;
  /** One for each of the plan's columns. */
  readonly columns: readonly Float64Array[];
  keyAt(row: number): RowKey;
}

/** Writes a sample for each of the plan's columns. */
export function readRow({ owner, columnNames }: Plan, row: unknown, samples: Float64Array): void {
  if (typeof row !== "object" || row === null) {
    throw complaint(DataTypeError, owner, APPEND, "a row must be an object", row);
  }
  for (let column = 0; column < columnNames.length; column++) {
    const value = (row as Record<string, unknown>)[columnNames[column]];
    samples[column] = typeof value === "number" ? value : unusualSampleOf(owner, row, columnNames[column], value);
  }
}

/** For a value that is no number. It is read as in a series, but a column that is missing is no gap. */
function unusualSampleOf(owner: Owner, row: object, column: string, value: unknown): number {
  if (!(column in row)) throw complaint(DataTypeError, owner, APPEND, `the row must have the column ${column}`, row);
  return readingOf(owner, APPEND, `row.${column}`, value);
}

export function readTime(plan: Plan, action: string, time: unknown): number {
  if (typeof time === "bigint") return floatOf(plan, time, 1n);
  const { owner, calendar } = plan;
  if (typeof time === "number") return checkTime(owner, action, "the time", time);
  const instant = checkInstant(owner, action, "the time", time, calendar);
  if (instant.nanoseconds === 0) return inUnitsOf(calendar, instant.milliseconds);
  return floatOf(plan, instant.total * BigInt(inUnitsOf(calendar, 1000)), 1_000_000_000n);
}

export function readRows(plan: Plan, keys: KeyTable<unknown>, givenTable: unknown, givenTimes: unknown): Rows {
  const { columnNames, calendar } = plan;
  const owner = ownerDuring(plan.owner, EXTEND);
  const call: Call = { owner, library: undefined };
  const table = readTable(owner, EXTEND, "the table", givenTable, keys.by);
  const timeColumn = columnOrNamed(owner, EXTEND, table, "times", givenTimes);
  const times = calendarTimesOf(call, timeColumn, table.length, calendar);
  checkLength(owner, "times", times.length, table.length ?? times.length);
  const columns = columnNames.map((name) => {
    const series = columnNamed(owner, EXTEND, table, "a figure", name);
    const lacking = table.rows?.findIndex((row) => !(name in row)) ?? -1;
    if (lacking >= 0) {
      throw complaint(
        DataTypeError,
        owner,
        EXTEND,
        `row ${lacking} must have the column ${name}`,
        table.rows![lacking],
      );
    }
    const column = samplesOf(call, name, series, times.length);
    checkLength(owner, name, column.length, times.length);
    return column.toFloats();
  });
  const { by } = keys;
  const values = by === undefined
    ? undefined
    : valuesOf(call, by, columnNamed(owner, EXTEND, table, "by", by), times.length);
  const keyAt = (row: number): RowKey => values === undefined ? null : keys.checkKey(EXTEND, "each key", values[row]);
  return { times: floatsOf(plan, times), areBare: !hasKnownUnit(times), columns, keyAt };
}

function floatsOf(plan: Plan, times: Times): Float64Array {
  const { owner, calendar } = plan;
  if (times instanceof Column) {
    const floats = times.toFloats();
    const bad = floats.findIndex((time) => !Number.isFinite(time));
    if (bad >= 0) checkTime(owner, EXTEND, `times[${bad}]`, floats[bad]);
    return floats;
  }
  // Timestamps and text have a unit of their own.
  const wanted = BigInt(times.unit === undefined ? 1 : inUnitsOf(calendar, 1000));
  const given = BigInt(times.unit?.perSecond ?? 1);
  return createFloats(owner, times.length).map((_, row) => floatOf(plan, times.at(row) * wanted, given));
}

/** A quotient as a float, which must not be rounded onto a border, and so into another bucket. */
function floatOf({ bucketing }: Plan, dividend: bigint, divisor: bigint): number {
  const float = floatQuotient(dividend, divisor);
  const excess = Number.isInteger(float) ? BigInt(float) * divisor - dividend : 0n;
  if (bucketing.holdsEnd) return excess < 0n ? successorOf(float) : float;
  return excess > 0n ? predecessorOf(float) : float;
}
