/**
 * What Arrow's dates and timestamps mean as times, in a column of apache-arrow or of flechette. Both libraries give a
 * timestamp as a float of milliseconds, which rounds its finer digits, so those are read from what is stored.
 * @module
 */
import type { Owner } from "../common/checks/arguments.ts";
import type { TimeFrame } from "../common/checks/times.ts";
import { Instant } from "../common/instant.ts";
import { lengthOf, tagOf } from "../common/typed_arrays.ts";
import { warnOnce } from "../common/warn.ts";
import {
  type ArrowData,
  ArrowSource,
  type ArrowType,
  DATE,
  DAYS,
  isArrowVector,
  storedIntegerAt,
  storesHalves,
  TIMESTAMP,
  valueTypeOf,
} from "./arrow.ts";
import { MILLISECONDS_IN_A_DAY } from "./arrow_numbers.ts";
import { type Chunk, ChunkedRows, type Reader } from "./chunk.ts";
import type { StampUnit } from "./exact_times.ts";

/** By Arrow's code for the unit of a timestamp. */
const UNITS_PER_SECOND = [1, 1e3, 1e6, 1e9];

interface FlechetteColumn extends Iterable<unknown> {
  readonly type: ArrowType;
  readonly data: readonly { values: BigInt64Array; length: number; nullCount: number; validity?: Uint8Array }[];
}

/**
 * The integers that a column of timestamps stores.
 * @internal
 */
export interface Stamps {
  readonly chunks: Chunk[];
  readonly unit: StampUnit;
}

function isFlechetteColumn(series: unknown): series is FlechetteColumn {
  const { type, data, [Symbol.toStringTag]: tag } = Object(series);
  return tag === "Column" && typeof type?.typeId === "number" && Array.isArray(data);
}

/** The type of a column of dates or timestamps, or `undefined` for any other. */
export function datedTypeOf(series: unknown): ArrowType | undefined {
  let type: ArrowType | undefined;
  if (isArrowVector(series)) type = valueTypeOf(series);
  else if (isFlechetteColumn(series)) type = series.type;
  if (type?.typeId !== DATE && type?.typeId !== TIMESTAMP) return undefined;
  return isFlechetteColumn(series) && givesBigints(series) ? undefined : type;
}

/** flechette does under its option `useBigIntTimestamp`. They then count as any other bigints do. */
function givesBigints(column: FlechetteColumn): boolean {
  for (const value of column) if (value !== null) return typeof value === "bigint";
  return false;
}

/** `undefined` for a column of anything else, and for one of flechette whose milliseconds say all that there is. */
export function stampsOf(series: unknown): Stamps | undefined {
  const type = datedTypeOf(series);
  if (type?.typeId !== TIMESTAMP) return undefined;
  const perSecond = UNITS_PER_SECOND[type.unit!];
  if (isArrowVector(series)) {
    return { chunks: new ArrowSource(series, stampReaderOf).chunks(), unit: { perSecond, appliesToBigints: true } };
  }
  const batches = (series as FlechetteColumn).data.filter(({ length }) => length > 0);
  const isLaidOut = batches.every(({ values, length }) =>
    tagOf(values) === "BigInt64Array" && lengthOf(values) >= length
  );
  if (perSecond <= 1000 || !isLaidOut) return undefined;
  const chunks = batches.map(({ values, length, nullCount, validity }) => (
    { values, length, validity: nullCount > 0 ? validity : undefined }
  ));
  return { chunks, unit: { perSecond, appliesToBigints: false } };
}

function stampReaderOf(data: ArrowData): Reader | undefined {
  return storesHalves(data) ? (index) => storedIntegerAt(data, index) : undefined;
}

/**
 * Only for a column of timestamps that can have digits below a millisecond. The function gives the instant of a row
 * that has such digits.
 */
export function fineInstantsOf(series: unknown): ((row: number) => Instant | undefined) | undefined {
  const stamps = stampsOf(series);
  if (stamps === undefined || stamps.unit.perSecond <= 1000) return undefined;
  const rows = new ChunkedRows(stamps.chunks);
  const nanosecondsPerUnit = BigInt(1e9 / stamps.unit.perSecond);
  return (row) => {
    const total = (rows.at(row) as bigint | null ?? 0n) * nanosecondsPerUnit;
    return total % 1_000_000n === 0n ? undefined : Instant.at(total);
  };
}

/** A `Date32` is that day on the clock of any calendar. The milliseconds of any other type stay as they are. */
export function startOfArrowDay(type: ArrowType, milliseconds: number, frame: TimeFrame | undefined): number {
  const isDay = type.typeId === DATE && type.unit === DAYS;
  return isDay && frame !== undefined ? frame.startOfDay(milliseconds) : milliseconds;
}

/** Warns of a column that is taken as UTC, but that may well be on the calendar's clock. A `Date64` needs its values. */
export function warnOfLocalTimes(
  { className }: Owner,
  name: string,
  type: ArrowType,
  frame: TimeFrame | undefined,
  milliseconds?: Float64Array,
): void {
  const zone = frame?.localZone;
  if (zone === undefined || milliseconds?.length === 0) return;
  const taken = `They are taken as UTC, and then cut by the clocks of ${zone}.`;
  if (type.typeId === TIMESTAMP && !type.timezone) {
    const remedy =
      "If they are local times, give the calendar no timeZone. If they are UTC, give the column that zone.";
    warnOnce(`timestamps in ${zone}`, `${className}: the Arrow timestamps in ${name} have no zone. ${taken} ${remedy}`);
  }
  // Some writers use a Date64 for days, as Arrow means it, and others for any time.
  const isDate64 = type.typeId === DATE && type.unit !== DAYS;
  if (isDate64 && milliseconds!.every((time) => time % MILLISECONDS_IN_A_DAY === 0)) {
    const remedy = "If they are local days, store them as Date32, or give the calendar no timeZone.";
    warnOnce(`Date64 in ${zone}`, `${className}: the Arrow Date64s in ${name} are all midnights. ${taken} ${remedy}`);
  }
}
