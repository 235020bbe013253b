import type { Samples } from "../common/dtypes.ts";
import { type Memory, nativeFor } from "./memory.ts";
import { MOVES } from "./pure/generated/moves.ts";

/** Splits `count` frames of a block, from frame `from` on, into planes that lie `planeSize` elements apart. */
export function deinterleave(
  storage: Memory,
  slot: number,
  planeSize: number,
  block: Samples,
  from: number,
  count: number,
  channels: number,
): void {
  const native = nativeFor(storage, count * channels);
  const { type, data } = storage;
  if (native !== undefined) {
    return native.deinterleave(type.bytes, storage.address, slot, planeSize, block, from, count, channels);
  }
  for (let channel = 0; channel < channels; channel++) {
    MOVES[type.code].stride(data, channel * planeSize + slot, 1, block, from * channels + channel, channels, count);
  }
}

/** The reverse of `deinterleave`. */
export function interleave(
  storage: Memory,
  slot: number,
  planeSize: number,
  out: Samples,
  to: number,
  count: number,
  channels: number,
): void {
  const native = nativeFor(storage, count * channels);
  const { type, data } = storage;
  if (native !== undefined) {
    return native.interleave(type.bytes, storage.address, slot, planeSize, out, to, count, channels);
  }
  for (let channel = 0; channel < channels; channel++) {
    MOVES[type.code].stride(out, to * channels + channel, channels, data, channel * planeSize + slot, 1, count);
  }
}
