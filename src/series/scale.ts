/**
 * The times of a call as moments of one kind, numbers or bigints, with the ways to bring its arguments into their unit.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import { checkAllocation, complaint, type Owner } from "../common/checks/arguments.ts";
import { exactFloatOf } from "../common/checks/samples.ts";
import { checkTime, instantIn, inUnitsOf } from "../common/checks/times.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { Column } from "../tables/column.ts";
import type { ExactTimes } from "../tables/exact_times.ts";
import type { Times } from "../tables/times.ts";
import { createFloats } from "../tables/work_area.ts";
import type { CalendarCuts } from "../time/calendar_cuts.ts";
import { type Cuts, EvenCuts, ExactEvenCuts, floatQuotient, type Moment } from "../time/cuts.ts";

/** @internal */
export interface Scale {
  timeAt(row: number): Moment;
  /** For an argument that is a time or a length of time. */
  momentOf(name: string, given: unknown): Moment;
  /** The same for a length that need not be whole, and may be infinite. */
  lengthOf(given: number): number;
  /** For a row of some other times. */
  momentAt(name: string, others: Times, row: number): Moment;
  evenCuts(every: Moment, origin: Moment): Cuts<Moment>;
  calendarCuts(calendar: CalendarCuts): Cuts<Moment>;
  /** The array of times that the user gets. */
  list(count: number, momentAt: (place: number) => Moment): Float64Array | BigInt64Array;
}

const NANOSECONDS_PER_SECOND = 1_000_000_000n;

export function scaleOf(owner: Owner, times: Times, calendar?: CalendarCuts): Scale {
  if (times instanceof Column) return floatScale(owner, times, calendar);
  return times.unitsPerSecond === undefined ? integerScale(owner, times, calendar) : stampScale(owner, times, calendar);
}

function floatScale(owner: Owner, times: Column, calendar: CalendarCuts | undefined): Scale {
  const momentOf = (name: string, given: unknown): number =>
    typeof given === "bigint"
      ? exactFloatOf(owner, COMPUTE, name, given)
      : checkTime(owner, COMPUTE, name, given, calendar);
  return {
    timeAt: times.reader(),
    momentOf,
    lengthOf: (given) => given,
    momentAt: (name, others, row) =>
      isStamps(others) ? toUnits(nanosecondsAt(others, row), 1000) : momentOf(name, others.at(row)),
    evenCuts: (every, origin) => new EvenCuts(every as number, origin as number),
    calendarCuts: (cuts) => cuts,
    list: (count, momentAt) => listFloats(owner, count, momentAt as (place: number) => number),
  };
}

function integerScale(owner: Owner, times: ExactTimes, calendar: CalendarCuts | undefined): Scale {
  function momentOf(name: string, given: unknown): bigint {
    if (typeof given === "bigint") return given;
    // Only a calendar says what a date is in the unit of the times.
    const milliseconds = calendar && instantIn(given, calendar);
    if (Number.isFinite(milliseconds)) return BigInt(milliseconds!) * BigInt(calendar!.unitsPerSecond) / 1000n;
    if (Number.isInteger(given)) return BigInt(given as number);
    throw complaint(DataTypeError, owner, COMPUTE, `${name} must be an integer, as the times are`, given);
  }
  return {
    timeAt: (row) => times.at(row),
    momentOf,
    lengthOf: (given) => given,
    momentAt: (name, others, row) => momentOf(name, others.at(row)),
    evenCuts: (every, origin) =>
      new ExactEvenCuts(every as bigint, origin as bigint, times.length > 0 ? times.at(0) : 0n),
    calendarCuts: (cuts) => cuts.forIntegers(BigInt(cuts.unitsPerSecond)),
    list: (count, momentAt) => listIntegers(owner, count, momentAt as (place: number) => bigint),
  };
}

/**
 * Arrow's timestamps of any unit are taken in nanoseconds, since a cut may fall between two of their own units. A
 * bigint is in their unit, and a number in milliseconds or the unit of the calendar.
 */
function stampScale(owner: Owner, times: ExactTimes, calendar: CalendarCuts | undefined): Scale {
  const unitsPerSecond = inUnitsOf(calendar, 1000);
  const unit = BigInt(1e9 / times.unitsPerSecond!);
  const timeAt = (row: number): bigint => times.at(row) * unit;
  const momentOf = (name: string, given: unknown): bigint =>
    typeof given === "bigint"
      ? given * unit
      : toNanoseconds(checkTime(owner, COMPUTE, name, given, calendar), unitsPerSecond);
  return {
    timeAt,
    momentOf,
    lengthOf: (given) => given * (1e9 / unitsPerSecond),
    momentAt: (name, others, row) => isStamps(others) ? nanosecondsAt(others, row) : momentOf(name, others.at(row)),
    evenCuts: (every, origin) =>
      new ExactEvenCuts(every as bigint, origin as bigint, times.length > 0 ? timeAt(0) : 0n),
    calendarCuts: (cuts) => cuts.forIntegers(NANOSECONDS_PER_SECOND),
    list: (count, momentAt) => listFloats(owner, count, (place) => toUnits(momentAt(place) as bigint, unitsPerSecond)),
  };
}

function isStamps(times: Times): times is ExactTimes & { unitsPerSecond: number } {
  return !(times instanceof Column) && times.unitsPerSecond !== undefined;
}

function nanosecondsAt(times: ExactTimes, row: number): bigint {
  return times.at(row) * BigInt(1e9 / times.unitsPerSecond!);
}

function toNanoseconds(units: number, unitsPerSecond: number): bigint {
  const whole = Math.floor(units);
  const perUnit = 1e9 / unitsPerSecond;
  return BigInt(whole) * BigInt(perUnit) + BigInt(Math.round((units - whole) * perUnit));
}

function toUnits(nanoseconds: bigint, unitsPerSecond: number): number {
  return floatQuotient(nanoseconds, BigInt(1e9 / unitsPerSecond));
}

function listFloats(owner: Owner, count: number, timeAt: (place: number) => number): Float64Array {
  const times = createFloats(owner, count);
  for (let place = 0; place < count; place++) times[place] = timeAt(place);
  return times;
}

function listIntegers(owner: Owner, count: number, timeAt: (place: number) => bigint): BigInt64Array {
  const times = checkAllocation(owner, COMPUTE, count, () => new BigInt64Array(count));
  for (let place = 0; place < count; place++) {
    const time = timeAt(place);
    times[place] = time;
    if (times[place] === time) continue;
    throw complaint(ValueRangeError, owner, COMPUTE, "the start of a bucket must fit a signed 64-bit integer", time);
  }
  return times;
}
