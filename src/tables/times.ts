/**
 * The times of a series: numbers, or integers that are compared exactly.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import { checkAllocation, checkSetting, complaint, type Owner, POSITIVE } from "../common/checks/arguments.ts";
import { exactFloatOf } from "../common/checks/samples.ts";
import { checkTime, instantIn, inUnitsOf, type TimeFrame } from "../common/checks/times.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { totalLengthOf } from "../common/typed_arrays.ts";
import { endOfRise } from "../kernels/series/rise.ts";
import type { Call } from "./work_area.ts";
import {
  type ArrowData,
  ArrowSource,
  type ArrowVector,
  DATE,
  isArrowVector,
  storedIntegerAt,
  storesHalves,
  TIMESTAMP,
  valueTypeOf,
} from "./arrow.ts";
import { numberReaderOf } from "./arrow_numbers.ts";
import { type Chunk, chunkOf, holdsBigints, isPlain, type Reader, valueIn } from "./chunk.ts";
import { Column, type Convert } from "./column.ts";
import { ExactTimes } from "./exact_times.ts";
import { unreadableType } from "./samples.ts";

/** @internal */
export type Times = Column | ExactTimes;

/** By Arrow's code for the unit of a timestamp. */
const UNITS_PER_SECOND = [1, 1e3, 1e6, 1e9];

/** A length of time, such as that of a window, a bucket or a half-life. */
export function checkDuration(owner: Owner, name: string, given: unknown): number | bigint {
  return typeof given === "bigint" && given > 0n ? given : checkSetting(owner, COMPUTE, name, given, POSITIVE);
}

/** Times that were dates, text or the like. */
class DatedColumn extends Column {}

/** Whether they were anything but bare numbers or bigints. */
export function hasKnownUnit(times: Times): boolean {
  return times instanceof Column ? times instanceof DatedColumn : times.unitsPerSecond !== undefined;
}

/**
 * The first time decides which kind they are. `rowCount` is as for `chunkOf`. `frame` is that of any calendar, and `name`
 * that of the argument.
 */
export function timesOf(call: Call, series: unknown, rowCount?: number, frame?: TimeFrame, name = "times"): Times {
  const { owner } = call;
  if (typeof series === "string") throw complaint(DataTypeError, owner, COMPUTE, `${name} must be a list`, series);
  const vector = isArrowVector(series) ? series : undefined;
  const type = vector && valueTypeOf(vector);
  const chunks = vector ? new ArrowSource(vector, timeReaderOf).chunks() : [chunkOf(owner, name, series, rowCount)];
  const first = chunks.length > 0 && chunks[0].length > 0 ? valueIn(chunks[0], 0) : 0;
  // Arrow stores some dates as bigints, but they are milliseconds, as a Date is.
  if (typeof first === "bigint" && type?.typeId !== DATE) {
    return exactTimesOf(owner, chunks, type?.typeId === TIMESTAMP ? UNITS_PER_SECOND[type.unit!] : undefined);
  }
  const column = new Column(call, chunks, converterOf(owner, name, vector, frame));
  if (typeof first === "number" && type?.typeId !== DATE) return column;
  // Reading a date costs more than a figure does, so each is read only once.
  const floats = column.toFloats();
  const values = type?.typeId === DATE ? floats.map((milliseconds) => inUnitsOf(frame, milliseconds)) : floats;
  return new DatedColumn(call, [{ values, length: values.length }]);
}

function timeReaderOf(data: ArrowData, source: ArrowSource): Reader | undefined {
  if (data.type.typeId !== TIMESTAMP) return numberReaderOf(data, source);
  return storesHalves(data) ? (index) => storedIntegerAt(data, index) : undefined;
}

