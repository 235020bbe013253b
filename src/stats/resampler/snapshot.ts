/**
 * The bytes in a snapshot of a `Resampler`, which docs/snapshot_format.md describes.
 * @module
 */
import { type Figure, STATISTICS } from "../../common/checks/bucket_figures.ts";
import { type ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import type { Saved } from "../../common/serialisation/snapshot_format.ts";
import { demand } from "../../ring/snapshots.ts";
import { readUnits, writeUnits } from "../sum_bytes.ts";
import type { Buckets } from "./buckets.ts";
import type { OpenColumn } from "./open_column.ts";

const COLUMN_FLOATS = ["min", "max", "first", "firstTime", "last", "lastTime"] as const;

export function writeBuckets(buckets: Buckets): Uint8Array {
  const { rules: { figures }, previous } = buckets;
  const writer = new ByteWriter();
  writer.whole(figures.length);
  for (const figure of figures) writeFigure(writer, figure);
  for (const sample of previous) {
    writer.whole(sample === undefined ? 0 : 1);
    if (sample !== undefined) writer.float(sample);
  }
  for (const { index, columns } of buckets.held()) {
    writer.float(index);
    for (const column of columns) writeColumn(writer, column);
  }
  return writer.bytes;
}

function writeFigure(writer: ByteWriter, { name, column, statistic, q }: Figure): void {
  writer.text(name);
  writer.text(column);
  writer.whole(STATISTICS.indexOf(statistic));
  if (statistic === "quantile") writer.float(q);
}

function writeColumn(writer: ByteWriter, column: OpenColumn): void {
  const { samples, times, total } = column;
  if (samples !== undefined) {
    writer.whole(samples.length);
    for (const number of samples.concat(times)) writer.float(number);
    return;
  }
  const { positive, negative } = total.infinities;
  for (const count of [total.count, total.gaps, positive, negative]) writer.whole(count);
  writeUnits(writer, total.units());
  for (const name of COLUMN_FLOATS) writer.float(column[name]);
}

/** The figures as a user would write them, so that they get the same checks. */
export function readFigures(reader: ByteReader): Record<string, unknown> {
  const entries: [string, unknown][] = [];
  for (let left = reader.whole(); left > 0; left--) {
    const name = reader.text();
    const column = reader.text();
    const statistic = STATISTICS[reader.whole(STATISTICS.length - 1)];
    entries.push([name, statistic === "quantile" ? [column, statistic, reader.float()] : [column, statistic]]);
  }
  return Object.fromEntries(entries);
}

/** Reads what follows the figures, into buckets that hold nothing but their times. */
export function readBuckets(saved: Saved, reader: ByteReader, buckets: Buckets): void {
  const { cuts } = buckets.rules;
  buckets.previous = buckets.columnNames.map(() => reader.whole(1) === 1 ? reader.float() : undefined);
  let lowest = buckets.nextIndex;
  while (!reader.isDone) {
    const index = reader.float();
    const start = cuts.startOf(index);
    demand(saved, index >= lowest && cuts.indexOf(start) === index && start <= buckets.newestTime, "a bucket", index);
    const holds = (time: number): boolean => cuts.indexOf(time) === index;
    for (const column of buckets.bucketAt(index).columns) {
      demand(saved, readColumn(reader, column, holds), "a column of a bucket", index);
    }
    lowest = index + 1;
  }
}

/** Says whether the column's parts agree with one another. */
function readColumn(reader: ByteReader, column: OpenColumn, holds: (time: number) => boolean): boolean {
  if (column.samples !== undefined) {
    const samples: number[] = [];
    for (let left = reader.whole(); left > 0; left--) samples.push(reader.float());
    for (const sample of samples) column.add(sample, reader.float());
    return column.times.every(holds);
  }
  const count = reader.whole();
  const gaps = reader.whole();
  const infinities = { positive: reader.whole(count), negative: reader.whole(count) };
  const units = readUnits(reader);
  column.total.addSaved({ count, gaps, infinities, units });
  for (const name of COLUMN_FLOATS) column[name] = reader.float();
  if (count + gaps === 0) return units === 0n && !column.hasSample;
  return holds(column.firstTime) && holds(column.lastTime) && (count === 0 || column.min <= column.max);
}
