/**
 * Puts the rows of a call in order of their groups, and within each group in order of time.
 * @module
 */
import { Column, columnOver } from "./input/column.ts";
import { Groups } from "./input/groups.ts";
import { rowsByTime } from "./input/time_order.ts";
import { checkRising, firstFallOf, type Times } from "./input/times.ts";
import type { Call } from "./work_area.ts";

const REMEDY = ", unless sorted: false is given beside times";

/** @internal */
export interface Arrangement {
  readonly times: Times;
  /** `undefined` if the rows stay as they are. */
  readonly groups: Groups | undefined;
}

/** `groups` are those of any keys. Times that fall within a group are an error, unless they `mayFall`. */
export function arrange(call: Call, given: Times, groups: Groups | undefined, mayFall: boolean): Arrangement {
  const borders = groups?.borders ?? [0, given.length];
  const times = groups === undefined ? given : gatherTimes(call, given, groups);
  if (!mayFall) checkRising(call, times, borders, groups && (() => groups.rows()), REMEDY);
  if (!mayFall || firstFallOf(call, times, borders) < 0) return { times, groups };
  const sorted = groups ?? Groups.ofOne(call.owner, given.length);
  sorted.orderBy(rowsByTime(call.owner, given));
  // What falls now is a time that is not finite.
  return arrange(call, given, sorted, false);
}

function gatherTimes(call: Call, times: Times, groups: Groups): Times {
  return times instanceof Column ? columnOver(call, groups.gather(times)) : times.gather(groups.rows());
}
