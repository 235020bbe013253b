// The accuracy promise, checked in exact arithmetic: every finite float64 is a whole number of 2^-1074.
import { assert, assertStrictEquals } from "@std/assert";

const SCALE = 1074n;
const bits = new DataView(new ArrayBuffer(8));

function exact(value) {
  if (typeof value === "bigint") return value << SCALE;
  bits.setFloat64(0, value);
  const word = bits.getBigUint64(0), exponent = (word >> 52n) & 0x7ffn, fraction = word & (2n ** 52n - 1n);
  const size = exponent === 0n ? fraction : (fraction | 2n ** 52n) << (exponent - 1n);
  return word >> 63n ? -size : size;
}

const abs = (value) => value < 0n ? -value : value;
const add = (values) => values.reduce((total, value) => total + value, 0n);
const isSpecial = (value) => typeof value === "number" && !Number.isFinite(value);

/** `actual` must be Σ sample^power ÷ divisor, within 1e-13 × Σ|terms|. */
export function assertTotal(actual, samples, { power = 1, divisor = 1 } = {}) {
  if (divisor === 0) return assertStrictEquals(actual, NaN);
  const specials = [...samples].filter(isSpecial);
  if (specials.length > 0) return assertStrictEquals(actual, specials.reduce((sum, value) => sum + value ** power, 0));
  assert(!isSpecial(actual), `a total of finite samples is ${actual}`);
  const terms = Array.from(samples, (sample) => exact(sample) ** BigInt(power));
  const error = abs((exact(actual) << SCALE * BigInt(power - 1)) * BigInt(divisor) - add(terms));
  assert(error * 10n ** 13n <= add(terms.map(abs)), `${actual} is outside the promise for ${samples.length} samples`);
}

export function assertVariance(actual, samples, ddof = 1) {
  if (samples.length === 0 || [...samples].some(isSpecial)) return assertStrictEquals(actual, NaN);
  assert(!isSpecial(actual), `a variance of finite samples is ${actual}`);
  const values = Array.from(samples, exact), count = BigInt(values.length);
  const spread = count * add(values.map((value) => value * value)) - add(values) ** 2n;
  const error = abs((exact(actual) << SCALE) * count * BigInt(Math.max(1, values.length - ddof)) - spread);
  assert(error * 10n ** 10n <= spread, `variance ${actual} is outside the promise for ${samples.length} samples`);
}

/** The smallest and largest, as Math.min and Math.max order them. */
export function extremes(samples) {
  if (samples.length === 0) return [undefined, undefined];
  if (typeof samples[0] === "number") return [Math.min, Math.max].map((pick) => samples.reduce((a, b) => pick(a, b)));
  return [samples.reduce((a, b) => b < a ? b : a), samples.reduce((a, b) => b > a ? b : a)];
}
