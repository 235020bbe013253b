/**
 * The snapshot of a `Resampler`, which docs/snapshot_format.md describes. Version 1 is written wherever it holds all the
 * state.
 * @module
 */
import { METHODS } from "../common/checks/statistics_options.ts";
import { ELEMENT_TYPES, type PlainArray, UINT8 } from "../common/dtypes.ts";
import { type ByteReader, ByteWriter } from "../common/serialisation/byte_stream.ts";
import { headOf, NUMBER, type SavedValues } from "../common/serialisation/fields.ts";
import { encodeParts, type Saved } from "../common/serialisation/snapshot_format.ts";
import { CLOSED_ENDS, EMPTY_POLICIES } from "../figures/bucket_rules.ts";
import { type Output, STATISTICS } from "../figures/buckets.ts";
import { demand, NAN_FIELD, nanPolicyOf } from "../ring/snapshots.ts";
import { type Calendar, calendar, type CalendarOptions } from "../time/calendar.ts";
import { EvenCuts } from "../time/cuts.ts";
import type { Buckets } from "./buckets.ts";
import { LATE_POLICIES, type ResamplerSettings } from "./plan.ts";
import { canHaveRows, indexBefore, readStream, writeStream } from "./stream_bytes.ts";

/** @internal */
export const FORMAT = {
  className: "Resampler",
  versions: 2,
  fields: {
    every: NUMBER,
    origin: NUMBER,
    lateness: NUMBER,
    late: { choices: LATE_POLICIES },
    nan: NAN_FIELD,
    empty: { choices: EMPTY_POLICIES },
    newestTime: NUMBER,
    nextIndex: NUMBER,
    flushedIndex: NUMBER,
    dropped: NUMBER,
    closed: { choices: CLOSED_ENDS, since: 2 },
    maxHold: { since: 2 },
    hasClock: { choices: [false, true], since: 2 },
    maxAhead: { since: 2 },
    maxKeys: { since: 2 },
    hasOnClose: { choices: [false, true], since: 2 },
  },
  options: ["onClose", "clock"],
} as const;

type Fields = SavedValues<typeof FORMAT.fields>;

/** Version 1 has these statistics, under ids of its own. */
const FIRST_IDS: Partial<Record<Output["statistic"], number>> = {
  count: 0,
  sum: 1,
  mean: 2,
  min: 3,
  max: 4,
  first: 5,
  last: 6,
  variance: 7,
  stdev: 8,
  median: 9,
  quantile: 10,
  increase: 11,
  timeMean: 12,
};

export function save(buckets: Buckets, hasOnClose: boolean): PlainArray<"uint8"> {
  const { plan, keys, gate } = buckets;
  const { cuts, holdsEnd } = plan.bucketing;
  const version = hasOnClose || needsSecondVersion(buckets) ? 2 : 1;
  const onlyStream = keys.states.get(null) ?? buckets.createStream(null);
  const fields = {
    every: cuts instanceof EvenCuts ? cuts.every : 0,
    origin: cuts instanceof EvenCuts ? cuts.origin : 0,
    lateness: plan.lateness,
    late: plan.late,
    nan: nanPolicyOf(plan.skipsGaps),
    empty: plan.empty,
    newestTime: gate.newestTime,
    nextIndex: version === 1 ? onlyStream.nextIndex : -Infinity,
    flushedIndex: gate.flushedIndex,
    dropped: buckets.dropped,
    closed: holdsEnd ? "right" as const : "left" as const,
    maxHold: plan.maxHold,
    hasClock: plan.clock !== undefined,
    maxAhead: plan.maxAhead,
    maxKeys: keys.maxKeys,
    hasOnClose,
  };
  const writer = new ByteWriter();
  if (version > 1) writeCalendarAndKeys(writer, buckets);
  writer.whole(plan.outputs.length);
  for (const output of plan.outputs) writeOutput(writer, output, version);
  if (version === 1) writeStream(writer, plan, onlyStream, version);
  else keys.write(writer, (stream) => writeStream(writer, plan, stream, version));
  return encodeParts(plan.owner, ELEMENT_TYPES[UINT8], headOf(FORMAT, fields, version), [writer.bytes]);
}

function needsSecondVersion({ plan, keys }: Buckets): boolean {
  const hasOwnOptions = ({ settings: { ddof, method, tolerance, wrap } }: Output): boolean =>
    ddof !== 1 || method !== 0 || tolerance > 0 || wrap > 0;
  const hasNewFigure = plan.outputs.some((output) => !(output.statistic in FIRST_IDS) || hasOwnOptions(output));
  const hasNewRule = plan.bucketing.holdsEnd || plan.empty === "hold" || plan.maxHold < Infinity;
  return hasNewFigure || hasNewRule || [plan.calendar, plan.clock, keys.by].some((part) => part !== undefined);
}

