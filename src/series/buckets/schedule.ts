/**
 * Which buckets a call of `resample` has, and where each goes in the result.
 * @module
 */
import { COMPUTE } from "../../common/checks/actions.ts";
import { complaint, type Owner } from "../../common/checks/arguments.ts";
import { MOST_BUCKETS } from "../../common/checks/bucket_figures.ts";
import { ValueRangeError } from "../../common/errors.ts";
import { TOO_FAR } from "../../kernels/arithmetic/cuts.ts";
import type { Arrangement } from "../arrange.ts";
import { search } from "../bounds.ts";
import { createFloats, createIndexes } from "../work_area.ts";
import { BucketList } from "./bucket_list.ts";
import type { Timeline } from "./timeline.ts";

/** @internal */
export interface Schedule {
  readonly timeline: Timeline;
  /** The buckets that have rows. */
  readonly buckets: BucketList;
  /** Group g has the rows from `rowBorders[g]` up to `rowBorders[g + 1]`. `resultBorders` says the same of its results. */
  readonly rowBorders: ArrayLike<number>;
  readonly resultBorders: Uint32Array;
  /** For each result, the index of its bucket among the cuts. */
  readonly indexes: Float64Array;
  /** The result of each bucket that has rows. It is `undefined` if there are no other results. */
  readonly places: Uint32Array | undefined;
}

/** The buckets that have rows, before any is given its place. */
interface Found extends Pick<Schedule, "buckets" | "rowBorders" | "resultBorders"> {
  /** Group g has the buckets from `bucketBorders[g]` up to `bucketBorders[g + 1]`. */
  readonly bucketBorders: Uint32Array;
}

export function scheduleOf(owner: Owner, rows: Arrangement, timeline: Timeline, keepsEmpty: boolean): Schedule {
  const found = findBuckets(owner, rows, timeline, keepsEmpty);
  const { buckets, rowBorders, resultBorders } = found;
  return { timeline, buckets, rowBorders, resultBorders, ...placeBuckets(owner, found, timeline) };
}

/** It also counts the results, so that too many are refused before any memory is taken for them. */
function findBuckets(owner: Owner, rows: Arrangement, { cuts, range, timeAt }: Timeline, keepsEmpty: boolean): Found {
  const rowBorders = rows.borders;
  const buckets = new BucketList(owner);
  const bucketBorders = createIndexes(owner, rowBorders.length);
  const resultBorders = createIndexes(owner, rowBorders.length);
  const indexAt = (row: number): number => {
    const index = cuts.indexOf(timeAt(row));
    return index === index ? index : refuseTime(owner, rows, row, TOO_FAR);
  };
  for (let group = 1; group < rowBorders.length; group++) {
    let row = rowBorders[group - 1];
    let end = rowBorders[group];
    if (range !== undefined) {
      row = search(row, end, (other) => timeAt(other) < range[0]);
      end = search(row, end, (other) => timeAt(other) < range[1]);
    }
    const spanned = row < end ? indexAt(end - 1) - indexAt(row) + 1 : 0;
    if (keepsEmpty && resultBorders[group - 1] + spanned > MOST_BUCKETS) refuseSpan(owner, rows, row, end - 1);
    while (row < end) {
      const limit = cuts.startOf(indexAt(row) + 1);
      row = buckets.addFrom(row, end, (other) => timeAt(other) < limit);
    }
    bucketBorders[group] = buckets.length;
    resultBorders[group] = keepsEmpty ? resultBorders[group - 1] + spanned : buckets.length;
  }
  return { buckets, rowBorders, bucketBorders, resultBorders };
}

/** Lists every result's bucket, with any empty ones that are kept. */
function placeBuckets(owner: Owner, found: Found, { cuts, timeAt }: Timeline): Pick<Schedule, "indexes" | "places"> {
  const { buckets, bucketBorders, resultBorders } = found;
  const indexes = createFloats(owner, resultBorders.at(-1)!);
  const places = indexes.length > buckets.length ? createIndexes(owner, buckets.length) : undefined;
  let place = 0;
  for (let group = 1; group < bucketBorders.length; group++) {
    for (let bucket = bucketBorders[group - 1]; bucket < bucketBorders[group]; bucket++) {
      const index = cuts.indexOf(timeAt(buckets.starts[bucket]));
      if (places !== undefined) {
        const nextIndex = bucket === bucketBorders[group - 1] ? index : indexes[place - 1] + 1;
        for (let empty = nextIndex; empty < index; empty++) indexes[place++] = empty;
        places[bucket] = place;
      }
      indexes[place++] = index;
    }
  }
  return { indexes, places };
}

function nameOf({ groups }: Arrangement, place: number): string {
  return `times[${groups?.rows()[place] ?? place}]`;
}

function refuseTime(owner: Owner, rows: Arrangement, place: number, rule: string): never {
  throw complaint(ValueRangeError, owner, COMPUTE, `${nameOf(rows, place)} must ${rule}`, rows.times.at(place));
}

function refuseSpan(owner: Owner, rows: Arrangement, first: number, last: number): never {
  const earliest = `${nameOf(rows, first)}, which is ${rows.times.at(first)}`;
  return refuseTime(owner, rows, last, `be nearer to ${earliest}, since empty: "keep" gives at most 2^27 buckets`);
}
