/**
 * Reads a time from ISO 8601 text. `Date.parse` will not do, since it reads text without an offset in the machine's
 * zone, and engines accept different spellings.
 * @module
 */
import { Instant, NANOSECONDS_PER_MILLISECOND } from "./instant.ts";

/**
 * Gives the milliseconds since 1970 of a local time, which comes as the milliseconds that it would be in UTC.
 * @internal
 */
export interface LocalClock {
  /** When the clock shows a time of day. */
  readonly instantOf: (local: number) => number;
  /** When a day starts, given its midnight. */
  readonly startOfDay: (local: number) => number;
}

const ZERO = 48;
/** Any other character counts as this, which makes a whole field negative. NaN would make its arithmetic slower. */
const NO_DIGIT = -10_000;
const MINUTE = 60_000;
const DAY = 86_400_000;
/** The days of a year that is no leap year before each month, and then all of them. */
const DAYS_BEFORE = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_528;
/** What the first digit after a decimal point is worth, in nanoseconds. */
const TENTH_OF_SECOND = 100_000_000;
/**
 * An offset with a space before it, or with `UTC` for it or after it. Then any of RFC 9557's brackets: a zone, and tags
 * such as a calendar's. None of them moves the instant, but a tag with a `!` must not be passed over unless it is known.
 */
const DECORATED_OFFSET =
  /^ ?(?:UTC|([Zz]|[+-][\d:]+)(?: ?UTC)?)(?:\[!?[\w+\-/:.]+\])?(?:\[(?:!u-ca|[a-z_][\w-]*)=[\w-]+\])*$/;

/**
 * It gives `undefined` for any other spelling. Digits below a nanosecond are cut off. Text without an offset is on the
 * `clock`, or else in UTC.
 */
export function parseIsoTime(text: string, clock?: LocalClock): Instant | undefined {
  // The basic form has no dashes, and no colons.
  const dash = text[4] === "-" ? 1 : 0;
  const year = 100 * pairAt(text, 0) + pairAt(text, 2);
  const month = pairAt(text, 4 + dash);
  const day = pairAt(text, 6 + 2 * dash);
  if ((dash === 1 && text[7] !== "-") || year < 0 || month < 0 || day < 0) return undefined;
  let at = 8 + 2 * dash;
  let hour = 0;
  let minute = 0;
  let second = 0;
  let fraction = 0;
  const hasTimeOfDay = (text[at] === "T" || text[at] === " " || text[at] === "t") && digitAt(text, at + 1) >= 0;
  if (hasTimeOfDay) {
    hour = pairAt(text, at + 1);
    at += 3;
    const colon = text[at] === ":" ? 1 : 0;
    if (colon === 1 || digitAt(text, at) >= 0) {
      minute = pairAt(text, at + colon);
      at += 2 + colon;
      const hasSeconds = colon === 1 ? text[at] === ":" : digitAt(text, at) >= 0;
      if (hasSeconds) {
        second = pairAt(text, at + colon);
        at += 2 + colon;
        let digit = text[at] === "." || text[at] === "," ? digitAt(text, at + 1) : NO_DIGIT;
        if (digit >= 0) at++;
        for (let worth = TENTH_OF_SECOND; digit >= 0; worth = worth / 10 | 0) {
          fraction += worth * digit;
          at++;
          digit = digitAt(text, at);
        }
      }
    }
  }
  const hasOffset = at < text.length;
  let offset = hasOffset ? offsetFrom(text, at) : 0;
  if (offset !== offset) offset = decoratedOffsetOf(text.slice(at));
  if (hour < 0 || minute < 0 || second < 0 || offset !== offset) return undefined;
  if (hour > 23 || minute > 59 || second > 60) return new Instant(NaN, 0);
  const millisecond = fraction / NANOSECONDS_PER_MILLISECOND | 0;
  // A leap second counts as the one before it, as in Temporal.
  const sinceMidnight = (60 * hour + minute) * MINUTE + 1000 * Math.min(second, 59) + millisecond;
  const local = daysSince1970(year, month, day) * DAY + sinceMidnight;
  let milliseconds = local - offset;
  if (!hasOffset && clock !== undefined && local === local) {
    milliseconds = hasTimeOfDay ? clock.instantOf(local) : clock.startOfDay(local);
  }
  return new Instant(milliseconds, fraction - millisecond * NANOSECONDS_PER_MILLISECOND);
}

function digitAt(text: string, at: number): number {
  const digit = at < text.length ? text.charCodeAt(at) - ZERO : NO_DIGIT;
  return digit >= 0 && digit <= 9 ? digit : NO_DIGIT;
}

function pairAt(text: string, at: number): number {
  return 10 * digitAt(text, at) + digitAt(text, at + 1);
}

/** The milliseconds of an offset that is all the rest of the text: Z, +01, +0100 or +01:00. Otherwise NaN. */
function offsetFrom(text: string, at: number): number {
  const length = text.length - at;
  if (length === 1) return text[at] === "Z" || text[at] === "z" ? 0 : NaN;
  const hasMinutes = length === 5 || (length === 6 && text[at + 3] === ":");
  const hours = pairAt(text, at + 1);
  const minutes = hasMinutes ? pairAt(text, text.length - 2) : 0;
  const isInRange = hours >= 0 && hours < 24 && minutes >= 0 && minutes < 60;
  if (!isInRange || !(hasMinutes || length === 3)) return NaN;
  const size = (60 * hours + minutes) * MINUTE;
  if (text[at] === "+") return size;
  return text[at] === "-" ? -size : NaN;
}

function decoratedOffsetOf(rest: string): number {
  const match = DECORATED_OFFSET.exec(rest);
  return match === null ? NaN : offsetFrom(match[1] ?? "Z", 0);
}

/** NaN for a date that does not exist. */
function daysSince1970(year: number, month: number, day: number): number {
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const daysInMonth = DAYS_BEFORE[month] - DAYS_BEFORE[month - 1] + (month === 2 ? leapDay : 0);
  if (!(day >= 1 && day <= daysInMonth)) return NaN;
  const earlierLeapYears = Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400);
  const dayOfYear = DAYS_BEFORE[month - 1] + (month > 2 ? leapDay : 0) + day - 1;
  return 365 * year + earlierLeapYears + dayOfYear - DAYS_BEFORE_1970;
}
