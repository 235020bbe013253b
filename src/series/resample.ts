import { COMPUTE } from "../common/checks/actions.ts";
import { checkOptions, complaint, isIterable, ownerNamed } from "../common/checks/arguments.ts";
import {
  type BucketFigures,
  type BucketOptions,
  checkFigures,
  checkKeepsEmpty,
  type Figure,
} from "../common/checks/bucket_figures.ts";
import { checkSkipsNaN } from "../common/checks/statistics_options.ts";
import type { Time } from "../common/checks/times.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { ConfigurationError, DataTypeError } from "../common/errors.ts";
import { type BackendOptions, chooseLibrary } from "../kernels/backend.ts";
import type { Series, SeriesTimes } from "./arguments.ts";
import { arrange } from "./arrange.ts";
import { figuresOf } from "./buckets/figures.ts";
import { type Schedule, scheduleOf } from "./buckets/schedule.ts";
import { timelineOf } from "./buckets/timeline.ts";
import { holdsBigints } from "./input/chunk.ts";
import { type Column, columnOver } from "./input/column.ts";
import { ExactTimes } from "./input/exact_times.ts";
import { Groups } from "./input/groups.ts";
import { knownLengthOf, samplesOf } from "./input/samples.ts";
import { type Times as CheckedTimes, timesOf } from "./input/times.ts";
import { checkLength } from "./output.ts";
import type { Call } from "./work_area.ts";

/** Buckets of one length, which are cut at `origin` + k × `every`. */
export interface EvenBuckets<Times extends SeriesTimes = SeriesTimes> {
  /** One time for each row, in any order. */
  times: Times;
  /** In the unit of the times. For `Date`s that is milliseconds, and so is a number for Arrow timestamps. */
  every: number | bigint;
  /** The default is 0. */
  origin?: Time | bigint;
}

/** Buckets between rising borders, such as the starts of months or of local days. Rows beyond them are left out. */
export interface EdgedBuckets<Times extends SeriesTimes = SeriesTimes> {
  /** One time for each row, in any order. */
  times: Times;
  /** The start of each bucket, and then the end of the last. */
  edges: Iterable<Time | bigint>;
}

/** The options of `resample`. */
export interface ResampleOptions<Key = unknown> extends BucketOptions, BackendOptions {
  /** One key for each row. Each key then has buckets of its own. Keys are compared as in the rolling functions. */
  by?: Iterable<Key>;
}

/** A `Float64Array` for each figure, with the start of each bucket in `times`, and under `by` its key in `keys`. */
export type Resampled<Figures, Times = number[], Key = never> =
  & { -readonly [Name in keyof Figures]: PlainArray<"float64"> }
  & { times: Times extends Iterable<bigint> ? PlainArray<"int64"> : PlainArray<"float64"> }
  & ([Key] extends [never] ? unknown : { keys: Key[] });

const OWNER = /* @__PURE__ */ ownerNamed("resample");

/**
 * Cuts rows into buckets of time, and gives some figures of each. A bucket holds its start and not its end. Rows count
 * in order of time, and of input among equal times. Keys come in order of first appearance, each with its buckets in
 * order.
 *
 * ```ts
 * import { resample } from "numring";
 *
 * const buckets = { times: [5, 20, 59, 60, 200, 230], every: 60 };
 * const candles = resample({ price: [10, 12, 9, 11, 15, 14] }, buckets, { high: ["price", "max"] });
 * console.log(...candles.times, "/", ...candles.high); // 0 60 180 / 12 11 15
 * ```
 */
export function resample<
  Columns extends { readonly [Name in keyof Columns]: Series },
  const Figures extends BucketFigures<keyof Columns & string>,
  Times extends SeriesTimes,
  Key = never,
>(
  columns: Columns,
  buckets: EvenBuckets<Times> | EdgedBuckets<Times>,
  figures: Figures,
  options?: ResampleOptions<Key>,
): Resampled<Figures, Times, Key> {
  checkOptions(OWNER, COMPUTE, options, ["by", "nan", "empty", "backend"]);
  checkObject("buckets", "{ times, every }", buckets);
  checkOptions(OWNER, COMPUTE, buckets, ["times", "every", "origin", "edges"]);
  const wanted = checkFigures(OWNER, COMPUTE, figures);
  const skipsNaN = checkSkipsNaN(OWNER, options, COMPUTE);
  const keepsEmpty = checkKeepsEmpty(OWNER, COMPUTE, options);
  const call: Call = { owner: OWNER, library: chooseLibrary(OWNER, options?.backend, COMPUTE) };
  checkObject("columns", "{ price, size }", columns);
  const times = checkTimes(call, buckets.times, knownLengthOf([...Object.values(columns), options?.by]));
  const sources = columnsOf(call, columns, wanted, times.length);
  const keyed = options?.by === undefined ? undefined : Groups.byKeys(call, options.by, times.length);

  const rows = arrange(call, times, keyed, true);
  const schedule = scheduleOf(OWNER, rows, timelineOf(OWNER, rows.times, buckets), keepsEmpty);
  const result: Record<string, unknown> = { times: schedule.timeline.startsOf(schedule.indexes) };
  if (keyed !== undefined) result.keys = keysOf(keyed, schedule);
  // This keeps the names in the order in which the user gave them.
  for (const { name } of wanted) result[name] = undefined;
  for (const [name, source] of sources) {
    const column = rows.groups === undefined ? source : columnOver(call, rows.groups.gather(source));
    const own = wanted.filter((figure) => figure.column === name);
    const values = figuresOf({ ...call, schedule, skipsNaN }, column, own);
    own.forEach((figure, index) => result[figure.name] = values[index]);
  }
  return result as Resampled<Figures, Times, Key>;
}

/** With no first time to go by, the type of the array says whether they are bigints. */
function checkTimes(call: Call, given: unknown, rowCount: number | undefined): CheckedTimes {
  const times = timesOf(call, given, rowCount);
  return times.length === 0 && holdsBigints(given) ? new ExactTimes([], 0, undefined) : times;
}

function checkObject(name: string, example: string, value: unknown): void {
  if (typeof value === "object" && value !== null && !(Symbol.iterator in value)) return;
  const remedy = isIterable(value) && typeof value === "object" ? ", and not a list or a table of rows" : "";
  throw complaint(DataTypeError, OWNER, COMPUTE, `${name} must be an object, such as ${example}${remedy}`, value);
}

/** Those that the figures name. The others are not read, but one whose length is known must have the same. */
function columnsOf(call: Call, columns: object, figures: Figure[], length: number): Map<string, Column> {
  const given = new Map(Object.entries(columns));
  const sources = new Map<string, Column>();
  for (const { name, column } of figures) {
    if (!given.has(column)) {
      const problem = `figures.${name} must name one of the columns, which are ${[...given.keys()].join(", ")}`;
      throw complaint(ConfigurationError, OWNER, COMPUTE, problem, column);
    }
    if (!sources.has(column)) sources.set(column, samplesOf(call, `columns.${column}`, given.get(column), length));
  }
  for (const [name, series] of given) {
    checkLength(OWNER, `columns.${name}`, sources.get(name)?.length ?? series?.length ?? length, length);
  }
  return sources;
}

function keysOf(groups: Groups, { resultBorders }: Schedule): unknown[] {
  const keys: unknown[] = [];
  groups.keys().forEach((key, group) => {
    while (keys.length < resultBorders[group + 1]) keys.push(key);
  });
  return keys;
}
