/**
 * The container of every snapshot. docs/snapshot_format.md describes it byte by byte. It is a stored format: every
 * later release must read every version as it is here.
 * @module
 */
import { RESTORE } from "../checks/actions.ts";
import { checkAllocation, complaint, type Owner } from "../checks/arguments.ts";
import {
  ELEMENT_TYPES,
  type ElementType,
  FLOAT32,
  FLOAT64,
  FLOAT64_TYPE,
  type PlainArray,
  type Samples,
} from "../dtypes.ts";
import { DataTypeError } from "../errors.ts";
import { byteLengthOf, copyInTurn, orderBytes, tagOf, totalLengthOf } from "../typed_arrays.ts";
import { crc32 } from "./crc32.ts";
import { fieldsIn, type Format, type Head } from "./fields.ts";

/** "NRSS" */
const MAGIC = 0x5353524e;

// Where the header's parts start.
const VERSION_AT = 4;
const CLASS_AT = 6;
const DTYPE_AT = 8;
const FIELD_COUNT_AT = 12;
const SAMPLE_COUNT_AT = 16;
const FIELDS_AT = 24;
const CHECKSUM_BYTES = 4;

/** A class's code is its place here, from 1. Add only to the end. */
export const CLASSES: readonly string[] = [
  "OverwriteCircBuffer",
  "ContiguousBuffer",
  "FrameBuffer",
  "RunningMeanBuffer",
  "RunningMeanSqBuffer",
  "RunningSummaryBuffer",
  "RunningQuantileBuffer",
  "RunningCovarianceBuffer",
  "IntegratedGatedBuffer",
  "TimeWindow",
  "ExponentialMean",
  "LoudnessMeter",
  "HistogramWindow",
  "Formula",
  "Resampler",
  "Histogram",
  "TraceBuffer",
];

/**
 * What a snapshot holds: a few numbers, such as the options, and one array.
 * @internal
 */
export interface Saved extends Head {
  readonly owner: Owner;
  readonly type: ElementType;
  readonly samples: Samples;
}

/** `fill` writes the `count` samples. */
export function encode(
  owner: Owner,
  type: ElementType,
  { version, fields }: Head,
  count: number,
  fill: (samples: Samples) => void,
): PlainArray<"uint8"> {
  const samplesAt = FIELDS_AT + 8 * fields.length;
  const end = samplesAt + count * type.bytes;
  const bytes = checkAllocation(owner, "save", count, () => new Uint8Array(end + CHECKSUM_BYTES));
  const view = new DataView(bytes.buffer);
  const samples = new type.Array(bytes.buffer, samplesAt, count);
  view.setUint32(0, MAGIC, true);
  view.setUint16(VERSION_AT, version, true);
  view.setUint16(CLASS_AT, CLASSES.indexOf(owner.className) + 1, true);
  view.setUint32(DTYPE_AT, type.code, true);
  view.setUint32(FIELD_COUNT_AT, fields.length, true);
  view.setBigUint64(SAMPLE_COUNT_AT, BigInt(count), true);
  fields.forEach((field, index) => view.setFloat64(FIELDS_AT + 8 * index, field, true));
  fill(samples);
  orderBytes(bytes.subarray(samplesAt, end), type.bytes);
  standardiseNaNs(view, FIELDS_AT, samplesAt, FLOAT64_TYPE);
  standardiseNaNs(view, samplesAt, end, type);
  view.setUint32(end, crc32(bytes, end), true);
  return bytes;
}

/** `encode` for samples that are ready, in one or more parts. */
export function encodeParts(
  owner: Owner,
  type: ElementType,
  head: Head,
  parts: readonly ArrayLike<number>[],
): PlainArray<"uint8"> {
  return encode(owner, type, head, totalLengthOf(parts), (samples) => copyInTurn(parts, samples));
}

/** Runtimes differ in the bits of a NaN. */
function standardiseNaNs(view: DataView, from: number, to: number, type: ElementType): void {
  for (let at = from; type.code <= FLOAT32 && at < to; at += type.bytes) {
    if (type.code === FLOAT64 && Number.isNaN(view.getFloat64(at, true))) view.setBigUint64(at, 0x7ff8n << 48n, true);
    if (type.code === FLOAT32 && Number.isNaN(view.getFloat32(at, true))) view.setUint32(at, 0x7fc00000, true);
  }
}

export function damaged(owner: Owner, detail: string, received: unknown): DataTypeError {
  return complaint(DataTypeError, owner, RESTORE, `the snapshot is damaged (${detail})`, received);
}

/** Checks the container. It allocates no more than the bytes' own size. */
export function decode(owner: Owner, given: unknown, format: Format): Saved {
  const refuse = (problem: string, received: unknown): never => {
    throw complaint(DataTypeError, owner, RESTORE, problem, received);
  };
  const bytes = copyOf(given) ?? refuse("a snapshot must be a Uint8Array or an ArrayBuffer", given);
  const view = new DataView(bytes.buffer);
  const { length } = bytes;
  const end = length - CHECKSUM_BYTES;
  if (length >= VERSION_AT && view.getUint32(0, true) !== MAGIC) {
    refuse("the bytes are not a snapshot, or are damaged", given);
  }
  if (end < FIELDS_AT) {
    refuse(`the snapshot is cut short: it must have at least ${FIELDS_AT + CHECKSUM_BYTES} bytes`, length);
  }
  const version = view.getUint16(VERSION_AT, true);
  const type = ELEMENT_TYPES[view.getUint32(DTYPE_AT, true)];
  const code = view.getUint16(CLASS_AT, true);
  const className = CLASSES[code - 1];
  const { versions = 1 } = format;
  if (className === owner.className && version > versions) {
    refuse(`the snapshot is of a newer version than ${versions}, so upgrade numring`, version);
  }
  if (version < 1 || type === undefined) throw damaged(owner, "its version or dtype is unknown", given);
  const fields = view.getUint32(FIELD_COUNT_AT, true);
  const count = Number(view.getBigUint64(SAMPLE_COUNT_AT, true));
  const samplesAt = FIELDS_AT + 8 * fields;
  const expected = samplesAt + count * type.bytes + CHECKSUM_BYTES;
  const isIntact = view.getUint32(end, true) === crc32(bytes, end);
  if (length < expected && !isIntact) {
    refuse(`the snapshot is cut short or damaged: it must have ${expected} bytes`, length);
  }
  if (length !== expected) throw damaged(owner, `it must have ${expected} bytes`, length);
  if (!isIntact) throw damaged(owner, "its checksum is wrong", given);
  if (className !== owner.className) refuse("the snapshot is of another class", className ?? code);
  const fieldCount = fieldsIn(format, version).length;
  if (fields !== fieldCount) throw damaged(owner, `it must have ${fieldCount} fields`, fields);
  orderBytes(bytes.subarray(samplesAt, end), type.bytes);
  return {
    owner,
    version,
    type,
    fields: Array.from({ length: fields }, (_, index) => view.getFloat64(FIELDS_AT + 8 * index, true)),
    samples: new type.Array(bytes.buffer, samplesAt, count),
  };
}

/** A copy is aligned, and cannot change between its check and its use. */
function copyOf(given: unknown): PlainArray<"uint8"> | undefined {
  if (tagOf(given) === "Uint8Array") {
    return new Uint8Array(byteLengthOf(given as Uint8Array) === 0 ? [] : given as Uint8Array);
  }
  if (!/^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(given))) return undefined;
  return (given as ArrayBuffer).byteLength === 0 ? new Uint8Array(0) : new Uint8Array(given as ArrayBuffer).slice();
}
