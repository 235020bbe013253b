import { QUERY } from "../common/checks/actions.ts";
import {
  checkFlag,
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  complaint,
  looksLikeOptions,
  refuseOptions,
} from "../common/checks/arguments.ts";
import { measureBlock } from "../common/checks/block_limits.ts";
import { BlockReader } from "../common/checks/blocks.ts";
import { checkRoom } from "../common/checks/samples.ts";
import {
  checkPrefersNewest,
  ddofOf,
  type TieOptions,
  type VarianceOptions,
} from "../common/checks/statistics_options.ts";
import { checkWeights } from "../common/checks/weights.ts";
import {
  type DType,
  FLOAT64_TYPE,
  isWide,
  type PlainArray,
  type Sample,
  type SampleInput,
  type Samples,
  type TypedArrays,
} from "../common/dtypes.ts";
import { ValueRangeError } from "../common/errors.ts";
import { describeValue, formatBuffer, toJSONValues } from "../common/format.ts";
import { offerStorage, type Storage } from "../common/storage.ts";
import { orderBytes, ownLength } from "../common/typed_arrays.ts";
import { kurtosisOf, skewnessOf, varianceOf } from "../kernels/arithmetic/figures.ts";
import { fromUnits, toUnits } from "../kernels/arithmetic/rounding.ts";
import { COUNT, HIGHEST, LOWEST, MAX, MIN, PARAMETER, SPREAD, SUM } from "../kernels/contract.ts";
import { ABOVE_THRESHOLD, MOMENTS, SQUARES, type Statistic } from "../kernels/statistics.ts";
import { accumulate, clipSamples, mapSamples, roundSamples } from "./arithmetic.ts";
import { extremesOf, meanSquareOf, rmsOf, skippingOf, totalOf } from "./figures.ts";
import { SampleIterator } from "./iterator.ts";
import { cellsFor, indexOfSample, lastIndexOfSample, reduce, reduceWide, RESULT, weightedSum } from "./reduce.ts";
import type { Ring } from "./ring.ts";
import { shapeOf, weightedMeanOfNewest } from "./shape.ts";

/**
 * The read-only surface of a buffer. Order is oldest first, and negative indexes count from the newest.
 * State and elements cost O(1); copies and reductions cost O(length). Statistics accumulate in float64.
 */
export class BufferView<D extends DType = "float64"> implements Iterable<Sample<D>> {
  readonly #ring: Ring;
  readonly #className: string;
  readonly #channel: number;

