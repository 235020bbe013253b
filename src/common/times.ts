import { complaint, type Owner } from "./checks.ts";
import { DataTypeError, ValueRangeError } from "./errors.ts";

/** Milliseconds from any fixed moment, or a `Date`. */
export type Time = number | Date;

/** The milliseconds of a `Date` from any realm. Anything else comes back as it is. */
export function unwrapDate(time: unknown): unknown {
  if (typeof time !== "object") return time;
  try {
    return Date.prototype.getTime.call(time);
  } catch {
    return time;
  }
}

export function checkTime(owner: Owner, action: string, name: string, time: unknown): number {
  const milliseconds = unwrapDate(time);
  if (Number.isFinite(milliseconds)) return milliseconds as number;
  const Kind = typeof milliseconds === "number" ? ValueRangeError : DataTypeError;
  throw complaint<Error>(Kind, owner, action, `${name} must be a finite number or a valid Date`, milliseconds);
}
