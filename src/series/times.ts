/**
 * The times of a series: numbers, or integers that are compared exactly.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import { checkSetting, complaint, type Owner, POSITIVE } from "../common/checks.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { checkTime } from "../common/times.ts";
import { mayShareBuffer } from "../common/typed_arrays.ts";
import { type Chunk, valueIn } from "./arrow.ts";
import { chunksOf, Column, columnOver, exactFloatOf, isWide, listOf } from "./column.ts";
import type { Groups } from "./groups.ts";
import type { Call } from "./work_area.ts";

/** @internal */
export type Times = Column | ArrayLike<bigint>;

/** The first time decides which kind they are. */
export function timesOf(call: Call, series: unknown): Times {
  const { owner } = call, chunks = chunksOf(owner, "times", series) ?? listOf(owner, "times", series);
  if (chunks.length > 0 && typeof valueIn(chunks[0], 0) === "bigint") return exactTimesOf(owner, chunks);
  return new Column(call, chunks, (value, index) => {
    const name = `times[${index}]`;
    return typeof value === "bigint" ? exactFloatOf(owner, name, value) : checkTime(owner, COMPUTE, name, value);
  });
}

function exactTimesOf(owner: Owner, chunks: Chunk[]): ArrayLike<bigint> {
  const [first] = chunks;
  const isPlain = chunks.every(({ values, validity }) => isWide(values) && !validity && !first.decode);
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  if (isPlain && chunks.length === 1) return (first.values as BigInt64Array).subarray(0, length);
  const times = isPlain ? new (first.values.constructor as BigInt64ArrayConstructor)(length) : [];
  let row = 0;
  for (const chunk of chunks) {
    for (let index = 0; index < chunk.length; index++) {
      const time = valueIn(chunk, index);
      if (typeof time !== "bigint" && !Number.isInteger(time)) {
        throw complaint(
          DataTypeError,
          owner,
          COMPUTE,
          `times[${row}] must be an integer, as times[0] is a bigint`,
          time,
        );
      }
      times[row++] = BigInt(time as bigint);
    }
  }
  return times;
}

/** A `duration` or a `halfLife`. */
export function checkSpan(owner: Owner, name: string, span: unknown): number | bigint {
  return typeof span === "bigint" && span > 0n ? span : checkSetting(owner, COMPUTE, name, span, POSITIVE);
}

/** The times group by group, in memory that filling `out` does not change. They must not fall within a group. */
export function arrangeTimes(call: Call, times: Times, groups: Groups | undefined, out: Float64Array): Times {
  const arranged = times instanceof Column
    ? groups ? columnOver(call, groups.gather(times)) : times.apartFrom(out, false)
    : arrangeExact(times, groups, out);
  const borders = groups?.borders ?? [0, times.length];
  const fallen = arranged instanceof Column ? firstFallOf(arranged, borders) : firstExactFallOf(arranged, borders);
  if (fallen < 0) return arranged;
  const [before, time] = [Math.max(0, fallen - 1), fallen].map((row) => timeAt(arranged, row));
  const name = `times[${groups?.rows()[fallen] ?? fallen}]`;
  if (typeof time === "number") checkTime(call.owner, COMPUTE, name, time);
  const problem = `${name} must be at least ${before}${groups ? ", the last time of its key" : ""}`;
  throw complaint(ValueRangeError, call.owner, COMPUTE, problem, time);
}

function timeAt(times: Times, row: number): number | bigint {
  return times instanceof Column ? times.at(row) : times[row];
}

function arrangeExact(times: ArrayLike<bigint>, groups: Groups | undefined, out: Float64Array): ArrayLike<bigint> {
  if (groups === undefined) return mayShareBuffer(times, out) ? (times as BigInt64Array).slice() : times;
  const rows = groups.rows(), arranged = (times as BigInt64Array).slice();
  for (let place = 0; place < rows.length; place++) arranged[place] = times[rows[place]];
  return arranged;
}

/** The first row whose time is not finite, or is below that of the row before it in its group; or -1. */
function firstFallOf(times: Column, borders: ArrayLike<number>): number {
  let fallen = -1, group = 0, carried = 0;
  times.forEachPiece((values, from) => {
    for (let index = 0; fallen < 0 && index < values.length;) {
      if (from + index === borders[group]) [carried, group] = [-Number.MAX_VALUE, group + 1];
      const stop = Math.min(values.length, borders[group] - from);
      let latest = carried;
      while (index < stop && values[index] >= latest && values[index] < Infinity) latest = values[index++];
      if (index < stop) fallen = from + index;
      carried = latest;
    }
  });
  return fallen;
}

function firstExactFallOf(times: ArrayLike<bigint>, borders: ArrayLike<number>): number {
  for (let group = 1; group < borders.length; group++) {
    for (let row = borders[group - 1] + 1; row < borders[group]; row++) if (times[row] < times[row - 1]) return row;
  }
  return -1;
}
