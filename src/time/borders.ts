/**
 * Where a calendar's borders fall, given that clocks change. All times here are whole seconds.
 *
 * A border that the clocks skip falls at the jump. One that they repeat counts twice for a period of an hour or less,
 * and otherwise only the first time.
 * @module
 */
import type { Period } from "./periods.ts";
import type { Zone } from "./zone.ts";

const HOUR = 3600;

/** The last border at or before a time, and the first after it. */
export function bordersAround(time: number, period: Period, zone: Zone): [start: number, end: number] {
  if (period.seconds <= HOUR) return [lastShownBorder(time, period, zone), nextShownBorder(time, period, zone)];
  let border = period.floor(time + zone.offsetAt(time));
  // A clock that has gone back may have reached later borders already.
  while (zone.timeOfReaching(period.next(border)) <= time) border = period.next(border);
  return [zone.timeOfReaching(border), zone.timeOfReaching(period.next(border))];
}

function lastShownBorder(time: number, period: Period, zone: Zone): number {
  const offset = zone.offsetAt(time);
  const border = period.floor(time + offset) - offset;
  const change = zone.changeBetween(border, time);
  if (change === undefined) return border;
  return isBorder(change, period, zone) ? change : lastShownBorder(change - 1, period, zone);
}

function nextShownBorder(time: number, period: Period, zone: Zone): number {
  const offset = zone.offsetAt(time);
  const border = period.next(period.floor(time + offset)) - offset;
  const change = zone.changeBetween(time, border);
  if (change === undefined) return border;
  return isBorder(change, period, zone) ? change : nextShownBorder(change, period, zone);
}

/** Whether a change of the clocks lands on a border, or skips one. */
function isBorder(change: number, period: Period, zone: Zone): boolean {
  const shown = change + zone.offsetAt(change);
  const wouldHaveShown = change + zone.offsetAt(change - 1);
  return period.floor(shown) >= Math.min(shown, wouldHaveShown);
}
