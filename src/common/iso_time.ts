/**
 * Reads a time from ISO 8601 text. `Date.parse` will not do, since it reads text without an offset in the machine's
 * zone, and engines accept different spellings.
 * @module
 */

const ZERO = 48;
/** Any other character counts as this, which makes a whole field negative. NaN would make its arithmetic slower. */
const NO_DIGIT = -10_000;
const MINUTE = 60_000;
const DAY = 86_400_000;
/** The days of a year that is no leap year before each month, and then all of them. */
const DAYS_BEFORE = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_528;
/** The length of 2026-01-02. */
const DATE_LENGTH = 10;

/**
 * The milliseconds since 1970, with any further digits cut off as a `Date` does. It gives NaN for a date or a time of
 * day that does not exist, and `undefined` for any other spelling. Text without an offset is read by `instantOf`, which
 * gets the milliseconds that it would be in UTC.
 */
export function parseIsoTime(text: string, instantOf?: (local: number) => number): number | undefined {
  const year = 100 * pairAt(text, 0) + pairAt(text, 2);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  if (text[4] !== "-" || text[7] !== "-" || year < 0 || month < 0 || day < 0) return undefined;
  let at = DATE_LENGTH;
  let hour = 0;
  let minute = 0;
  let second = 0;
  let millisecond = 0;
  if (text[at] === "T" || text[at] === " " || text[at] === "t") {
    hour = pairAt(text, at + 1);
    at += 3;
    if (text[at] === ":") {
      minute = pairAt(text, at + 1);
      at += 3;
      if (text[at] === ":") {
        second = pairAt(text, at + 1);
        at += 3;
        if ((text[at] === "." || text[at] === ",") && digitAt(text, at + 1) >= 0) {
          at++;
          for (let worth = 100; digitAt(text, at) >= 0; worth = worth / 10 | 0) {
            millisecond += worth * digitAt(text, at);
            at++;
          }
        }
      }
    }
  }
  const offset = at === text.length ? 0 : offsetFrom(text, at);
  if (hour < 0 || minute < 0 || second < 0 || offset !== offset) return undefined;
  if (hour > 23 || minute > 59 || second > 59) return NaN;
  const local = daysSince1970(year, month, day) * DAY + (60 * hour + minute) * MINUTE + 1000 * second + millisecond;
  return at === text.length && instantOf !== undefined && local === local ? instantOf(local) : local - offset;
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

/** NaN for a date that does not exist. */
function daysSince1970(year: number, month: number, day: number): number {
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const daysInMonth = DAYS_BEFORE[month] - DAYS_BEFORE[month - 1] + (month === 2 ? leapDay : 0);
  if (!(day >= 1 && day <= daysInMonth)) return NaN;
  const earlierLeapYears = Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400);
  const dayOfYear = DAYS_BEFORE[month - 1] + (month > 2 ? leapDay : 0) + day - 1;
  return 365 * year + earlierLeapYears + dayOfYear - DAYS_BEFORE_1970;
}
