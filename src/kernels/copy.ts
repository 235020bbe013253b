import type { Samples } from "../common/dtypes.ts";
import type { Memory } from "./memory.ts";
import { MOVES } from "./pure/generated/moves.ts";

/** Below this many samples a JavaScript loop beats both a native call and `TypedArray.set`. */
export const CALL_FROM = 24;
/** Above this many, the pure backend pays for one `subarray` object to copy at full speed. */
const LOOP_UP_TO = 8192;

/** Copies from a block of `length` samples, which must not overlap the storage. */
export function copyIn(
  storage: Memory,
  slot: number,
  block: Samples,
  from: number,
  count: number,
  length: number,
): void {
  const native = storage.native();
  if (count >= CALL_FROM && native !== undefined) {
    native.copyIn(storage.type.bytes, storage.address, slot, block, from, count);
  } else if (count >= CALL_FROM && count === length) MOVES[storage.type.code].set(storage.data, slot, block);
  else copyPure(storage, storage.data, slot, block, from, count);
}

/** Copies into an array that must not overlap the storage. */
export function copyOut(storage: Memory, slot: number, out: Samples, to: number, count: number): void {
  const native = storage.native();
  if (count >= CALL_FROM && native !== undefined) {
    native.copyOut(storage.type.bytes, storage.address, slot, out, to, count);
  } else copyPure(storage, out, to, storage.data, slot, count);
}

function copyPure(storage: Memory, target: Samples, to: number, source: Samples, from: number, count: number): void {
  if (count <= LOOP_UP_TO) MOVES[storage.type.code].copy(target, to, source, from, count);
  else target.set(source.subarray(from, from + count), to);
}

/** Replaces floats by their squares. */
export function square(storage: Memory, slot: number, count: number): void {
  const native = storage.native();
  if (count >= CALL_FROM && native !== undefined) native.square(storage.type.code, storage.address, slot, count);
  else MOVES[storage.type.code].square(storage.data, slot, count);
}