  /** @internal */
  constructor(ring: Ring, className: string, channel: number) {
    this.#ring = ring;
    this.#className = className;
    this.#channel = channel;
    offerStorage<BufferView<DType>>(BufferView.prototype, BufferView.#storageOf);
  }

  /** The number of samples held. */
  get length(): number {
    return this.#ring.length;
  }

  /** The most samples that can be held. */
  get capacity(): number {
    return this.#ring.capacity;
  }

  /** The element type. */
  get dtype(): D {
    return this.#ring.type.name as D;
  }

  /** Whether there are no samples. */
  get isEmpty(): boolean {
    return this.#ring.length === 0;
  }

  /** Whether the length has reached the capacity. */
  get isFull(): boolean {
    return this.#ring.length === this.#ring.capacity;
  }

  /** The sample at `index`, or `undefined`. */
  at(index: number): Sample<D> | undefined {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const ring = this.#ring;
    const slot = ring.find(checkInteger(ring.owner, QUERY, "index", index));
    return slot < 0 ? undefined : ring.elementAt(this.#channel * ring.size + slot) as Sample<D>;
  }

  /** The oldest sample, or `undefined`. */
  peek(): Sample<D> | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.at(0);
  }

  /** Yields the samples. Like an array's iterator, it sees writes made meanwhile. */
  [Symbol.iterator](): IterableIterator<Sample<D>> {
    return new SampleIterator(this.#ring, this.#channel) as IterableIterator<Sample<D>>;
  }

  /** Whether all samples pass `test`, which by default is "not zero". */
  every(test: (sample: Sample<D>, index: number) => unknown = isNonZero): boolean {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#indexWhere(test, false) === undefined;
  }

  /** Whether any sample passes `test`, which by default is "not zero". */
  some(test: (sample: Sample<D>, index: number) => unknown = isNonZero): boolean {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#indexWhere(test, true) !== undefined;
  }

  /** Copies every `step`th sample from `start` up to `end`. A negative step goes from newest to oldest. */
  slice(start?: number, end?: number, step = 1): PlainArray<D> {
    if (arguments.length > 3) refuseOptions(this, arguments[3]);
    const { owner, length, type } = this.#ring;
    if (!Number.isFinite(checkInteger(owner, "slice", "step", step)) || step === 0) {
      throw complaint(ValueRangeError, owner, "slice", "step must be a non-zero integer", step);
    }
    const low = step > 0 ? 0 : -1;
    const high = length + low;
    const clamp = (name: string, index: number): number =>
      Math.max(low, Math.min(high, checkInteger(owner, "slice", name, index) < 0 ? index + length : index));
    const first = start === undefined ? (step > 0 ? low : high) : clamp("start", start);
    const last = end === undefined ? (step > 0 ? high : low) : clamp("end", end);
    const count = Math.max(0, Math.ceil((last - first) / step));
    if (step === 1) return this.#ring.copy(first, count, this.#channel) as PlainArray<D>;
    return new type.Array(count).map((_, index) => this.#sample(first + index * step) as number) as PlainArray<D>;
  }

  /** Copies the samples into a new array. */
  toTypedArray(): PlainArray<D>;
  /** Copies the samples into `out`, and gives the part that it filled. Too short an array is a `ValueRangeError`. */
  toTypedArray(out?: TypedArrays[D]): TypedArrays[D];
  toTypedArray(out?: TypedArrays[D]): TypedArrays[D] {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    if (out === undefined) return this.#copy() as TypedArrays[D];
    const ring = this.#ring;
    const target = out as Samples;
    const room = checkRoom(ring, QUERY, target, ring.length);
    if (ring.overlaps(target)) target.set(this.#copy());
    else ring.load(ring.slot(0), target, 0, ring.length, this.#channel);
    return room === ring.length ? out : target.subarray(0, ring.length) as TypedArrays[D];
  }

  /** The samples as a plain array. 64-bit integers become decimal strings, which JSON can hold exactly. */
  toJSON(): (Sample<D> extends bigint ? string : number)[] {
    return toJSONValues(this.#copy()) as never[];
  }

  /** The samples' bytes, little-endian by default. */
  toBytes(options?: { littleEndian?: boolean }): PlainArray<"uint8"> {
    const { owner, type } = this.#ring;
    checkOptions(owner, QUERY, options, ["littleEndian"]);
    const littleEndian = checkFlag(owner, QUERY, "littleEndian", options?.littleEndian, true);
    const bytes = new Uint8Array(this.#copy().buffer as ArrayBuffer);
    orderBytes(bytes, type.bytes, littleEndian);
    return bytes;
  }

  /** A new array of the same dtype. A result that the dtype cannot hold is a `ValueRangeError`. */
  map(transform: (sample: Sample<D>, index: number) => SampleInput<D>): PlainArray<D> {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    checkFunction(this.#ring.owner, "map", "the transform", transform);
    const samples = this.#copy();
    mapSamples(this.#ring, samples, transform as (sample: number, index: number) => unknown);
    return samples as PlainArray<D>;
  }

  /** A copy with the samples limited to the bounds. NaN stays NaN. */
  clip(min?: SampleInput<D>, max?: SampleInput<D>): PlainArray<D> {
    if (arguments.length > 2) refuseOptions(this, arguments[2]);
    const low = min === undefined ? -Infinity : this.#checkBound("clip", "min", min);
    const high = max === undefined ? Infinity : this.#checkBound("clip", "max", max);
    if (!(low <= high)) throw complaint(ValueRangeError, this.#ring.owner, "clip", `min must be at most ${high}`, low);
    const samples = this.#copy();
    clipSamples(this.#ring, samples, low as number, high as number);
    return samples as PlainArray<D>;
  }

  /** A copy rounded half to even. Negative `decimals` round to tens, hundreds and so on. */
  round(decimals = 0): PlainArray<D> {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    checkInteger(this.#ring.owner, "round", "decimals", decimals);
    const samples = this.#copy();
    roundSamples(this.#ring, samples, decimals);
    return samples as PlainArray<D>;
  }

  /** The running totals: in float64, or as exact bigints for 64-bit integers. */
  cumsum(): Sample<D> extends bigint ? bigint[] : PlainArray<"float64"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    if (!isWide(this.#ring.type)) return accumulate(this.#ring, this.#channel) as never;
    let total = 0n;
    return Array.from(this as Iterable<bigint>, (sample) => total += sample) as never;
  }

  /** The exact sum, rounded once, or as a bigint for 64-bit integers. 0 when empty. */
  sum(): Sample<D> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    if (isWide(this.#ring.type)) return reduceWide(this.#ring, this.#channel).sum as Sample<D>;
    return (totalOf(this.#ring, 0, this.#ring.length, this.#channel)?.sum() ?? NaN) as Sample<D>;
  }

  /** The exact mean, rounded once. NaN when empty. */
  mean(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    if (!isWide(this.#ring.type)) return totalOf(this.#ring, 0, this.#ring.length, this.#channel)?.mean() ?? NaN;
    const { sum, count } = reduceWide(this.#ring, this.#channel);
    return count === 0 ? NaN : fromUnits(toUnits(sum), count);
  }

  /** The sum of the squares. 0 when empty. */
  sumSquares(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#reduce(SQUARES[skippingOf(this.#ring)])[RESULT + SUM];
  }

  /** The mean of the squares. NaN when empty. */
  meanSquares(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return meanSquareOf(this.#ring, 0, this.#ring.length, this.#channel);
  }

  /** The root of the mean of the squares. NaN when empty. */
  rms(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return rmsOf(this.#ring, 0, this.#ring.length, this.#channel);
  }

  /** The sum and the number of the samples strictly above `threshold`. */
  sumAndCountGt(threshold: SampleInput<D>): { sum: Sample<D>; count: number } {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const bound = this.#checkBound(QUERY, "threshold", threshold);
    if (isWide(this.#ring.type)) {
      const { sum, count } = reduceWide(this.#ring, this.#channel, bound);
      return { sum: sum as Sample<D>, count };
    }
    cellsFor(this.#ring)[PARAMETER] = bound as number;
    const cells = this.#reduce(ABOVE_THRESHOLD);
    return { sum: cells[RESULT + SUM] as Sample<D>, count: cells[RESULT + COUNT] };
  }

  /** The smallest sample: NaN while one is held, `undefined` when empty. */
  min(): Sample<D> | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#extreme(LOWEST);
  }

  /** The largest sample: NaN while one is held, `undefined` when empty. */
  max(): Sample<D> | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#extreme(HIGHEST);
  }

  /** The index of the oldest sample that equals `min()`, or of the newest under `ties: "newest"`. */
  argmin(options?: TieOptions): number | undefined {
    return this.#indexOfExtreme(LOWEST, options);
  }

  /** The index of the oldest sample that equals `max()`, or of the newest under `ties: "newest"`. */
  argmax(options?: TieOptions): number | undefined {
    return this.#indexOfExtreme(HIGHEST, options);
  }

  /** The variance: 0 for one sample, NaN when empty. */
  variance(options?: VarianceOptions): number {
    const ddof = ddofOf(this.#ring.owner, options);
    const shift = isWide(this.#ring.type) ? (this.peek() ?? 0n) as bigint : 0n;
    const cells = this.#reduce(MOMENTS[skippingOf(this.#ring)], shift);
    const count = cells[RESULT + COUNT];
    const spread = cells[RESULT + SPREAD];
    const hasOverflowed = spread !== spread && count > 0 && cells[RESULT + MIN] > -Infinity &&
      cells[RESULT + MAX] < Infinity;
    return varianceOf(count, hasOverflowed ? Infinity : spread, ddof);
  }

  /** The square root of the variance. */
  stdev(options?: VarianceOptions): number {
    return Math.sqrt(this.variance(options));
  }

  /** The sum of each sample times its weight, oldest first. There must be one weight per sample. */
  dot(weights: Iterable<number>): number {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const ring = this.#ring;
    const { owner } = ring;
    const type = FLOAT64_TYPE;
    let count = measureBlock(owner, QUERY, "the weights", weights);
    let factors = weights as Float64Array;
    if (ownLength(type, weights) < 0 && (count < 0 || count === ring.length)) {
      factors = new BlockReader({ owner, type, skipsNaN: false }, QUERY, weights).read(ring.length + 1);
      count = factors.length;
    }
    if (count === ring.length) return weightedSum(ring, this.#channel, factors);
    throw complaint(ValueRangeError, owner, QUERY, `the number of weights must be ${ring.length}`, count);
  }

  /**
   * Σwx / Σw over the newest samples. The last weight goes with the newest sample, so a buffer with fewer samples than
   * weights uses the last ones. They must be finite and not negative, with a positive sum. NaN when empty.
   */
  weightedMean(weights: Iterable<number>): number {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return weightedMeanOfNewest(this.#ring, this.#channel, checkWeights(this.#ring.owner, QUERY, weights));
  }

  /** The skewness, corrected for bias as in pandas. NaN below 3 samples, and if they are all equal. */
  skewness(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { count, squares, cubes } = shapeOf(this.#ring, this.#channel);
    return skewnessOf(count, squares, cubes);
  }

  /** The excess kurtosis, corrected for bias as in pandas. NaN below 4 samples, and if they are all equal. */
  kurtosis(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { count, squares, fourths } = shapeOf(this.#ring, this.#channel);
    return kurtosisOf(count, squares, fourths);
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return formatBuffer(`${this.#className}<${this.dtype}>`, this, (index) => describeValue(this.#sample(index)));
  }

  static #storageOf(view: BufferView<DType>): Storage {
    const ring = view.#ring;
    const parts = (): Samples[] => ring.parts(ring.slot(0), ring.length, view.#channel);
    return {
      chunks: () => parts().map((values) => ({ values, length: values.length })),
      copy: (longest) => ring.length > longest ? undefined : view.#copy(),
    };
  }

  #sample(index: number): Sample<D> {
    const ring = this.#ring;
    return ring.elementAt(this.#channel * ring.size + ring.slot(index)) as Sample<D>;
  }

  #copy(): Samples {
    return this.#ring.copy(0, this.#ring.length, this.#channel);
  }

  #reduce(statistic: Statistic, shift = 0n): Float64Array {
    return reduce(statistic, this.#ring, 0, this.#ring.length, this.#channel, shift);
  }

  #extreme(which: typeof LOWEST | typeof HIGHEST): Sample<D> | undefined {
    if (this.#ring.length === 0) return undefined;
    if (isWide(this.#ring.type)) {
      return reduceWide(this.#ring, this.#channel)[which === LOWEST ? "min" : "max"] as Sample<D>;
    }
    return extremesOf(this.#ring, 0, this.#ring.length, this.#channel)?.[which] as Sample<D> | undefined;
  }

  #indexOfExtreme(which: typeof LOWEST | typeof HIGHEST, given: unknown): number | undefined {
    const ring = this.#ring;
    // What is no plain object, such as the index that `map` passes, is ignored.
    const options = looksLikeOptions(given) ? given : undefined;
    checkOptions(ring.owner, QUERY, options, ["ties"]);
    const search = checkPrefersNewest(ring.owner, QUERY, options?.ties) ? lastIndexOfSample : indexOfSample;
    const extreme = this.#extreme(which);
    return extreme === undefined ? undefined : search(ring, this.#channel, extreme as number);
  }

  #indexWhere(test: (sample: Sample<D>, index: number) => unknown, outcome: boolean): number | undefined {
    checkFunction(this.#ring.owner, QUERY, "the test", test);
    for (let index = 0; index < this.#ring.length; index++) {
      if (Boolean(test(this.#sample(index), index)) === outcome) return index;
    }
    return undefined;
  }

  #checkBound(action: string, name: string, bound: unknown): number | bigint {
    const { owner, type } = this.#ring;
    return typeof bound === "bigint" && isWide(type) ? bound : checkNumber(owner, action, name, bound);
  }
}

function isNonZero(sample: number | bigint): boolean {
  return sample !== 0 && sample !== 0n;
}

/** A frozen, live view of one channel. */
export function viewOf<D extends DType>(ring: Ring, channel = 0): BufferView<D> {
  const view = new BufferView<D>(ring, "BufferView", channel);
  Object.freeze(view);
  return view;
}
