/**
 * The periods of a calendar, in local time, where every day has 24 hours. Times here are whole seconds.
 * @module
 */
import { DAY } from "./zone.ts";

/** @internal */
export interface Period {
  /** Its length, or for months their mean length. */
  readonly seconds: number;
  /** The last border at or before a local time. */
  floor(local: number): number;
  /** The border after a border. */
  next(border: number): number;
}

const SECONDS_IN: Record<string, number> = { s: 1, m: 60, h: 3600, d: DAY, w: 7 * DAY };
const MONTHS_IN: Record<string, number> = { mo: 1, q: 3, y: 12 };
const MEAN_MONTH = 2_629_746;
const FIRST_MONDAY = 4 * DAY;
/** 10,000 years. With longer periods or offsets, a border could lie beyond the range of a `Date`. */
const LONGEST = 120_000 * MEAN_MONTH;

/** `undefined` for text that is no period. Its borders are `shift` later than they would be. */
export function periodOf(text: string, shift: number): Period | undefined {
  const [, digits, unit] = /^(\d+)(s|m|h|d|w|mo|q|y)$/.exec(text) ?? [];
  const count = Number(digits);
  const period = unit in MONTHS_IN
    ? monthsOf(count * MONTHS_IN[unit], shift)
    : secondsOf(count * SECONDS_IN[unit], unit === "w" ? FIRST_MONDAY + shift : shift);
  return period.seconds > 0 && period.seconds <= LONGEST ? period : undefined;
}

/** The seconds of text such as "9h30m" or "-1d", or `undefined` for any other. */
export function shiftOf(text: string): number | undefined {
  const match = /^([+-]?)(?=\d)(?:(\d+)d)?(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?$/.exec(text);
  if (match === null) return undefined;
  const [days, hours, minutes, seconds] = match.slice(2).map((digits = "0") => Number(digits));
  const size = days * DAY + hours * 3600 + minutes * 60 + seconds;
  if (size > LONGEST) return undefined;
  return match[1] === "-" ? 0 - size : size;
}

function secondsOf(seconds: number, origin: number): Period {
  return {
    seconds,
    floor: (local) => origin + Math.floor((local - origin) / seconds) * seconds,
    next: (border) => border + seconds,
  };
}

function monthsOf(months: number, shift: number): Period {
  function monthAt(local: number): number {
    const date = new Date(1000 * (local - shift));
    return 12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth();
  }
  const startOf = (month: number): number => Date.UTC(1970, month) / 1000 + shift;
  return {
    seconds: months * MEAN_MONTH,
    floor: (local) => startOf(Math.floor(monthAt(local) / months) * months),
    next: (border) => startOf(monthAt(border) + months),
  };
}
