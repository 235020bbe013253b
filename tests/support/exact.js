// The accuracy promise, checked in exact arithmetic: every finite float64 is a whole number of 2^-1074.
import { assert, assertStrictEquals } from "@std/assert";

const SCALE = 1074n;
/** A unit is this many times 10^-1075. */
const FIVES = 10n * 5n ** SCALE;
const bits = new DataView(new ArrayBuffer(8));

export function exact(value) {
  if (typeof value === "bigint") return value << SCALE;
  bits.setFloat64(0, value);
  const word = bits.getBigUint64(0), exponent = (word >> 52n) & 0x7ffn, fraction = word & (2n ** 52n - 1n);
  const size = exponent === 0n ? fraction : (fraction | 2n ** 52n) << (exponent - 1n);
  return word >> 63n ? -size : size;
}

const abs = (value) => value < 0n ? -value : value;
const add = (values) => values.reduce((total, value) => total + value, 0n);
const isSpecial = (value) => typeof value === "number" && !Number.isFinite(value);

/**
 * The float nearest to so many units over a divisor. The engine's parser does the rounding: it gets the quotient's
 * decimal digits, to a place beyond those of any tie, and a last 1 if there are more.
 */
export function nearest(units, divisor = 1) {
  const scaled = abs(units) * FIVES, digits = scaled / BigInt(divisor);
  return Number(`${units < 0n ? "-" : ""}${digits}${scaled % BigInt(divisor) === 0n ? 0 : 1}e-1076`);
}

/** Σ sample ÷ divisor, rounded once. */
export function exactTotal(samples, divisor = 1) {
  const specials = [...samples].filter(isSpecial);
  if (divisor === 0) return NaN;
  return specials.length > 0 ? specials.reduce((a, b) => a + b) : nearest(add(Array.from(samples, exact)), divisor);
}

export function assertSum(actual, samples) {
  assertStrictEquals(actual, exactTotal(samples));
}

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

/** A mean of samples is exact, and a mean of squares is so in a constant window. */
export function assertMean(actual, samples, power = 1) {
  if (power === 1) return assertStrictEquals(actual, exactTotal(samples, samples.length));
  assertTotal(actual, samples, { power, divisor: samples.length });
  const first = Number(samples[0]);
  if (samples.length > 0 && samples.every((sample) => sample === samples[0])) {
    assertStrictEquals(actual + 0, first * first);
  }
}

/** n² times the covariance of the population, in units of 2^-2148. */
function coSpread(xs, ys) {
  const left = Array.from(xs, exact), right = Array.from(ys, exact);
  return BigInt(left.length) * add(left.map((value, index) => value * right[index])) - add(left) * add(right);
}

/** Within 1e-10 × stdev(x) × stdev(y). Both sides are squared, to stay in integers. */
export function assertCovariance(actual, xs, ys, ddof = 1) {
  if (xs.length === 0 || [...xs, ...ys].some(isSpecial)) return assertStrictEquals(actual, NaN);
  assert(!isSpecial(actual), `a covariance of finite samples is ${actual}`);
  const error = (exact(actual) << SCALE) * BigInt(xs.length * Math.max(1, xs.length - ddof)) - coSpread(xs, ys);
  assert(
    error ** 2n * 10n ** 20n <= coSpread(xs, xs) * coSpread(ys, ys),
    `covariance ${actual} is outside the promise`,
  );
}

export function assertCorrelation(actual, xs, ys) {
  const product = [...xs, ...ys].some(isSpecial) ? 0n : coSpread(xs, xs) * coSpread(ys, ys);
  if (product === 0n) return assertStrictEquals(actual, NaN);
  const xy = coSpread(xs, ys),
    expected = (xy < 0n ? -1 : 1) * Math.sqrt(Number((xy * xy << 200n) / product) / 2 ** 200);
  assert(Math.abs(actual) <= 1 && Math.abs(actual - expected) <= 2e-10, `correlation ${actual} is not ${expected}`);
}

export const ABSOLUTE_GATE = 10 ** ((-70 + 0.691) / 10);

/** BS.1770's two gates, over a plain array. */
export function assertGated(actual, squares) {
  if (!squares.every(Number.isFinite)) return assertTotal(actual, squares);
  const loud = squares.filter((square) => square > ABSOLUTE_GATE);
  const gate = 0.1 * loud.reduce((sum, square) => sum + square, 0) / loud.length;
  const passed = loud.filter((square) => square > gate);
  assertTotal(actual, passed, { divisor: passed.length || 1 });
}

export const METHODS = ["linear", "lower", "higher", "midpoint", "nearest-rank", "nearest"];

