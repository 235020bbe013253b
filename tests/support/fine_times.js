// Times to the nanosecond, in each form that has them.
import { Temporal } from "@js-temporal/polyfill";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import { fromArrow } from "arquero";

export const MILLISECOND = 1_000_000n;
/** In nanoseconds. Here float64 tells only every 256th from the next. */
export const START = 1_700_000_000_000_000_000n;

const instantOf = (time) => Temporal.Instant.fromEpochNanoseconds(time);
export const textOf = (time) => instantOf(time).toString();

/** A vector of apache-arrow with these stored values. */
export const vectorOf = (type, data) => arrow.makeVector(arrow.makeData({ type, data, length: data.length }));
export const stampsOf = (times) => vectorOf(new arrow.TimestampNanosecond("UTC"), BigInt64Array.from(times));

/** The bytes of an Arrow file of some vectors, in two batches. */
export function fileOf(vectors) {
  const table = new arrow.Table(vectors);
  return arrow.tableToIPC(table.numRows < 2 ? table : table.slice(0, 1).concat(table.slice(1)));
}

/** Each reads such a file. */
export const READERS = { "apache-arrow": arrow.tableFromIPC, flechette: flechette.tableFromIPC, Arquero: fromArrow };

export const columnOf = (table, name) => table.getChild?.(name) ?? table.column(name);

/** Each turns nanoseconds since 1970 into a list of times. Beside any of them, a number is in milliseconds. */
export const FORMS = {
  text: (times) => times.map(textOf),
  "text with an offset": (times) => times.map((time) => instantOf(time).toString({ timeZone: "Asia/Kolkata" })),
  "Temporal instants": (times) => times.map(instantOf),
  "Temporal's other values": (times) =>
    times.map((time, row) => {
      const zoned = instantOf(time).toZonedDateTimeISO("UTC");
      return row % 2 === 0 ? zoned : zoned.toPlainDateTime();
    }),
  "Dates among text": (times) =>
    times.map((time) => time % MILLISECOND === 0n ? new Date(Number(time / MILLISECOND)) : textOf(time)),
  "Arrow strings": (times) => arrow.vectorFromArray(times.map(textOf)),
  ...Object.fromEntries(
    Object.entries(READERS).map(([name, read]) => [
      `timestamps of ${name}`,
      (times) => columnOf(read(fileOf({ time: stampsOf(times) })), "time"),
    ]),
  ),
};

/** Rising times, many of which lie a nanosecond from a whole millisecond, or from a millisecond after another. */
export function fineTimes(pick, length, start = START) {
  const times = [start];
  while (times.length < length) {
    const last = times.at(-1);
    const toWhole = MILLISECOND - (last - start) % MILLISECOND;
    times.push(last + pick([0n, 1n, 1n, 99n, 299_999n, 300_000n, 999_999n, MILLISECOND, toWhole - 1n, toWhole]));
  }
  return times;
}