function converterOf(owner: Owner, name: string, vector: ArrowVector | undefined, frame?: TimeFrame): Convert {
  return (value, row) => {
    const milliseconds = instantIn(value, frame);
    if (Number.isFinite(milliseconds)) return inUnitsOf(frame, milliseconds!);
    if (typeof value === "bigint") return exactFloatOf(owner, COMPUTE, name, value, row);
    if (vector !== undefined && value !== null && typeof value !== "string") {
      throw unreadableType(owner, `${name}[${row}] must be a time`, vector, value);
    }
    const origin = vector !== undefined && value !== null ? `, from an Arrow ${vector.type},` : "";
    return checkTime(owner, COMPUTE, `${name}[${row}]${origin}`, value, frame);
  };
}

function exactTimesOf(owner: Owner, chunks: Chunk[], unitsPerSecond: number | undefined): ExactTimes {
  const areTyped = chunks.every((chunk) => isPlain(chunk) && holdsBigints(chunk.values));
  const values = areTyped ? joined(owner, chunks) : integersOf(owner, chunks);
  return new ExactTimes(values, totalLengthOf(chunks), unitsPerSecond);
}

function joined(owner: Owner, chunks: Chunk[]): BigInt64Array {
  const first = chunks[0].values as BigInt64Array;
  if (chunks.length === 1) return first;
  const length = totalLengthOf(chunks);
  const times = checkAllocation(owner, COMPUTE, length, () => new (first.constructor as typeof BigInt64Array)(length));
  let row = 0;
  for (const chunk of chunks) {
    times.set((chunk.values as BigInt64Array).subarray(0, chunk.length), row);
    row += chunk.length;
  }
  return times;
}

function integersOf(owner: Owner, chunks: Chunk[]): bigint[] {
  const times: bigint[] = [];
  for (const chunk of chunks) {
    for (let index = 0; index < chunk.length; index++) {
      const time = valueIn(chunk, index);
      if (typeof time !== "bigint" && !Number.isInteger(time)) {
        const problem = `times[${times.length}] must be an integer, as times[0] is`;
        throw complaint(DataTypeError, owner, COMPUTE, problem, time);
      }
      times.push(BigInt(time as bigint));
    }
  }
  return times;
}

/**
 * Throws unless the times are finite, and never fall within a group. Group g has the places from `borders[g]` up to
 * `borders[g + 1]`. `rowAt` gives the row of the input at a place, if the rows have been put into groups. `remedy`
 * says what else the call would take.
 */
export function checkRising(
  call: Call,
  times: Times,
  borders: ArrayLike<number>,
  rowAt?: (place: number) => number,
  remedy = "",
): void {
  const { owner } = call;
  const place = firstFallOf(call, times, borders);
  if (place < 0) return;
  const name = `times[${rowAt?.(place) ?? place}]`;
  const time = times.at(place);
  if (typeof time === "number") checkTime(owner, COMPUTE, name, time);
  const problem = `${name} must be at least ${times.at(place - 1)}${
    rowAt ? ", the last time of its key" : ""
  }${remedy}`;
  throw complaint(ValueRangeError, owner, COMPUTE, problem, time);
}

/** The first place whose time is not finite, or is below the one before it in its group; or -1. */
export function firstFallOf(call: Call, times: Times, borders: ArrayLike<number>): number {
  return times instanceof Column ? firstFallOfFloats(call, times, borders) : firstFallOfIntegers(times, borders);
}

function firstFallOfFloats({ library }: Call, times: Column, borders: ArrayLike<number>): number {
  let fall = -1;
  let nextGroup = 0;
  let latest = 0;
  times.forEachPiece((values, from) => {
    let index = 0;
    while (fall < 0 && index < values.length) {
      if (from + index === borders[nextGroup]) {
        latest = -Number.MAX_VALUE;
        nextGroup++;
      }
      const stop = Math.min(values.length, borders[nextGroup] - from);
      index = endOfRise(library, values, index, stop, latest);
      if (index < stop) fall = from + index;
      else latest = values[stop - 1];
    }
  });
  return fall;
}

function firstFallOfIntegers(times: ExactTimes, borders: ArrayLike<number>): number {
  for (let group = 1; group < borders.length; group++) {
    const end = borders[group];
    for (let place = borders[group - 1] + 1; place < end; place++) {
      if (times.difference(place, place - 1) < 0) return place;
    }
  }
  return -1;
}
