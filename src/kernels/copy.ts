import type { Samples } from "../common/dtypes.ts";
import { type Memory, nativeFor } from "./memory.ts";
import { FLOAT_LOOPS } from "./pure/generated/float_loops.ts";
import { MOVES } from "./pure/generated/moves.ts";

/** Below this many samples a JavaScript loop beats both a native call and `TypedArray.set`. */
const CALL_FROM = 16;
/** The pure backend moves part of a block up to this long with a loop. For more, it pays for a `subarray` object. */
const LOOP_UP_TO = 4096;

/** Copies from a block of `length` samples, which must not overlap the storage. */
export function copyIn(
  storage: Memory,
  slot: number,
  block: Samples,
  from: number,
  count: number,
  length: number,
): void {
  const native = nativeFor(storage, count);
  if (count >= CALL_FROM && native !== undefined && (count !== length || count >= storage.library!.copyFrom)) {
    native.copyIn(storage.type.bytes, storage.address, slot, block, from, count);
  } else if (count >= CALL_FROM && count === length) MOVES[storage.type.code].set(storage.data, slot, block);
  else copyPure(storage, storage.data, slot, block, from, count, length);
}

/** Copies into an array that must not overlap the storage. */
export function copyOut(storage: Memory, slot: number, out: Samples, to: number, count: number): void {
  const native = nativeFor(storage, count);
  if (count >= CALL_FROM && native !== undefined) {
    native.copyOut(storage.type.bytes, storage.address, slot, out, to, count);
  } else copyPure(storage, out, to, storage.data, slot, count, count);
}

function copyPure(
  storage: Memory,
  target: Samples,
  to: number,
  source: Samples,
  from: number,
  count: number,
  length: number,
): void {
  if (length <= LOOP_UP_TO || count < CALL_FROM) MOVES[storage.type.code].copy(target, to, source, from, count);
  else target.set(source.subarray(from, from + count), to);
}

/** Replaces floats by their squares. */
export function square(storage: Memory, slot: number, count: number): void {
  const native = nativeFor(storage, count);
  if (count >= CALL_FROM && native !== undefined) native.square(storage.type.code, storage.address, slot, count);
  else FLOAT_LOOPS[storage.type.code].square(storage.data, slot, count);
}
