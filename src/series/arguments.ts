/**
 * What every series function takes, and the table that it makes of that.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import { checkAllocation, complaint, type Owner } from "../common/checks.ts";
import type { Reading } from "../common/dtypes.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { checkAttached } from "../common/samples.ts";
import type { NaNOptions } from "../common/statistics_options.ts";
import type { Time } from "../common/times.ts";
import { lengthOf, tagOf } from "../common/typed_arrays.ts";
import type { BackendOptions } from "../kernels/backend.ts";
import { Column, columnOver } from "./input/column.ts";
import { Groups } from "./input/groups.ts";
import { samplesOf } from "./input/samples.ts";
import { checkRising, type Times, timesOf } from "./input/times.ts";
import type { Call } from "./work_area.ts";

/**
 * The input of a series function: a typed array, an array, an Arrow vector or any iterable. `null` and `undefined` are
 * the same as NaN. A boolean is 0 or 1. A `bigint` must be one that float64 holds exactly.
 */
export type Series = Iterable<Reading | bigint | boolean>;

/**
 * One time for each sample: finite numbers, `Date`s, or `bigint`s or Arrow timestamps, which are compared exactly. They must never fall
 * within a group. `null` is an error, and is in the type only because it is in that of an Arrow vector.
 */
export type SeriesTimes = Iterable<Time | bigint | null>;

/** An array that a series function can fill. */
export type SeriesOutput = Float64Array | Float32Array;

/** The options of every series function. */
export interface SeriesOptions<Out extends SeriesOutput> extends NaNOptions, BackendOptions {
  /**
   * The array to fill and return, in place of a new one. It must be as long as the input, and may be the input itself.
   */
  out?: Out;
  /**
   * One key for each sample, compared as a `Map` does, but `Date`s by their times and Arrow's by what they store. A result then comes from samples of its own key alone. The keys
   * may be interleaved, and the results stay in the order of the input.
   */
  by?: Iterable<unknown>;
}

export const SERIES_OPTIONS = ["nan", "out", "by", "backend"];

/**
 * The checked input of a call, with its rows in order of their groups.
 * @internal
 */
export interface Table {
  /** The xs, and any ys. */
  readonly samples: Column[];
  readonly times: Times | undefined;
  readonly groups: Groups | undefined;
  /** Group g has the rows from `borders[g]` up to `borders[g + 1]`. */
  readonly borders: ArrayLike<number>;
  /** Where the results go, in the same order. It may be the xs. */
  readonly results: Float64Array;
  /** Puts the results in the order of the input, and gives them. */
  finish(): Float64Array;
}

/** `timed` is whatever holds the times. Before a user's `out` can be touched, every value is checked. */
export function tableOf(
  call: Call,
  series: Series[],
  timed: { times: unknown } | undefined,
  { by, out: given }: SeriesOptions<SeriesOutput> = {},
): Table {
  const { owner } = call, names = series.length === 1 ? ["values"] : ["xs", "ys"];
  const columns = series.map((values, index) => samplesOf(call, names[index], values)), [{ length }] = columns;
  const unsorted = timed && timesOf(call, timed.times), groups = by === undefined ? undefined : new Groups(owner, by);
  if (columns.length > 1) checkLength(owner, "ys", columns[1].length, length);
  if (unsorted) checkLength(owner, "times", unsorted.length, length);
  if (groups) checkLength(owner, "by", groups.length, length);
  const out = given === undefined ? createResults(call, length) : checkOutput(owner, given, length);
  const times = unsorted && arrangeTimes(call, unsorted, groups, out);
  if (groups === undefined) {
    if (given !== undefined) columns.forEach((column) => column.check());
    const samples = columns.map((column) => column.apartFrom(out, true));
    return { samples, times, groups, borders: [0, length], results: out, finish: () => out };
  }
  const gathered = columns.map((column) => groups.gather(column)), [results] = gathered;
  const samples = gathered.map((values) => columnOver(call, values));
  return {
    samples,
    times,
    groups,
    borders: groups.borders,
    results,
    finish: () => (groups.scatter(results, out), out),
  };
}

/** The times group by group, in memory that filling `out` does not change. */
function arrangeTimes(call: Call, times: Times, groups: Groups | undefined, out: Float64Array): Times {
  if (groups === undefined) {
    const apart = times.apartFrom(out, false);
    checkRising(call.owner, apart, [0, times.length]);
    return apart;
  }
  const gathered = times instanceof Column ? columnOver(call, groups.gather(times)) : times.gather(groups.rows());
  checkRising(call.owner, gathered, groups.borders, () => groups.rows());
  return gathered;
}

/** Filling it with zeros first would take as long as a simple figure does. */
function createResults({ owner, library }: Call, length: number): Float64Array {
  return checkAllocation(owner, COMPUTE, length, () => library?.createUnfilled(length) ?? new Float64Array(length));
}

function checkLength(owner: Owner, name: string, length: number, expected: number): void {
  if (length !== expected) {
    throw complaint(ValueRangeError, owner, COMPUTE, `the length of ${name} must be ${expected}`, length);
  }
}

function checkOutput(owner: Owner, out: SeriesOutput, length: number): Float64Array {
  if (tagOf(out) !== "Float64Array" && tagOf(out) !== "Float32Array") {
    throw complaint(DataTypeError, owner, COMPUTE, "out must be a Float64Array or a Float32Array", out);
  }
  checkAttached(owner, COMPUTE, out as Float64Array);
  checkLength(owner, "out", lengthOf(out), length);
  return out as Float64Array;
}
