import { COMPUTE } from "../common/checks/actions.ts";
import {
  checkChoice,
  checkOptions,
  checkSetting,
  ownerNamed,
  POSITIVE_INTEGER,
  type Rule,
} from "../common/checks/arguments.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { type BackendOptions, chooseLibrary } from "../kernels/backend.ts";
import * as contract from "../kernels/series/generated/contract.ts";
import { NOWHERE } from "../kernels/series/outline.ts";
import { chooseTriangles } from "../kernels/series/triangles.ts";
import type { Series, SeriesTimes } from "./arguments.ts";
import { outlinesOf } from "./buckets/batches.ts";
import { BucketList } from "./buckets/bucket_list.ts";
import { Column, columnOver } from "./input/column.ts";
import { knownLengthOf, samplesOf } from "./input/samples.ts";
import { checkRising, type Times, timesOf } from "./input/times.ts";
import { checkLength } from "./output.ts";
import { type Call, createFloats, createIndexes } from "./work_area.ts";

/** The options of `downsample`. */
export interface DownsampleOptions extends BackendOptions {
  /** One time for each value. They must never fall. Without them, the values are evenly spaced. */
  times?: SeriesTimes;
  /**
   * `"m4"`, the default, cuts the range into `width` equal columns. Of each it keeps the first, lowest, highest and
   * last sample present, and the first gap, so that the line breaks there. `"lttb"` keeps `width` of the samples
   * present, by Largest-Triangle-Three-Buckets, and needs a `width` of at least 3.
   */
  method?: "m4" | "lttb";
}

const OWNER = /* @__PURE__ */ ownerNamed("downsample");
const LTTB_WIDTH: Rule = {
  text: 'an integer of at least 3 under method: "lttb"',
  holds: (value) => Number.isSafeInteger(value) && value >= 3,
};
/** A column keeps at most its first, lowest, highest and last sample, and a gap. */
const MOST_IN_COLUMN = 5;

/**
 * The indexes of the samples that are worth drawing in a chart of `width` pixels, in rising order.
 *
 * ```ts
 * import { downsample } from "numring";
 *
 * const values = [1, 2, 9, 2, 1, 1, -6, 0, 1, 2];
 * console.log(...downsample(values, 1)); // 0 2 6 9
 * console.log(...downsample(values, 3, { method: "lttb" })); // 0 2 9
 * ```
 */
export function downsample(values: Series, width: number, options?: DownsampleOptions): PlainArray<"uint32"> {
  checkOptions(OWNER, COMPUTE, options, ["times", "method", "backend"]);
  const isM4 = checkChoice(OWNER, COMPUTE, "method", options?.method, ["m4", "lttb"]) === "m4";
  checkSetting(OWNER, COMPUTE, "width", width, isM4 ? POSITIVE_INTEGER : LTTB_WIDTH);
  const call: Call = { owner: OWNER, library: chooseLibrary(OWNER, options?.backend, COMPUTE) };
  const samples = samplesOf(call, "values", values, knownLengthOf([options?.times]));
  const times = options?.times === undefined ? undefined : timesOf(call, options.times, samples.length);
  if (times !== undefined) {
    checkLength(OWNER, "times", times.length, samples.length);
    checkRising(call, times, [0, times.length]);
  }
  if (samples.length === 0) return new Uint32Array(0);
  return (isM4 ? byM4 : byTriangles)(call, samples, times, width) as PlainArray<"uint32">;
}

/** Gives the time from the first row to any other. */
function offsetReaderOf(times: Times | undefined): (row: number) => number {
  if (times === undefined) return (row) => row;
  if (!(times instanceof Column)) return (row) => times.difference(row, 0);
  const timeAt = times.reader();
  const first = timeAt(0);
  return (row) => timeAt(row) - first;
}

/** Jugel and others, 2014. A line through these has the same pixels as one through all the samples. */
function byM4(call: Call, samples: Column, times: Times | undefined, width: number): Uint32Array {
  const { length } = samples;
  const offsetAt = offsetReaderOf(times);
  const range = offsetAt(length - 1);
  const columnAt = (row: number): number =>
    range === 0 ? 0 : Math.min(Math.floor(offsetAt(row) * width / range), width - 1);
  const columns = new BucketList(OWNER);
  let row = 0;
  while (row < length) {
    const column = columnAt(row);
    row = columns.addFrom(row, length, (other) => columnAt(other) === column);
  }

  const kept = new RisingIndexes(Math.min(length, MOST_IN_COLUMN * columns.length));
  for (const { from, to, cells, shift } of outlinesOf(call, samples, columns)) {
    for (let at = 0; at < (to - from) * contract.OUTLINE_CELLS; at += contract.OUTLINE_CELLS) {
      if (cells[at + contract.OUTLINE_COUNT] > 0) {
        kept.add(cells[at + contract.OUTLINE_FIRST] + shift);
        kept.add(cells[at + contract.OUTLINE_LOWEST] + shift);
        kept.add(cells[at + contract.OUTLINE_HIGHEST] + shift);
        kept.add(cells[at + contract.OUTLINE_LAST] + shift);
      }
      if (cells[at + contract.OUTLINE_FIRST_GAP] !== NOWHERE) kept.add(cells[at + contract.OUTLINE_FIRST_GAP] + shift);
    }
  }
  return kept.toArray();
}

/** A set of indexes that arrive nearly in order. */
class RisingIndexes {
  readonly #indexes: Uint32Array;
  #length = 0;

  constructor(room: number) {
    this.#indexes = createIndexes(OWNER, room);
  }

  add(index: number): void {
    const indexes = this.#indexes;
    let place = this.#length;
    while (place > 0 && indexes[place - 1] > index) place--;
    if (place > 0 && indexes[place - 1] === index) return;
    for (let later = this.#length; later > place; later--) indexes[later] = indexes[later - 1];
    indexes[place] = index;
    this.#length++;
  }

  toArray(): Uint32Array {
    return this.#indexes.slice(0, this.#length);
  }
}

function byTriangles(call: Call, samples: Column, times: Times | undefined, width: number): Uint32Array {
  const ys = samples.toFloats();
  const count = countPresent(call, columnOver(call, ys));
  const hasGaps = count < samples.length;
  const rows = hasGaps || count <= width ? presentRowsOf(ys, count) : undefined;
  if (count <= width) return rows!;
  const chosen = createIndexes(OWNER, width);
  const offsetAt = offsetReaderOf(times);
  if (rows === undefined) {
    const xs = times instanceof Column ? times.toFloats() : times && listOf(count, offsetAt);
    chooseTriangles(call.library, { xs, ys, count }, chosen);
    return chosen;
  }
  const points = { xs: listOf(count, (at) => offsetAt(rows[at])), ys: listOf(count, (at) => ys[rows[at]]), count };
  chooseTriangles(call.library, points, chosen);
  return chosen.map((place) => rows[place]);
}

function countPresent(call: Call, samples: Column): number {
  const whole = new BucketList(OWNER);
  whole.addFrom(0, samples.length, () => true);
  let count = 0;
  for (const { cells } of outlinesOf(call, samples, whole)) count += cells[contract.OUTLINE_COUNT];
  return count;
}

function presentRowsOf(samples: Float64Array, count: number): Uint32Array {
  const rows = createIndexes(OWNER, count);
  let place = 0;
  for (let row = 0; row < samples.length; row++) {
    if (samples[row] === samples[row]) rows[place++] = row;
  }
  return rows;
}

function listOf(length: number, valueAt: (index: number) => number): Float64Array {
  const list = createFloats(OWNER, length);
  for (let index = 0; index < length; index++) list[index] = valueAt(index);
  return list;
}
