import { type ElementType, isFloat, isWide, type Samples } from "../dtypes.ts";
import { DataTypeError, ValueRangeError } from "../errors.ts";
import { holdsFloats, isDetached, lengthOf, ownLength } from "../typed_arrays.ts";
import { checkNumber, complaint, type Owner } from "./arguments.ts";

/**
 * What decides whether a value is a sample.
 * @internal
 */
export interface SampleRules {
  readonly owner: Owner;
  readonly type: ElementType;
  /** Whether `null` and `undefined` are taken, as NaN. */
  readonly skipsNaN: boolean;
}

/** Checks one value, and gives what the dtype's array stores: a bigint for the 64-bit ones. */
export function toSample({ owner, type, skipsNaN }: SampleRules, action: string, value: unknown): number {
  if (isWide(type)) return toWideSample(owner, action, type, value) as unknown as number;
  const sample = checkNumber(owner, action, "a sample", skipsNaN ? value ?? NaN : value);
  if (isFloat(type) || (Number.isInteger(sample) && sample >= type.min && sample <= type.max)) return sample;
  throw outOfRange(owner, action, type, value);
}

function toWideSample(owner: Owner, action: string, type: ElementType, value: unknown): bigint {
  if (typeof value !== "bigint" && !Number.isSafeInteger(checkNumber(owner, action, "a sample", value))) {
    throw complaint(ValueRangeError, owner, action, "a sample must be a bigint or a safe integer", value);
  }
  const sample = BigInt(value as number | bigint);
  if (sample >= type.min && sample <= type.max) return sample;
  throw outOfRange(owner, action, type, value);
}

function outOfRange(owner: Owner, action: string, type: ElementType, value: unknown): ValueRangeError {
  const problem = `a sample of ${type.name} must be an integer from ${type.min} to ${type.max}`;
  return complaint(ValueRangeError, owner, action, problem, value);
}

/** NaN for `null` and `undefined`, and 0 or 1 for a boolean, as a series reads them. `undefined` for anything else. */
export function gapOrFlagOf(value: unknown): number | undefined {
  if (value === null || value === undefined) return NaN;
  return typeof value === "boolean" ? Number(value) : undefined;
}

/**
 * A sample of a series, a row or an indicator that is no number: a gap, a boolean or a bigint. `row` is its index, if
 * `name` is that of a series.
 */
export function readingOf(owner: Owner, action: string, name: string, value: unknown, row?: number): number {
  if (typeof value === "bigint") return exactFloatOf(owner, action, name, value, row);
  const number = gapOrFlagOf(value);
  if (number !== undefined) return number;
  const remedy = typeof value === "string" && /\d/.test(value) ? ", so convert text with Number() first" : "";
  throw complaint(DataTypeError, owner, action, `${subjectOf(name, row)} must be a number${remedy}`, value);
}

/** `row` is the index of the value, if `name` is that of a series. */
export function exactFloatOf(owner: Owner, action: string, name: string, value: bigint, row?: number): number {
  const float = Number(value);
  if (Number.isSafeInteger(float) || (Number.isFinite(float) && BigInt(float) === value)) return float;
  const problem = `${subjectOf(name, row)} must be an integer that float64 holds exactly`;
  throw complaint(ValueRangeError, owner, action, problem, value);
}

function subjectOf(name: string, row: number | undefined): string {
  return row === undefined ? name : `${name}[${row}]`;
}

export function checkAttached(owner: Owner, action: string, array: Samples): void {
  if (isDetached(array)) throw complaint(DataTypeError, owner, action, "the array must not be detached", array);
}

/** Checks an array that is to be filled, and gives its length. */
export function checkOutput(owner: Owner, action: string, type: ElementType, out: unknown): number {
  const length = ownLength(type, out);
  if (length < 0) throw complaint(DataTypeError, owner, action, `the output must be a ${type.Array.name}`, out);
  if (length === 0) checkAttached(owner, action, out as Samples);
  return length;
}

/** Checks an array of which the first `count` elements are to be filled, and gives its length. */
export function checkRoom({ owner, type }: SampleRules, action: string, out: unknown, count: number): number {
  const room = checkOutput(owner, action, type, out);
  if (room >= count) return room;
  throw complaint(ValueRangeError, owner, action, `the output must have room for ${count} samples`, room);
}

/** Checks an array that is to be filled with results, and gives its length. */
export function checkFloatOutput(owner: Owner, action: string, name: string, out: unknown): number {
  if (!holdsFloats(out)) {
    throw complaint(DataTypeError, owner, action, `${name} must be a Float64Array or a Float32Array`, out);
  }
  checkAttached(owner, action, out as Samples);
  return lengthOf(out);
}

/** Gives the number of frames in `samples` interleaved samples. */
export function checkFrames(owner: Owner, action: string, samples: number, channels: number): number {
  if (samples % channels === 0) return samples / channels;
  const problem = `the number of samples must be whole frames of ${channels} channels`;
  throw complaint(ValueRangeError, owner, action, problem, samples);
}

export function checkNotEmpty(owner: Owner, action: string, length: number): void {
  if (length === 0) throw complaint(ValueRangeError, owner, action, "its length must be at least 1", length);
}
