import { complaint, type Owner } from "./checks.ts";
import { DataTypeError, ValueRangeError } from "./errors.ts";

/** Milliseconds from any fixed moment, or a `Date`. */
export type Time = number | Date;

export function checkTime(owner: Owner, action: string, name: string, time: unknown): number {
  let milliseconds = time;
  try {
    // This knows a Date from any realm.
    if (typeof time === "object") milliseconds = Date.prototype.getTime.call(time);
  } catch { /* It is refused below. */ }
  if (Number.isFinite(milliseconds)) return milliseconds as number;
  const Kind = typeof milliseconds === "number" ? ValueRangeError : DataTypeError;
  throw complaint<Error>(Kind, owner, action, `${name} must be a finite number or a valid Date`, milliseconds);
}

export function isTime(value: unknown): value is Time {
  return typeof value === "number" || Object.prototype.toString.call(value) === "[object Date]";
}
