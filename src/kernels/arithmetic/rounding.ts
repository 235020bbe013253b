/**
 * Arithmetic that loses nothing, and the one rounding at its end.
 * @module
 */

/** Multiplying by this cuts a float into two halves of 26 bits (Veltkamp). */
const SPLITTER = 2 ** 27 + 1;
/** Such a half times a count below this is exact. */
export const COUNT_LIMIT = 2 ** 26;
/** Between these sizes, neither a sum of 2^53 terms nor a step of its division can overflow or underflow. */
export const SMALLEST_SUM = 2 ** -900;
export const LARGEST_TERM = 2 ** 900;

const FRACTION_BITS = 52n;
const INFINITY_BITS = 0x7ffn << FRACTION_BITS;
/** Every finite float64 is a whole number of units of 2^-1074. */
const UNITS_IN_ONE = 1n << 1074n;
const bits = /* @__PURE__ */ new DataView(new ArrayBuffer(8));

/** What the addition that gave `sum` lost (Knuth's TwoSum). */
export function errorOf(a: number, b: number, sum: number): number {
  const taken = sum - a;
  return (a - (sum - taken)) + (b - taken);
}

/** Whether it lost nothing. Taking off the larger term is always exact, and this tries both. */
export function isExact(a: number, b: number, sum: number): boolean {
  return sum - a === b && sum - b === a;
}

/** The first 26 bits of a float. */
export function topHalfOf(float: number): number {
  const spread = SPLITTER * float;
  return spread - (spread - float);
}

/** Exactly `sum - quotient * count`, for the rounded quotient of the two. */
export function remainderOf(sum: number, quotient: number, count: number): number {
  const top = topHalfOf(quotient);
  return (sum - top * count) - (quotient - top) * count;
}

/** The least power of two above a positive number. */
export function powerOfTwoAbove(size: number): number {
  bits.setFloat64(0, 2 * size);
  bits.setBigUint64(0, bits.getBigUint64(0) & INFINITY_BITS);
  return bits.getFloat64(0);
}

/** The next float above one that is below infinity. */
export function successorOf(float: number): number {
  if (float === 0) return Number.MIN_VALUE;
  bits.setFloat64(0, float);
  const lowWord = bits.getUint32(4) + Math.sign(float);
  bits.setUint32(4, lowWord);
  bits.setUint32(0, bits.getUint32(0) + Math.floor(lowWord / 2 ** 32));
  return bits.getFloat64(0);
}

export function predecessorOf(float: number): number {
  return -successorOf(-float);
}

/** A finite float, or an integer, in units. */
export function toUnits(value: number | bigint): bigint {
  if (typeof value === "bigint") return value * UNITS_IN_ONE;
  bits.setFloat64(0, Math.abs(value));
  const word = bits.getBigUint64(0);
  const exponent = word >> FRACTION_BITS;
  const shift = exponent === 0n ? 0n : exponent - 1n;
  const size = word - (shift << FRACTION_BITS);
  return (value < 0 ? -size : size) << shift;
}

/** The float nearest to so many units divided by a positive count, with ties to even. */
export function fromUnits(units: bigint, count: number): number {
  if (units < 0n) return -fromUnits(-units, count);
  const shift = BigInt(Math.max(0, bitLengthOf(units / BigInt(count)) - 53));
  const divisor = BigInt(count) << shift;
  const size = units / divisor;
  const twiceRest = 2n * (units - size * divisor);
  const roundsUp = twiceRest > divisor || (twiceRest === divisor && size % 2n === 1n);
  const word = (shift << FRACTION_BITS) + size + (roundsUp ? 1n : 0n);
  bits.setBigUint64(0, word < INFINITY_BITS ? word : INFINITY_BITS);
  return bits.getFloat64(0);
}

function bitLengthOf(value: bigint): number {
  const digits = value.toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(parseInt(digits[0], 16));
}
