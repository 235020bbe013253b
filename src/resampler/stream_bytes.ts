/**
 * The buckets of one key in a snapshot. What is read must agree with the resampler's time, which is restored first.
 * @module
 */
import type { RowKey } from "../common/key_table.ts";
import type { ByteReader, ByteWriter } from "../common/serialisation/byte_stream.ts";
import { predecessorOf } from "../kernels/arithmetic/rounding.ts";
import { readSum, writeSum } from "../kernels/arithmetic/sum_bytes.ts";
import type { Buckets } from "./buckets.ts";
import { OpenBucket } from "./open_bucket.ts";
import type { OpenColumn } from "./open_column.ts";
import type { Plan } from "./plan.ts";
import type { Stream } from "./stream.ts";

const COLUMN_FLOATS = ["min", "max", "first", "firstTime", "last", "lastTime"] as const;

export function writeStream(writer: ByteWriter, plan: Plan, stream: Stream, version: number): void {
  if (version > 1) writer.float(stream.nextIndex);
  plan.keepsSamples.forEach((_, column) => {
    const last = stream.previous[column];
    writer.flag(last !== undefined);
    if (last !== undefined) writer.float(last.value);
    if (last !== undefined && version > 1) writer.float(last.time);
  });
  if (version > 1) writer.whole(stream.heldCount);
  for (const { index, columns, weighted = [] } of stream.held()) {
    writer.float(index);
    for (const column of columns) writeColumn(writer, column);
    for (const { products, weights } of weighted) {
      writeSum(writer, products);
      writeSum(writer, weights);
    }
  }
}

function writeColumn(writer: ByteWriter, column: OpenColumn): void {
  const { kept } = column;
  if (kept === undefined) {
    writeSum(writer, column.total);
    for (const name of COLUMN_FLOATS) writer.float(column[name]);
  } else {
    writer.whole(kept.samples.length);
    for (const number of kept.samples.concat(kept.times)) writer.float(number);
  }
}

/** It also puts the stream on the agenda. Version 1 has its `nextIndex` in a field, and then that is given. */
export function readStream(reader: ByteReader, buckets: Buckets, key: RowKey, givenNextIndex?: number): Stream {
  const { plan, agenda, gate } = buckets;
  const { cuts } = plan.bucketing;
  const isFirstVersion = givenNextIndex !== undefined;
  const stream = buckets.createStream(key);
  const nextIndex = givenNextIndex ?? reader.float();
  const lastIndex = nextIndex === -Infinity ? undefined : indexBefore(buckets, nextIndex);
  reader.demand(lastIndex === undefined || (canHaveRows(buckets, lastIndex) && !buckets.isOpen(lastIndex)));
  stream.nextIndex = nextIndex;
  // Version 1 has no `maxHold`, so any earlier time will do for a sample.
  const readTime = (): number => isFirstVersion ? cuts.startOf(lastIndex ?? 0) : reader.float();
  stream.previous = plan.keepsSamples.map(() =>
    reader.flag() ? { value: reader.float(), time: readTime() } : undefined
  );
  if (lastIndex !== undefined && plan.empty !== "drop") agenda.add(nextIndex, stream);
  let left = isFirstVersion ? Infinity : reader.whole();
  for (; left > 0 && !(isFirstVersion && reader.isDone); left--) {
    const bucket = readBucket(reader, buckets);
    reader.demand(bucket.index >= nextIndex && bucket.index > (stream.newest?.index ?? -Infinity));
    stream.hold(bucket);
    agenda.add(bucket.index, stream);
    gate.highestIndex = Math.max(gate.highestIndex, bucket.index);
  }
  return stream;
}

function readBucket(reader: ByteReader, buckets: Buckets): OpenBucket {
  const { plan } = buckets;
  const index = reader.float();
  reader.demand(canHaveRows(buckets, index));
  const bucket = new OpenBucket(plan, index);
  for (const column of bucket.columns) readColumn(reader, column, (time) => plan.bucketing.indexOf(time) === index);
  for (const { products, weights } of bucket.weighted ?? []) {
    readSum(reader, products);
    readSum(reader, weights);
  }
  return bucket;
}

function readColumn(reader: ByteReader, column: OpenColumn, holds: (time: number) => boolean): void {
  const { kept, total } = column;
  if (kept !== undefined) {
    const samples: number[] = [];
    for (let left = reader.whole(); left > 0; left--) samples.push(reader.float());
    for (const sample of samples) column.add(sample, reader.float());
    return reader.demand(kept.times.every(holds));
  }
  readSum(reader, total);
  for (const name of COLUMN_FLOATS) column[name] = reader.float();
  if (total.count + total.gaps === 0) return reader.demand(!column.hasSample);
  reader.demand(holds(column.firstTime) && holds(column.lastTime) && (total.count === 0 || column.min <= column.max));
}

/** Whether a number is the index of a bucket that a row so far can have been in. */
export function canHaveRows({ plan, gate }: Buckets, index: number): boolean {
  const { cuts } = plan.bucketing;
  const start = cuts.startOf(index);
  return cuts.indexOf(start) === index && start <= gate.newestTime + (plan.clock === undefined ? 0 : plan.maxAhead);
}

/** NaN for a number that is no index. */
export function indexBefore({ plan }: Buckets, index: number): number {
  const { cuts } = plan.bucketing;
  const before = cuts.indexOf(predecessorOf(cuts.startOf(index)));
  return before === before && cuts.next(before) === index ? before : NaN;
}
