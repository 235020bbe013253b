/**
 * The extremes of float32 values, found from their bits as native/keyed_extremes.zig finds them. An engine compares floats
 * with a branch, which noise makes it mispredict, and integers without one: see docs/architecture.md.
 * @module
 */
import type { Samples } from "../../common/dtypes.ts";

const ALL_BUT_SIGN = 0x7fffffff;
const INFINITY_BITS = 0x7f800000;

const foundBits = /* @__PURE__ */ new Int32Array(2);
const found = /* @__PURE__ */ (() => new Float32Array(foundBits.buffer))();

/** The same memory as integers. */
export function bitsOf(floats: Samples): Samples {
  return new Int32Array(floats.buffer, floats.byteOffset, floats.length) as unknown as Samples;
}

/**
 * From a float's bits to a key, and back. Keys sort as their floats do, with -0 below 0, and a NaN beyond one of the
 * infinities.
 */
function flipped(bits: number): number {
  return bits ^ (bits >> 31 >>> 1);
}

/** `takeIn` of tiles.ts, for the bits of float32 values. */
export function takeInByKeys(
  bits: Samples,
  from: number,
  to: number,
  skipsGaps: boolean,
  extremes: Float64Array,
): void {
  let low = ALL_BUT_SIGN;
  let high = ~ALL_BUT_SIGN;
  for (let index = from; index < to; index++) {
    if (skipsGaps && (bits[index] & ALL_BUT_SIGN) > INFINITY_BITS) continue;
    const key = flipped(bits[index]);
    low = Math.min(low, key);
    high = Math.max(high, key);
  }
  if (low > high) return;
  foundBits[0] = flipped(low);
  foundBits[1] = flipped(high);
  extremes[0] = Math.min(extremes[0], found[0]);
  extremes[1] = Math.max(extremes[1], found[1]);
}
