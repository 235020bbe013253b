/**
 * Checks the arguments of a rolling function, and turns them into a job.
 * @module
 */
import {
  checkFlag,
  checkOptions,
  checkSetting,
  complaint,
  type Owner,
  ownerNamed,
  POSITIVE,
  POSITIVE_INTEGER,
} from "../common/checks.ts";
import { ConfigurationError } from "../common/errors.ts";
import { checkSkipsNaN, type QuantileOptions, type VarianceOptions } from "../common/statistics_options.ts";
import type { Time } from "../common/times.ts";
import { chooseLibrary } from "../kernels/backend.ts";
import type { Job } from "../kernels/series.ts";
import {
  checkLength,
  COMPUTE,
  outputFor,
  samplesOf,
  type Series,
  SERIES_OPTIONS,
  type SeriesOptions,
  type SeriesOutput,
  timesOf,
} from "./arguments.ts";
import { type Kernel, rollInPieces } from "./pieces.ts";

/** A window by age: at position i, the samples up to i whose time is above `times[i] - duration`. */
export interface AgeWindow {
  /** One finite number or `Date` per value. They must never fall. */
  times: Iterable<Time>;
  /** In the unit of the times, which for a `Date` is milliseconds. */
  duration: number;
}

/** A number of samples, which may be more than there are, or an age. */
export type RollingWindow = number | AgeWindow;

/** The options of every rolling function. */
export interface RollingOptions<Out extends SeriesOutput> extends SeriesOptions<Out> {
  /**
   * A result is NaN while its window has fewer samples present than this. Without it, a result is NaN while a count
   * window is not yet at its full length, or while a window has no sample present.
   */
  minCount?: number;
  /** Position i covers i − floor(w / 2) to i + ceil(w / 2) − 1, as in pandas. It is for count windows only. */
  center?: boolean;
}

/**
 * What makes one rolling function differ from another.
 * @internal
 */
export interface Rolling extends Kernel {
  readonly name: string;
  readonly figure: number;
  /** Beside those of every series function. */
  readonly options: readonly string[];
  /** Checks what only this function takes, and gives the job's `option` and `q`. */
  readonly checkOwn?: (owner: Owner, options: VarianceOptions & QuantileOptions) => [option: number, q: number];
}

export function computeRolling<Out>(
  rolling: Rolling,
  series: Series[],
  window: RollingWindow,
  options: (RollingOptions<SeriesOutput> & VarianceOptions & QuantileOptions) | undefined,
): Out {
  const { name, figure, options: names, checkOwn } = rolling,
    owner = ownerNamed(name),
    isByAge = typeof window === "object" && window !== null;
  checkOptions(owner, COMPUTE, options, [...SERIES_OPTIONS, "minCount", ...names]);
  if (isByAge) checkOptions(owner, COMPUTE, window, ["times", "duration"]);
  const duration = isByAge ? checkSetting(owner, COMPUTE, "duration", window.duration, POSITIVE) : 0;
  const width = isByAge ? 1 : checkSetting(owner, COMPUTE, "window", window, POSITIVE_INTEGER);
  const isCentred = checkFlag(owner, COMPUTE, "center", options?.center, false);
  if (isCentred && isByAge) {
    throw complaint(ConfigurationError, owner, COMPUTE, "center needs a count window", true);
  }
  const minCount = options?.minCount, least = checkSetting(owner, COMPUTE, "minCount", minCount, POSITIVE_INTEGER, 1);
  const skipsNaN = checkSkipsNaN(owner, options, COMPUTE), library = chooseLibrary(owner, options?.backend, COMPUTE);
  const [option, q] = checkOwn?.(owner, options ?? {}) ?? [0, 0];

  const columns = series.map((values, index) =>
    samplesOf(owner, series.length === 1 ? "values" : ["xs", "ys"][index], values)
  );
  if (isByAge) columns.push(timesOf(owner, window.times));
  const [{ length }] = columns;
  columns.forEach((column, index) => checkLength(owner, index < series.length ? "ys" : "times", column.length, length));
  const out = outputFor(owner, options?.out, columns);

  const back = isCentred ? Math.floor(width / 2) : width - 1;
  const behind = Math.min(back, length), ahead = Math.min(width - 1 - back, length);
  // Each piece adds its layout.
  const job = { figure, behind, ahead, duration, least, skipsNaN, option, q } as Job;
  const [from, to] = minCount === undefined ? [behind, length - ahead] : [0, length];
  rollInPieces(owner, library, columns, job, rolling, out, from, to);
  return out as Out;
}
