/**
 * Checks the arrays of a series function, and copies parts of them into a work area.
 * @module
 */
import { MAX_ITEMS, measureBlock, tooLong } from "../common/block_limits.ts";
import { checkAllocation, complaint, notANumber, type Owner } from "../common/checks.ts";
import type { Reading } from "../common/dtypes.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { checkAttached } from "../common/samples.ts";
import type { NaNOptions } from "../common/statistics_options.ts";
import { checkTime } from "../common/times.ts";
import { byteLengthOf, byteOffsetOf, lengthOf, mayShareBuffer, tagOf } from "../common/typed_arrays.ts";
import type { BackendOptions } from "../kernels/backend.ts";
import type { Memory } from "../kernels/memory.ts";
import { widen } from "../kernels/series.ts";

/** The input of a series function: a typed array, an array or any iterable. `null` and `undefined` are the same as NaN. */
export type Series = Iterable<Reading>;

/** An array that a series function can fill. */
export type SeriesOutput = Float64Array | Float32Array;

/** The options of every series function. */
export interface SeriesOptions<Out extends SeriesOutput> extends NaNOptions, BackendOptions {
  /** The array to fill and return, in place of a new one. It must be as long as the input, and may be the input itself. */
  out?: Out;
}

export const COMPUTE = "compute";
export const SERIES_OPTIONS = ["nan", "out", "backend"];

/**
 * A series that can be read by index.
 * @internal
 */
export interface Column {
  readonly length: number;
  values: ArrayLike<unknown>;
  /** Turns a value that is no number into one, or throws. */
  readonly convert: (value: unknown, index: number) => number;
}

export function createFloats(owner: Owner, length: number): Float64Array {
  return checkAllocation(owner, COMPUTE, length, () => new Float64Array(length));
}

function columnOf(owner: Owner, name: string, series: unknown, convert: Column["convert"]): Column {
  let length = measureBlock(owner, COMPUTE, name, series);
  if (tagOf(series)?.startsWith("Big")) {
    throw complaint(DataTypeError, owner, COMPUTE, `${name} must hold numbers`, series);
  }
  if (length >= 0) return { length, values: series as unknown[], convert };
  let values = createFloats(owner, 64);
  length = 0;
  for (const value of series as Iterable<unknown>) {
    if (length === MAX_ITEMS) throw tooLong(owner, COMPUTE, name, length + 1);
    if (length === values.length) {
      const full = values;
      (values = createFloats(owner, 2 * length)).set(full);
    }
    values[length] = typeof value === "number" ? value : convert(value, length);
    length++;
  }
  return { length, values, convert };
}

export function samplesOf(owner: Owner, name: string, series: unknown): Column {
  return columnOf(owner, name, series, (value, index) => {
    if (value === null || value === undefined) return NaN;
    throw notANumber(owner, COMPUTE, `${name}[${index}]`, value);
  });
}

/** Times are checked at once, all of them. */
export function timesOf(owner: Owner, series: unknown): Column {
  const column = columnOf(
    owner,
    "times",
    series,
    (value, index) => checkTime(owner, COMPUTE, `times[${index}]`, value),
  );
  const { values, length } = column;
  for (let index = 0, latest = -Infinity; index < length; index++) {
    const value = values[index];
    const time = typeof value === "number" && value - value === 0 ? value : column.convert(value, index);
    if (time < latest) {
      throw complaint(ValueRangeError, owner, COMPUTE, `times[${index}] must be at least ${latest}`, time);
    }
    latest = time;
  }
  return column;
}

export function checkLength(owner: Owner, name: string, length: number, expected: number): void {
  if (length !== expected) {
    throw complaint(ValueRangeError, owner, COMPUTE, `the length of ${name} must be ${expected}`, length);
  }
}

/** Gives the array to fill. Before a user's can be touched, every sample is checked. */
export function outputFor(owner: Owner, out: unknown, columns: Column[]): Float64Array {
  const [{ length }] = columns, tag = tagOf(out), target = out as Float64Array;
  if (out === undefined) return createFloats(owner, length);
  if (tag !== "Float64Array" && tag !== "Float32Array") {
    throw complaint(DataTypeError, owner, COMPUTE, "out must be a Float64Array or a Float32Array", out);
  }
  checkAttached(owner, COMPUTE, target);
  checkLength(owner, "out", lengthOf(out), length);
  for (const column of columns) {
    const values = column.values as Float64Array;
    if (tagOf(values) === undefined) {
      for (let index = 0; index < length; index++) {
        if (typeof values[index] !== "number") column.convert(values[index], index);
      }
    } else if (overtakes(target, values)) {
      // Not `slice`, which on a Node Buffer makes no copy.
      (column.values = createFloats(owner, length)).set(values);
    }
  }
  return target;
}

/** Whether writing results in order could reach samples that have not been read yet. */
function overtakes(out: Float64Array, values: Float64Array): boolean {
  return mayShareBuffer(values, out) &&
    (byteOffsetOf(out) > byteOffsetOf(values) || byteLengthOf(out) > byteLengthOf(values));
}

/** Copies the values from `from` up to `to` into a work area, from cell `at` on. */
export function stage({ values, convert }: Column, from: number, to: number, work: Memory, at: number): void {
  const cells = work.data;
  if (tagOf(values) !== undefined) return widen(values as Float64Array, from, to, work, at);
  for (let index = from; index < to; index++) {
    const value = values[index];
    cells[at++] = typeof value === "number" ? value : convert(value, index);
  }
}
