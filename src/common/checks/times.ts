import { DataTypeError, ValueRangeError } from "../errors.ts";
import { complaint, type Owner } from "./arguments.ts";

/** Milliseconds from any fixed moment, or a `Date`. */
export type Time = number | Date;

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

export function checkTime(owner: Owner, action: string, name: string, time: unknown): number {
  const milliseconds = millisecondsOf(time) ?? time;
  if (Number.isFinite(milliseconds)) return milliseconds as number;
  const Kind = typeof milliseconds === "number" ? ValueRangeError : DataTypeError;
  throw complaint<Error>(Kind, owner, action, `${name} must be a finite number or a valid Date`, milliseconds);
}

export function isTime(value: unknown): value is Time {
  return typeof value === "number" || millisecondsOf(value) !== undefined;
}
