import { type ElementType, FLOAT32, FLOAT64, type Samples } from "./dtypes.ts";

// An array can override `length`, and native code trusts the count it is given: ask the engine instead.
function intrinsic<T>(key: PropertyKey): (this: unknown) => T {
  return Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Int8Array.prototype), key)!.get!;
}

const byteLengthGetter = intrinsic<number>("byteLength");
const byteOffsetGetter = intrinsic<number>("byteOffset");
const lengthGetter = intrinsic<number>("length");
const bufferGetter = intrinsic<ArrayBufferLike>("buffer");
const tagGetter = intrinsic<string | undefined>(Symbol.toStringTag);

/** The kind of a typed array, such as `"Float32Array"`, and `undefined` for anything else. */
export function tagOf(value: unknown): string | undefined {
  return tagGetter.call(value);
}

/** How many elements a typed array really holds. */
export function lengthOf(array: unknown): number {
  return lengthGetter.call(array);
}

/** Whether `array` is a float64 array of at least this length, by the engine's own account and at this moment. */
export function reaches(array: unknown, length: number): boolean {
  return tagOf(array) === "Float64Array" && lengthOf(array) >= length;
}

/** Whether `value` is a float64 or a float32 array. */
export function holdsFloats(value: unknown): boolean {
  const tag = tagOf(value);
  return tag === "Float64Array" || tag === "Float32Array";
}

/** 0 for a detached array. */
export function byteLengthOf(array: ArrayBufferView): number {
  return byteLengthGetter.call(array);
}

export function byteOffsetOf(array: ArrayBufferView): number {
  return byteOffsetGetter.call(array);
}

/**
 * Whether `value` is a typed array that may lie over the same buffer as `array`. Two handles on one
 * `SharedArrayBuffer` are different objects, so any two shared ones may.
 */
export function mayShareBuffer(value: unknown, array: ArrayBufferView): boolean {
  if (tagOf(value) === undefined) return false;
  const first = bufferGetter.call(value);
  const second = bufferGetter.call(array);
  return first === second || (isShared(second) && isShared(first));
}

/** Whether two typed arrays lie over one buffer, and have bytes of it in common. */
export function overlap(first: ArrayBufferView, second: ArrayBufferView): boolean {
  if (bufferGetter.call(first) !== bufferGetter.call(second)) return false;
  const distance = byteOffsetOf(second) - byteOffsetOf(first);
  return distance < byteLengthOf(first) && -distance < byteLengthOf(second);
}

function isShared(buffer: ArrayBufferLike): boolean {
  return buffer[Symbol.toStringTag] === "SharedArrayBuffer";
}

/** How many elements `value` really holds, or -1 if it is not an array of this type. */
export function ownLength(type: ElementType, value: unknown): number {
  if (!ArrayBuffer.isView(value)) return -1;
  // `instanceof` is eight times quicker than the tag on Bun, but misses arrays from another realm. A prototype can
  // be forged, so the count comes from the bytes.
  if (type.code === FLOAT64 && value instanceof Float64Array) return Math.floor(byteLengthOf(value) / 8);
  if (type.code === FLOAT32 && value instanceof Float32Array) return Math.floor(byteLengthOf(value) / 4);
  return tagOf(value) === type.Array.name ? byteLengthOf(value) / type.bytes : -1;
}

/** Whether a typed array's memory was transferred, or has shrunk away from under it. */
export function isDetached(array: ArrayBufferView): boolean {
  if (byteLengthOf(array) > 0) return false;
  try {
    Uint8Array.prototype.at.call(array, 0);
    return false;
  } catch {
    return true;
  }
}

/** Turns elements of `width` bytes from this machine's byte order into the one asked for, or back, in place. */
export function orderBytes(bytes: Uint8Array, width: number, littleEndian = true): void {
  if (littleEndian === (new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)) return;
  for (let start = 0; start < bytes.length; start += width) {
    for (let low = start, high = start + width - 1; low < high; low++, high--) {
      const byte = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = byte;
    }
  }
}

export function totalLengthOf(parts: readonly { readonly length: number }[]): number {
  return parts.reduce((total, { length }) => total + length, 0);
}

/** Copies the parts into the start of `target`, one after another. */
export function copyInTurn(parts: readonly ArrayLike<number>[], target: Samples): void {
  let at = 0;
  for (const part of parts) {
    target.set(part, at);
    at += part.length;
  }
}
