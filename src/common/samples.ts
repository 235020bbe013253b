import { checkIterable, checkNumber, complaint, type Owner } from "./checks.ts";
import { type ElementType, isFloat, isWide, type Samples } from "./dtypes.ts";
import { DataTypeError, ValueRangeError } from "./errors.ts";
import { isDetached, ownLength, tagOf } from "./typed_arrays.ts";

/** Checks one value, and gives what the dtype's array stores: a bigint for the 64-bit ones. */
export function toSample(owner: Owner, action: string, type: ElementType, value: unknown): number {
  if (isWide(type)) return toWideSample(owner, action, type, value) as unknown as number;
  const sample = checkNumber(owner, action, "a sample", value);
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

/** One array per dtype, so that a steady stream of foreign blocks allocates nothing. */
const spares: (Samples | undefined)[] = [];
const MAX_SPARE_LENGTH = 2 ** 16;

/**
 * Checks a whole block and copies it into an array of the dtype.
 * With `borrow`, that array may be reused by the next call.
 */
export function toSamples(owner: Owner, action: string, type: ElementType, block: unknown, borrow = false): Samples {
  const tag = tagOf(block);
  if (tag !== undefined) checkAttached(owner, action, block as Samples);
  const values = tag !== undefined || Array.isArray(block)
    ? block as ArrayLike<unknown>
    : Array.from(checkIterable(owner, action, "a block", block));
  if (typeof block === "string") throw complaint(DataTypeError, owner, action, "a block must hold numbers", block);

  const length = values.length;
  // The spare is out of the pool while it is filled, in case a getter on the block writes to a buffer.
  const spare = borrow ? spares[type.code] : undefined;
  if (borrow) spares[type.code] = undefined;
  const samples = spare?.length === length ? spare : new type.Array(length);
  if (tag !== undefined && (tag === type.Array.name || (isFloat(type) && !tag.startsWith("Big")))) {
    samples.set(values as Samples);
  } else {
    for (let index = 0; index < length; index++) samples[index] = toSample(owner, action, type, values[index]);
  }
  if (borrow && length <= MAX_SPARE_LENGTH) spares[type.code] = samples;
  return samples;
}

function checkAttached(owner: Owner, action: string, array: Samples): void {
  if (isDetached(array)) throw complaint(DataTypeError, owner, action, "the array must not be detached", array);
}

/** Checks an array that is to be filled, and gives its length. */
export function checkOutput(owner: Owner, action: string, type: ElementType, out: unknown): number {
  const length = ownLength(type, out);
  if (length < 0) throw complaint(DataTypeError, owner, action, `the output must be a ${type.Array.name}`, out);
  if (length === 0) checkAttached(owner, action, out as Samples);
  return length;
}

/** Gives the number of frames in `samples` interleaved samples. */
export function checkFrames(owner: Owner, action: string, samples: number, channels: number): number {
  if (samples % channels === 0) return samples / channels;
  const problem = `the number of samples must be whole frames of ${channels} channels`;
  throw complaint(ValueRangeError, owner, action, problem, samples);
}
