/**
 * The window of a rolling function: its arguments, and their checks.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import {
  checkChoice,
  checkFlag,
  checkOptions,
  checkSetting,
  complaint,
  type Owner,
  POSITIVE_INTEGER,
} from "../common/checks/arguments.ts";
import { ConfigurationError } from "../common/errors.ts";
import type { GivenOptions, SeriesTimes } from "./arguments.ts";
import { checkDuration } from "../tables/times.ts";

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
  /**
   * With `false`, the rows may be in any order. They are taken in order of time, and results stay in the input's order.
   */
  sorted?: boolean;
}

/** A number of samples, which may be more than there are, or an age. `Infinity` is every row so far. */
export type RollingWindow = number | AgeWindow;

/**
 * How far a count window reaches on either side of its row. `ahead` is -1 if it ends just before the row.
 * @internal
 */
export interface CountExtent {
  readonly isByCount: true;
  readonly behind: number;
  readonly ahead: number;
}

interface AgeExtent {
  readonly isByCount: false;
  readonly duration: number | bigint;
  readonly isCentred: boolean;
  /** Whether the older end, and the newer one, belong to the window. */
  readonly hasLeft: boolean;
  readonly hasRight: boolean;
  readonly takesSameTime: boolean;
}

/** @internal */
export type Extent = CountExtent | AgeExtent;

const CLOSED = ["right", "left", "both", "neither"] as const;

export function checkWindow(owner: Owner, window: unknown, options?: GivenOptions): Extent {
  const closed = checkChoice(owner, COMPUTE, "closed", options?.closed, CLOSED);
  const hasLeft = closed === "left" || closed === "both";
  const hasRight = closed === "right" || closed === "both";
  const isCentred = checkFlag(owner, COMPUTE, "center", options?.center, false);
  if (typeof window === "object" && window !== null) {
    checkOptions(owner, COMPUTE, window, ["times", "duration", "sameTime", "sorted"]);
    const given = window as AgeWindow;
    const takesSameTime = checkChoice(owner, COMPUTE, "sameTime", given.sameTime, ["earlier", "all"]) === "all";
    const duration = checkDuration(owner, "duration", given.duration);
    return { isByCount: false, duration, isCentred, hasLeft, hasRight, takesSameTime };
  }
  if (window === Infinity) {
    if (isCentred) throw complaint(ConfigurationError, owner, COMPUTE, "center needs a finite window", window);
    return { isByCount: true, behind: Infinity, ahead: hasRight ? 0 : -1 };
  }
  const width = checkSetting(owner, COMPUTE, "window", window, POSITIVE_INTEGER);
  const before = isCentred ? Math.floor(width / 2) : width - 1;
  const after = width - 1 - before;
  return { isByCount: true, behind: hasLeft ? before + 1 : before, ahead: hasRight ? after : after - 1 };
}
