/**
 * The buckets of a histogram. An octave is the floats of one sign and exponent, and a bucket is those of an octave
 * whose mantissas start with the same `bits` bits. Octaves have keys that are in their order, and that of the zeros is
 * 0.
 * @module
 */

/** The key of Infinity. That of the least positive float is 1. */
export const INFINITE_KEY = 2099;
/** What a key has more than the exponent of its octave. */
const KEY_BIAS = 1075;
const EXPONENT_BIAS = 1023;
/** The bits of the mantissa in a float's high word. */
const HIGH_BITS = 20;
/** A subnormal float is scaled up by 2^this, which gives it an exponent of its own. */
const SUBNORMAL_SHIFT = 64;

const float = /* @__PURE__ */ new Float64Array(1);
const words = /* @__PURE__ */ new Int32Array(float.buffer);
const HIGH_WORD = /* @__PURE__ */ new Int32Array(Float64Array.of(1).buffer)[0] === 0 ? 1 : 0;

/** The middle of a bucket is within 2^-(bits + 1) of all that is in it. */
export function bitsFor(relativeError: number): number {
  let bits = 0;
  while (2 ** -(bits + 1) > relativeError) bits++;
  return bits;
}

/** The key of a sample's octave times 2^bits, plus its bucket there. Buckets count away from zero. Not for NaN. */
export function codeOf(sample: number, bits: number): number {
  if (sample === 0) return 0;
  float[0] = sample;
  const isSubnormal = (words[HIGH_WORD] & 0x7ff00000) === 0;
  if (isSubnormal) float[0] = sample * 2 ** SUBNORMAL_SHIFT;
  const word = words[HIGH_WORD];
  const bucket = (word >> (HIGH_BITS - bits)) & ((1 << bits) - 1);
  const size = ((word >> HIGH_BITS) & 0x7ff) - EXPONENT_BIAS + KEY_BIAS - (isSubnormal ? SUBNORMAL_SHIFT : 0);
  return ((word < 0 ? -size : size) << bits) + bucket;
}

/** The middle of a bucket, or the one float that it can hold. */
export function middleOf(key: number, bucket: number, bits: number): number {
  if (key <= 0) return key === 0 ? 0 : -middleOf(-key, bucket, bits);
  const lowest = 2 ** (key - KEY_BIAS);
  return lowest * (1 + bucket / 2 ** bits) + lowest / 2 ** (bits + 1);
}
