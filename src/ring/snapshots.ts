/**
 * What the classes share in saving and restoring themselves.
 * @module
 */
import { RESTORE } from "../common/checks/actions.ts";
import { checkCallback, checkOptions, ownerNamed } from "../common/checks/arguments.ts";
import { NAN_POLICIES } from "../common/checks/statistics_options.ts";
import { type DType, FLOAT64, type FloatDType, type PlainArray, type Samples, UINT8 } from "../common/dtypes.ts";
import { isNumRingError } from "../common/errors.ts";
import { ByteReader } from "../common/serialisation/byte_stream.ts";
import { type Fields, fieldsIn, type Format, type Head, type SavedValues } from "../common/serialisation/fields.ts";
import { damaged, decode, encode, type Saved } from "../common/serialisation/snapshot_format.ts";
import { type BackendOptions, chooseLibrary } from "../kernels/backend.ts";
import type { WarningOptions } from "./intake.ts";
import type { Ring } from "./ring.ts";

/** The bytes that a `snapshot` method gave. */
export type Snapshot = Uint8Array | ArrayBufferLike;

/** The options that a snapshot does not hold. */
export interface RestoreOptions extends BackendOptions, WarningOptions {}

/** The field of the option `nan`. */
export const NAN_FIELD = { choices: NAN_POLICIES } as const;

export const RESTORE_OPTIONS: readonly string[] = ["backend", "onWarning"];

/** A snapshot whose array is each channel of a ring in turn, oldest first. */
export function snapshotOf(ring: Ring, head: Head): PlainArray<"uint8"> {
  const { channels, length } = ring;
  const fill = (samples: Samples): void => {
    for (let channel = 0; channel < channels; channel++) {
      ring.load(ring.slot(0), samples, channel * length, length, channel);
    }
  };
  return encode(ring.owner, ring.type, head, channels * length, fill);
}

/**
 * Checks the user's options and the container, and runs `build`. The options having passed, whatever a constructor
 * then refuses came out of the snapshot.
 */
export function restoreWith<Own extends Fields, T>(
  format: Format<Own>,
  bytes: unknown,
  options: RestoreOptions | undefined,
  build: (saved: Saved, fields: SavedValues<Own>) => T,
): T {
  const owner = ownerNamed(format.className);
  checkOptions(owner, RESTORE, options, format.options);
  checkCallback(owner, RESTORE, "onWarning", options?.onWarning);
  if (options?.backend !== undefined) chooseLibrary(owner, options.backend, RESTORE);
  const saved = decode(owner, bytes, format);
  try {
    return build(saved, readFields(saved, format));
  } catch (error) {
    if (!isNumRingError(error)) throw error;
    const problem = /^Cannot create \w+: (?!there is not enough memory)(.*), received /.exec(error.message)?.[1];
    throw problem === undefined ? error : damaged(owner, problem, error.received);
  }
}

/** Throws unless the snapshot's `what` is sound. */
export function demand({ owner }: Saved, isSound: boolean, what: string, received: unknown): void {
  if (!isSound) throw damaged(owner, `${what} cannot be right`, received);
}

/** For a snapshot whose array is bytes. `what` names them, if they end too soon or hold too large a number. */
export function byteReaderOf(saved: Saved, what: string): ByteReader {
  demand(saved, saved.type.code === UINT8, "its dtype", saved.type.name);
  return new ByteReader(saved.samples, () => {
    throw damaged(saved.owner, `${what} cannot be right`, saved.samples);
  });
}

function readFields<Own extends Fields>(saved: Saved, format: Format<Own>): SavedValues<Own> {
  const entries = fieldsIn(format, saved.version).map(([name, { choices }], place) => {
    const number = saved.fields[place];
    const value = choices === undefined ? number : choices[number];
    demand(saved, value !== undefined, "an option", number);
    return [name, value];
  });
  return Object.fromEntries(entries);
}

export function nanPolicyOf(skipsNaN: boolean): "propagate" | "skip" {
  return skipsNaN ? "skip" : "propagate";
}

/** The length of each of `channels` equal parts of the array, which must be at most `most`. */
export function lengthIn(saved: Saved, most: number, channels = 1): number {
  const length = saved.samples.length / channels;
  demand(saved, Number.isInteger(length) && length <= most, "its length", length);
  return length;
}

/** `lengthIn` for a class that only has float64. */
export function float64LengthIn(saved: Saved, most: number, channels: number): number {
  demand(saved, saved.type.code === FLOAT64, "its dtype", saved.type.name);
  return lengthIn(saved, most, channels);
}

/** The reverse of `snapshotOf`, into an empty ring. */
export function refill(ring: Ring, { samples }: Saved): void {
  const length = samples.length / ring.channels;
  for (let channel = 0; length > 0 && channel < ring.channels; channel++) {
    ring.store(ring.head, samples, channel * length, length, samples.length, channel);
  }
  ring.advance(length);
}

/**
 * The dtype of a restored buffer is known only once it is read. Unless you name one, as in `restore<"float32">(bytes)`,
 * the buffer can therefore stand where one of any dtype is wanted.
 */
// deno-lint-ignore no-explicit-any
export type RestoredDType<D extends DType> = FloatDType extends D ? any : D;