function writeCalendarAndKeys(writer: ByteWriter, { plan, keys }: Buckets): void {
  const spec = plan.calendar?.spec;
  writer.optionalText(spec?.period);
  for (const text of spec === undefined ? [] : [spec.timeZone, spec.offset, spec.unit]) writer.text(text);
  writer.optionalText(keys.by);
}

function readCalendar(reader: ByteReader): Calendar | undefined {
  const period = reader.optionalText();
  if (period === undefined) return undefined;
  const timeZone = reader.text();
  const offset = reader.text();
  const unit = reader.text();
  return calendar(period, { timeZone, offset, unit: unit === "" ? undefined : unit as CalendarOptions["unit"] });
}

function writeOutput(writer: ByteWriter, output: Output, version: number): void {
  const { figure, settings } = output;
  writer.text(output.name);
  writer.text(output.column);
  writer.whole(version === 1 ? FIRST_IDS[output.statistic]! : figure.id);
  if (figure.takesShare) writer.float(settings.q);
  if (version === 1) return;
  if (output.weights !== undefined) writer.text(output.weights);
  for (const number of [settings.ddof, settings.method, settings.tolerance, settings.wrap]) writer.float(number);
}

/** A figure as a user would write it, so that it gets the same checks. */
function readOutput(reader: ByteReader, version: number): [name: string, parts: unknown[]] {
  const name = reader.text();
  const column = reader.text();
  const id = reader.whole();
  const found = Object.entries(STATISTICS).find(([statistic, figure]) =>
    id === (version === 1 ? FIRST_IDS[statistic as Output["statistic"]] : figure.id)
  );
  reader.demand(found !== undefined);
  const [statistic, figure] = found!;
  const parts: unknown[] = figure.takesShare ? [column, statistic, reader.float()] : [column, statistic];
  if (version === 1) return [name, parts];
  if (figure.family === "weighted") parts.push(reader.text());
  const all: Record<string, unknown> = {
    ddof: reader.float(),
    method: METHODS[reader.float()],
    tolerance: reader.float(),
    wrap: reader.float() || undefined,
  };
  const own = figure.options.filter((option) => option in all).map((option) => [option, all[option]]);
  return [name, own.length > 0 ? [...parts, Object.fromEntries(own)] : parts];
}

/** The arguments of the constructor, but for the two functions. */
export function readArguments(
  { version }: Saved,
  fields: Fields,
  reader: ByteReader,
): { every: number | Calendar; figures: unknown; settings: ResamplerSettings } {
  const { lateness, late, nan, empty, closed, maxHold } = fields;
  const savedCalendar = version > 1 ? readCalendar(reader) : undefined;
  const by = version > 1 ? reader.optionalText() : undefined;
  const entries: [string, unknown][] = [];
  for (let left = reader.whole(); left > 0; left--) entries.push(readOutput(reader, version));
  const settings = {
    origin: savedCalendar === undefined ? fields.origin : undefined,
    lateness,
    late,
    nan,
    empty,
    closed,
    maxHold,
    maxAhead: fields.hasClock ? fields.maxAhead : undefined,
    by,
    maxKeys: by === undefined ? undefined : fields.maxKeys,
  };
  return { every: savedCalendar ?? fields.every, figures: Object.fromEntries(entries), settings };
}

/** Reads what follows the figures, into buckets that have had no row. */
export function load(saved: Saved, fields: Fields, reader: ByteReader, buckets: Buckets): void {
  const { newestTime, nextIndex, flushedIndex, dropped } = fields;
  const { gate, keys, agenda, plan: { bucketing } } = buckets;
  const newestIndex = newestTime === -Infinity ? -Infinity : bucketing.indexOf(newestTime);
  demand(saved, newestIndex < Infinity, "its time", newestTime);
  gate.newestTime = newestTime;
  demand(
    saved,
    flushedIndex === -Infinity || canHaveRows(buckets, indexBefore(buckets, flushedIndex)),
    "its time",
    flushedIndex,
  );
  gate.flushedIndex = flushedIndex;
  demand(saved, Number.isSafeInteger(dropped) && dropped >= 0, "its count of dropped rows", dropped);
  buckets.dropped = dropped;
  if (saved.version === 1) {
    const stream = readStream(reader, buckets, null, nextIndex);
    if (stream.newest !== undefined || stream.nextIndex > -Infinity) keys.states.set(null, stream);
  } else {
    keys.read(reader, (key) => readStream(reader, buckets, key));
  }
  reader.demand(reader.isDone);
  demand(saved, !gate.spansTooMany(newestIndex, agenda.lowestIndex), "its number of empty buckets", newestTime);
}
