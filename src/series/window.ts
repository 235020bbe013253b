/**
 * The window of a rolling function: its arguments, and the bounds and stretches that follow from them.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import {
  checkChoice,
  checkFlag,
  checkOptions,
  checkSetting,
  complaint,
  type Owner,
  POSITIVE_INTEGER,
} from "../common/checks.ts";
import { ConfigurationError } from "../common/errors.ts";
import type { SeriesOptions, SeriesOutput, SeriesTimes, Table } from "./arguments.ts";
import { Bounds, edgeByCount, edgeByTime } from "./bounds.ts";
import type { Stretch } from "./pieces.ts";
import { checkSpan } from "./input/times.ts";

/** A window by age: at position i, the samples whose time is from `times[i] - duration` to `times[i]`. */
export interface AgeWindow {
  /** One time for each value. */
  times: SeriesTimes;
  /** In the unit of the times. For `Date`s that is milliseconds, and so is a number for Arrow timestamps. */
  duration: number | bigint;
  /**
   * `"earlier"`, the default, ends the window at sample i, as pandas does. `"all"` also takes in the later samples of
   * the same time, as Polars and SQL do. It makes no difference to a window that is centred, or open on the right.
   */
  sameTime?: "earlier" | "all";
}

/** A number of samples, which may be more than there are, or an age. `Infinity` is every row so far. */
export type RollingWindow = number | AgeWindow;

/** The options of every rolling function. */
export interface RollingOptions<Out extends SeriesOutput> extends SeriesOptions<Out> {
  /**
   * A result is NaN while its window has fewer samples present than this. Without it, a result is NaN while a count
   * window is not at its full length, or while a window has no sample present. At 0, such a window has a sum of 0.
   */
  minCount?: number;
  /**
   * Position i covers i − floor(w / 2) to i + ceil(w / 2) − 1, as in pandas. By age, it covers half the duration on
   * either side of its time.
   */
  center?: boolean;
  /**
   * Which ends belong to the window, which runs from position i − w to i, or from a duration before a time to that
   * time. The default is `"right"`. By age, an open right end leaves out every sample of that time.
   */
  closed?: "right" | "left" | "both" | "neither";
}

/**
 * How far a count window reaches on either side of its row. `ahead` is -1 if it ends just before the row.
 * @internal
 */
export interface Reach {
  readonly behind: number;
  readonly ahead: number;
}

interface Ages {
  readonly duration: number | bigint;
  readonly isCentred: boolean;
  readonly hasLeft: boolean;
  readonly hasRight: boolean;
  readonly takesSameTime: boolean;
}

/** @internal */
export type Extent = Reach | Ages;

export function checkWindow(owner: Owner, window: unknown, options?: RollingOptions<SeriesOutput>): Extent {
  const closed = checkChoice(owner, COMPUTE, "closed", options?.closed, ["right", "left", "both", "neither"]);
  const hasLeft = closed === "left" || closed === "both", hasRight = closed === "right" || closed === "both";
  const isCentred = checkFlag(owner, COMPUTE, "center", options?.center, false);
  if (typeof window === "object" && window !== null) {
    checkOptions(owner, COMPUTE, window, ["times", "duration", "sameTime"]);
    const { duration, sameTime } = window as AgeWindow;
    const takesSameTime = checkChoice(owner, COMPUTE, "sameTime", sameTime, ["earlier", "all"]) === "all";
    return { duration: checkSpan(owner, "duration", duration), isCentred, hasLeft, hasRight, takesSameTime };
  }
  if (window === Infinity) {
    if (isCentred) throw complaint(ConfigurationError, owner, COMPUTE, "center needs a finite window", window);
    return { behind: Infinity, ahead: hasRight ? 0 : -1 };
  }
  const width = checkSetting(owner, COMPUTE, "window", window, POSITIVE_INTEGER);
  const back = isCentred ? Math.floor(width / 2) : width - 1;
  return { behind: back + +hasLeft, ahead: width - 1 - back - +!hasRight };
}

export function boundsOf(extent: Extent, { times, borders, results: { length } }: Table): Bounds {
  if ("behind" in extent) {
    const start = edgeByCount(0 - Math.min(extent.behind, length));
    return new Bounds(start, edgeByCount(Math.min(extent.ahead + 1, length)), borders);
  }
  const { duration, isCentred, hasLeft, hasRight, takesSameTime } = extent;
  const endsAtOwnRow = hasRight && !isCentred && !takesSameTime;
  const end = endsAtOwnRow ? edgeByCount(1) : edgeByTime(times!, duration, isCentred ? 1 : 0, hasRight);
  return new Bounds(edgeByTime(times!, duration, isCentred ? -1 : -2, !hasLeft), end, borders);
}

/** All the rows, each with bounds of its own. */
export function wholeStretch(length: number): Stretch[] {
  return [{ from: 0, to: length, window: 0, behind: 0 }];
}

/**
 * Count windows of the full length make a stretch of their own, for which the kernels are quicker. If no others are
 * wanted, it may run on across the groups, since the windows that cross a border are blanked afterwards.
 */
export function stretchesOf(extent: Extent, { groups, results: { length } }: Table, wantsShort: boolean): Stretch[] {
  if (!("behind" in extent) || extent.behind + extent.ahead < 0 || (groups && wantsShort)) return wholeStretch(length);
  const { behind, ahead } = extent, from = Math.min(behind, length), to = Math.max(from, length - Math.max(0, ahead));
  const full = { from, to, window: behind + ahead + 1, behind };
  return wantsShort
    ? [{ from: 0, to: from, window: 0, behind }, full, { from: to, to: length, window: 0, behind }]
    : [full];
}

/** Makes NaN of the results whose count windows are cut short by the end of a group. */
export function blankShort({ behind, ahead }: Reach, { borders, results }: Table): void {
  for (let group = 1; group < borders.length; group++) {
    const low = borders[group - 1], high = borders[group];
    for (let row = low; row < Math.min(high, low + behind); row++) results[row] = NaN;
    for (let row = Math.max(low, high - ahead); row < high; row++) results[row] = NaN;
  }
}
