import { DataTypeError, ValueRangeError } from "../errors.ts";
import { parseIsoTime } from "../iso_time.ts";
import { complaint, type Owner } from "./arguments.ts";

/** An `Instant`, a `ZonedDateTime`, a `PlainDateTime` or a `PlainDate` of Temporal, from the runtime or a polyfill. */
export type TemporalTime = { readonly epochMilliseconds: number } | { withCalendar(calendar: string): unknown };

/**
 * A number, which is usually milliseconds from some fixed moment; or else a `Date`, ISO 8601 text or a Temporal value,
 * which count as milliseconds since 1970. Text without an offset is on the clock of the call's calendar, or else in UTC.
 */
export type Time = number | Date | string | TemporalTime;

/**
 * How a calendar reads the times that are no numbers.
 * @internal
 */
export interface TimeFrame {
  readonly unitsPerSecond: number;
  /** The milliseconds at which its clock shows a local time, which is given as if it were UTC. */
  readonly instantOf: (local: number) => number;
}

/** The time of a `Date` from any realm, which is NaN for an invalid one. `undefined` for anything else. */
export function millisecondsOf(value: unknown): number | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  // Only `getTime` can tell for sure, but its error is too slow to be the usual answer for other objects.
  if (!(value instanceof Date) && Object.prototype.toString.call(value) !== "[object Date]") return undefined;
  try {
    return Date.prototype.getTime.call(value);
  } catch {
    return undefined;
  }
}

/** The class of a Temporal value, such as "Temporal.Instant", from the runtime or a polyfill. Otherwise `undefined`. */
export function temporalKindOf(value: unknown): string | undefined {
  const tag = (value as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag];
  return typeof tag === "string" && tag.startsWith("Temporal.") ? tag : undefined;
}

/** The milliseconds of a `Date`, a text or a Temporal value. NaN if it names no time, and `undefined` if it is none of those. */
export function instantIn(value: unknown, frame?: TimeFrame): number | undefined {
  if (typeof value === "string") return parseIsoTime(value, frame?.instantOf);
  const milliseconds = millisecondsOf(value);
  if (milliseconds !== undefined) return milliseconds;
  const kind = temporalKindOf(value);
  if (kind === "Temporal.Instant" || kind === "Temporal.ZonedDateTime") {
    return (value as { epochMilliseconds: number }).epochMilliseconds;
  }
  if (kind !== "Temporal.PlainDate" && kind !== "Temporal.PlainDateTime") return undefined;
  return instantIn(String((value as { withCalendar(calendar: string): unknown }).withCalendar("iso8601")), frame);
}

/** Milliseconds in the unit of a frame, rounded once. */
export function inUnitsOf(frame: TimeFrame | undefined, milliseconds: number): number {
  const unitsPerSecond = frame?.unitsPerSecond ?? 1000;
  return unitsPerSecond < 1000 ? milliseconds / (1000 / unitsPerSecond) : milliseconds * (unitsPerSecond / 1000);
}

export function checkTime(owner: Owner, action: string, name: string, time: unknown, frame?: TimeFrame): number {
  if (Number.isFinite(time)) return time as number;
  const milliseconds = typeof time === "number" ? time : instantIn(time, frame);
  if (Number.isFinite(milliseconds)) return inUnitsOf(frame, milliseconds!);
  const Kind = milliseconds === undefined ? DataTypeError : ValueRangeError;
  const rule = `${name} must be a finite number or a valid Date, a Temporal value, or ISO 8601 text`;
  if (typeof time !== "string") throw complaint<Error>(Kind, owner, action, rule, milliseconds ?? time);
  const problem = milliseconds === undefined
    ? `${rule} such as "2026-01-02 15:04:05Z", since any other spelling is ambiguous`
    : `${name} must be a date and a time of day that exist`;
  throw complaint<Error>(Kind, owner, action, problem, time);
}

export function isTime(value: unknown): value is Time {
  return typeof value === "number" || instantIn(value) !== undefined;
}

/**
 * For the error of a late sample. After one sample from the future all the good ones are late, and a policy for late
 * samples would lose them all, so the advice starts with that case.
 */
export function lateAdvice(remedy: string): string {
  return `If the newest time is itself wrong, call clear() and keep such times out. Otherwise this is allowed when ${remedy}`;
}