/** A quantile by its definition. */
export function quantileOf(samples, q, method = "linear") {
  const sorted = Float64Array.from(samples).sort(), { length } = sorted, position = q * (length - 1);
  if (length === 0 || Number.isNaN(sorted.at(-1))) return NaN;
  if (method === "nearest-rank") return sorted.find((_, index) => index + 1 >= q * length);
  const low = sorted[Math.floor(position)], high = sorted[Math.ceil(position)];
  if (method === "nearest") {
    return (position % 1 === 0.5 ? Math.floor(position) % 2 === 0 : position % 1 < 0.5) ? low : high;
  }
  if (method === "lower" || method === "higher" || low === high) return method === "lower" ? low : high;
  return Number.isFinite(high - low) ? low + (high - low) * (method === "linear" ? position % 1 : 0.5) : low + high;
}

export function assertVariance(actual, samples, ddof = 1) {
  if (samples.length === 0 || [...samples].some(isSpecial)) return assertStrictEquals(actual, NaN);
  assert(!isSpecial(actual), `a variance of finite samples is ${actual}`);
  const values = Array.from(samples, exact), count = BigInt(values.length);
  const spread = count * add(values.map((value) => value * value)) - add(values) ** 2n;
  const error = abs((exact(actual) << SCALE) * count * BigInt(Math.max(1, values.length - ddof)) - spread);
  assert(error * 10n ** 10n <= spread, `variance ${actual} is outside the promise for ${samples.length} samples`);
}

export function madOf(samples) {
  const median = quantileOf(samples, 0.5);
  return quantileOf(samples.map((sample) => Math.abs(sample - median)), 0.5);
}

/** A ratio of integers, to far more digits than any tolerance here. */
const ratioOf = (top, bottom) => Number((top << 200n) / bottom) / 2 ** 200;

/** The bias-corrected skewness (`power` 3) or excess kurtosis (4), within 1e-9 × max(1, |exact|). */
export function assertShape(actual, samples, power) {
  const n = samples.length, count = BigInt(n);
  if (n < power || samples.some(isSpecial) || samples.every((x) => x === samples[0])) {
    return assertStrictEquals(actual, NaN);
  }
  const values = samples.map(exact), total = add(values), shift = BigInt(commonZerosOf(values));
  const deviations = values.map((value) => count * value - total >> shift);
  const [squares, higher] = [2n, BigInt(power)].map((exponent) => add(deviations.map((each) => each ** exponent)));
  const expected = power === 3
    ? (higher < 0n ? -1 : 1) * Math.sqrt(ratioOf(count * higher * higher, squares ** 3n) * n * (n - 1)) / (n - 2)
    : ((n + 1) * ratioOf(count * higher, squares * squares) - 3 * (n - 1)) * (n - 1) / ((n - 2) * (n - 3));
  assert(Math.abs(actual - expected) <= 1e-9 * Math.max(1, Math.abs(expected)), `${actual} is not ${expected}`);
}

/** How many low bits are 0 in all. Taking them off keeps the powers short. */
function commonZerosOf(values) {
  const all = values.reduce((union, value) => union | abs(value), 0n);
  return (all & -all).toString(2).length - 1;
}

/** The slope within 1e-9 × stdev(y) / stdev(x), or the intercept within what that and 1e-13 of its terms allow. */
export function assertLine(actual, xs, ys, wantsIntercept) {
  const xx = [...xs, ...ys].some(isSpecial) ? 0n : coSpread(xs, xs);
  if (xx === 0n) return assertStrictEquals(actual, NaN);
  const slope = ratioOf(coSpread(xs, ys), xx), slack = 1e-9 * Math.sqrt(ratioOf(coSpread(ys, ys), xx));
  const [x, y] = [xs, ys].map((side) => exactTotal(side, side.length));
  const [xSize, ySize] = [xs, ys].map((side) => Math.max(...side.map(Math.abs)));
  const [expected, bound] = wantsIntercept ? [y - slope * x, slack * xSize + 1e-13 * ySize] : [slope, slack];
  assert(Math.abs(actual - expected) <= bound, `${actual} is not ${expected}`);
}

/** Σwx / Σw within 1e-12 × Σw|x| / Σw, and exactly so for equal samples. */
export function assertWeightedMean(actual, samples, weights) {
  const weight = add(weights.map(exact));
  if (weight === 0n) return assertStrictEquals(actual, NaN);
  if (samples.some(isSpecial)) {
    return assertStrictEquals(
      actual,
      samples.reduce((sum, x, at) => sum + x * weights[at], 0),
    );
  }
  if (samples.every((x) => x === samples[0])) return assertStrictEquals(actual + 0, samples[0] + 0);
  const terms = samples.map((x, at) => exact(x) * exact(weights[at]));
  assert(
    abs(exact(actual) * weight - add(terms)) * 10n ** 12n <= add(terms.map(abs)),
    `${actual} is outside the promise`,
  );
}

/** The smallest and largest, as Math.min and Math.max order them. */
export function extremes(samples) {
  if (samples.length === 0) return [undefined, undefined];
  if (typeof samples[0] === "number") return [Math.min, Math.max].map((pick) => samples.reduce((a, b) => pick(a, b)));
  return [samples.reduce((a, b) => b < a ? b : a), samples.reduce((a, b) => b > a ? b : a)];
}
