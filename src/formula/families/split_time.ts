/**
 * A formula keeps a time as two floats, so that it loses no digit. The first is the time as nearly as a float has it,
 * and the second is the rest, in millionths of the unit. A number has no rest. Text has its whole milliseconds and then
 * its nanoseconds, and a large bigint has the nearest float and then what that is off by.
 * @module
 */
import { Instant } from "../../common/instant.ts";

export const MILLION = 1_000_000;

/** @internal */
export interface SplitTime {
  readonly time: number;
  readonly rest: number;
}

/** The time from one to another. Its sign is always right. */
export function distanceBetween(later: SplitTime, earlier: SplitTime): number {
  const whole = later.time - earlier.time;
  const rest = later.rest - earlier.rest;
  // Either way only the last step rounds.
  return rest % MILLION === 0 ? whole + rest / MILLION : (whole * MILLION + rest) / MILLION;
}

/** Whether a time is at least a duration before `now`. That counts to the nearest millionth, as in a series. */
export function hasAged(time: number, rest: number, now: SplitTime, duration: number): boolean {
  // Near the window's end this is a small difference of whole numbers, and so is exact however long the window is.
  const excess = (now.time - time) - Math.max(duration, 1 / MILLION);
  return Math.round(excess * MILLION) + (now.rest - rest) >= 0;
}

/** For a message. */
export function describeTime({ time, rest }: SplitTime): string {
  if (rest === 0 && Math.abs(time) < 2 ** 53) return String(time);
  return String(rest % MILLION === 0 ? BigInt(time) + BigInt(rest / MILLION) : new Instant(time, rest));
}
