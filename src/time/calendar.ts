import { CREATE, QUERY } from "../common/checks/actions.ts";
import { checkChoice, checkOptions, complaint, ownerNamed } from "../common/checks/arguments.ts";
import { checkTime, type Time, type TimeFrame } from "../common/checks/times.ts";
import { ConfigurationError, ValueRangeError } from "../common/errors.ts";
import { warnOnce } from "../common/warn.ts";
import { bordersAround } from "./borders.ts";
import { CalendarCuts, CUTS_OF_CALENDARS, END_OF_TIME } from "./calendar_cuts.ts";
import { periodOf, shiftOf } from "./periods.ts";
import { Zone } from "./zone.ts";

/** The options of `calendar`. */
export interface CalendarOptions {
  /** A zone that the runtime's `Intl` knows, such as `"America/New_York"`. The default is `"UTC"`. */
  timeZone?: string;
  /** Moves the borders on the local clock, as in `"17h"`, `"9h30m"`, or `"-1d"` for weeks from Sunday. */
  offset?: string;
  /**
   * The unit of times that are numbers or bigints, and of the results. Without it they are milliseconds, and a time from
   * 10^9 to 10^10, which looks like seconds, is refused.
   */
  unit?: "s" | "ms" | "us" | "ns";
}

/** What `calendar` gives. It goes wherever `every` does. */
export interface Calendar {
  /** The start of the period that holds a time. */
  startOf(time: Time | bigint): number;
  /** The end of that period, which is the start of the next. */
  endOf(time: Time | bigint): number;
}

const OWNER = /* @__PURE__ */ ownerNamed("calendar");
const UNITS_PER_SECOND = { ms: 1e3, s: 1, us: 1e6, ns: 1e9 };
const UTC = /^(Etc\/)?(UTC|UCT|GMT)$/i;
/** Such as BST, which V8 takes as the time of Bangladesh, or EST, which has no summer time. */
const ABBREVIATION = /^[a-z]{2}t$/i;

/**
 * Cuts time by a local clock. A period is a whole number and one of `s`, `m`, `h`, `d`, `w`, `mo`, `q` and `y`. A border
 * is where the clock, less `offset`, shows a whole number of periods since 1970, and weeks start on Monday. A border that
 * the clocks skip falls at the jump. One that they repeat counts twice only for a period of an hour or less.
 *
 * ```ts
 * import { calendar } from "numring";
 *
 * const day = calendar("1d", { timeZone: "America/New_York" });
 * console.log((day.endOf("2024-11-03 12:00") - day.startOf("2024-11-03 12:00")) / 3_600_000); // 25
 * ```
 */
export function calendar(period: string, options?: CalendarOptions): Calendar {
  const cuts = calendarCutsOf(period, options);
  function indexOf(given: unknown): number {
    const isBare = typeof given === "number" || typeof given === "bigint";
    const time = typeof given === "bigint" ? given : checkTime(OWNER, QUERY, "the time", given, cuts);
    if (isBare) cuts.checkUnitOf(OWNER, QUERY, "the time", time);
    const index = cuts.indexOf(time);
    if (index === index) return index;
    throw complaint(ValueRangeError, OWNER, QUERY, `the time must ${cuts.reach}`, time);
  }
  // Vue leaves a frozen object as it is, so it can still be recognised.
  const result = Object.freeze({
    startOf: (time: unknown) => cuts.startOf(indexOf(time)),
    endOf: (time: unknown) => cuts.startOf(cuts.next(indexOf(time))),
    [Symbol.for("nodejs.util.inspect.custom")]: () => `Calendar { ${period} in ${cuts.spec.timeZone} }`,
  });
  CUTS_OF_CALENDARS.set(result, cuts);
  return result;
}

function calendarCutsOf(text: string, options: CalendarOptions | undefined): CalendarCuts {
  checkOptions(OWNER, CREATE, options, ["timeZone", "offset", "unit"]);
  const { timeZone = "UTC", offset = "0s", unit } = options ?? {};
  const shift = typeof offset === "string" ? shiftOf(offset) : undefined;
  if (shift === undefined) throw refusal('offset must be text in d, h, m and s, such as "9h30m" or "-1d"', offset);
  const period = typeof text === "string" ? periodOf(text, shift) : undefined;
  if (period === undefined) {
    throw refusal('period must be a whole number and one of s, m, h, d, w, mo, q and y, such as "15m"', text);
  }
  const unitsPerSecond = UNITS_PER_SECOND[checkChoice(OWNER, CREATE, "unit", unit, ["ms", "s", "us", "ns"] as const)];
  const zone = zoneNamed(timeZone);
  const spec = { period: text, timeZone, offset, unit: unit ?? "" };
  const around = (second: number) => bordersAround(second, period, zone);
  return new CalendarCuts({ spec, stride: period.seconds, around }, frameOf(zone, timeZone, unitsPerSecond));
}

function frameOf(zone: Zone, timeZone: string, unitsPerSecond: number): TimeFrame {
  const onRepeated = (second: number): void => warnOfRepeatedTime(timeZone, second);
  return {
    unitsPerSecond,
    noteZoneless(type) {
      if (!UTC.test(timeZone)) warnOfZoneless(timeZone, type);
    },
    instantOf(local) {
      const second = Math.floor(local / 1000);
      return local + 1000 * (zone.timeOf(second, onRepeated) - second);
    },
    // `Intl` would throw for a day that is far out, which the cuts refuse in any case.
    startOfDay: (local) => Math.abs(local / 1000) < END_OF_TIME ? 1000 * zone.timeOfReaching(local / 1000) : local,
  };
}

function warnOfZoneless(timeZone: string, type: string): void {
  warnOnce(
    `${type} in ${timeZone}`,
    `calendar: an Arrow ${type} has no zone, so it is taken as UTC, and then cut by the clocks of ${timeZone}. ` +
      "If it holds local times, give the calendar no timeZone.",
  );
}

function warnOfRepeatedTime(timeZone: string, second: number): void {
  warnOnce(
    `repeated time in ${timeZone}`,
    `calendar: the clocks of ${timeZone} show ${new Date(1000 * second).toISOString().slice(0, 19)} twice. ` +
      "With no offset it is taken as the first, so rows from after the clocks went back fall among earlier ones. " +
      "Give each time its offset, or give the times in UTC.",
  );
}

function zoneNamed(timeZone: unknown): Zone {
  const problem = 'timeZone must be a zone that this runtime knows, such as "America/New_York"';
  if (typeof timeZone !== "string") throw refusal(problem, timeZone);
  let zone: Zone;
  try {
    zone = new Zone(timeZone);
  } catch {
    throw refusal(problem, timeZone);
  }
  if (ABBREVIATION.test(timeZone) && !UTC.test(timeZone)) {
    warnOnce(
      `abbreviation ${timeZone}`,
      `calendar: the timeZone "${timeZone}" is an abbreviation, which this runtime takes as the zone ${zone.name}. ` +
        'That may be another place, or have other rules for summer time. Name a city, as in "America/New_York".',
    );
  }
  return zone;
}

function refusal(problem: string, received: unknown): ConfigurationError {
  return complaint(ConfigurationError, OWNER, CREATE, problem, received);
}
