import {
  checkFlag,
  checkFunction,
  checkInteger,
  checkNumber,
  checkOptions,
  checkSetting,
  complaint,
  type Rule,
} from "../common/checks.ts";
import {
  type DType,
  ELEMENT_TYPES,
  FLOAT64,
  isWide,
  type Sample,
  type SampleInput,
  type Samples,
  type TypedArrays,
} from "../common/dtypes.ts";
import { ValueRangeError } from "../common/errors.ts";
import { describeValue, formatBuffer } from "../common/format.ts";
import { checkOutput, toSamples } from "../common/samples.ts";
import { COUNT, HIGHEST, LOWEST, MIN, PARAMETER, SPREAD, SUM } from "../kernels/contract.ts";
import {
  ABOVE_THRESHOLD,
  EXTREMES,
  MOMENTS,
  SQUARES,
  type Statistic,
  SUMS,
  varianceOf,
} from "../kernels/statistics.ts";
import { accumulate, roundTo } from "./arithmetic.ts";
import { cellsFor, reduce, reduceAsFloats, reduceWide, RESULT } from "./reduce.ts";
import type { Ring } from "./ring.ts";

/** The options of `variance` and `stdev`. */
export interface VarianceOptions {
  /** 1, the default, gives the sample variance, and 0 the population's. */
  ddof?: 0 | 1;
}

const READ = "read";
const VARIANCE_OPTIONS = ["ddof"];
const DDOF: Rule = { text: "0 or 1", holds: (value) => value === 0 || value === 1 };

export function checkDdof(ring: Ring, options: VarianceOptions | undefined): number {
  if (options === undefined) return 1;
  checkOptions(ring.owner, READ, options, VARIANCE_OPTIONS);
  return checkSetting(ring.owner, READ, "ddof", options.ddof, DDOF, 1);
}

/**
 * The read-only surface of a buffer. Order is oldest first, and negative indexes count from the newest.
 * State and elements cost O(1); copies and reductions cost O(length). Statistics accumulate in float64.
 */
export class BufferView<D extends DType = "float64"> implements Iterable<Sample<D>> {
  readonly #ring: Ring;
  readonly #className: string;
  readonly #channel: number;
  /** Picks the variant of a statistic. */
  readonly #skipping: 0 | 1;

  /** @internal */
  constructor(ring: Ring, className: string, channel: number, skipsNaN: boolean) {
    this.#ring = ring;
    this.#className = className;
    this.#channel = channel;
    this.#skipping = skipsNaN ? 1 : 0;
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
    const ring = this.#ring;
    const slot = ring.find(checkInteger(ring.owner, READ, "index", index));
    return slot < 0 ? undefined : ring.data[this.#channel * ring.size + slot] as Sample<D>;
  }

  /** The oldest sample, or `undefined`. */
  peek(): Sample<D> | undefined {
    return this.at(0);
  }

  /** Yields the samples. Like an array's iterator, it sees writes made meanwhile. */
  *[Symbol.iterator](): IterableIterator<Sample<D>> {
    for (let index = 0; index < this.#ring.length; index++) yield this.#sample(index);
  }

  /** Whether all samples pass `test`, which by default is "not zero". */
  every(test: (sample: Sample<D>, index: number) => unknown = isNonZero): boolean {
    return this.#indexWhere(test, false) === undefined;
  }

  /** Whether any sample passes `test`, which by default is "not zero". */
  some(test: (sample: Sample<D>, index: number) => unknown = isNonZero): boolean {
    return this.#indexWhere(test, true) !== undefined;
  }

  /** Copies every `step`th sample from `start` up to `end`. A negative step goes from newest to oldest. */
  slice(start?: number, end?: number, step = 1): TypedArrays[D] {
    const { owner, length, type } = this.#ring;
    if (!Number.isFinite(checkInteger(owner, "slice", "step", step)) || step === 0) {
      throw complaint(ValueRangeError, owner, "slice", "step must be a non-zero integer", step);
    }
    const low = step > 0 ? 0 : -1, high = length + low;
    const clamp = (name: string, index: number): number =>
      Math.max(low, Math.min(high, checkInteger(owner, "slice", name, index) < 0 ? index + length : index));
    const first = start === undefined ? (step > 0 ? low : high) : clamp("start", start);
    const last = end === undefined ? (step > 0 ? high : low) : clamp("end", end);
    const count = Math.max(0, Math.ceil((last - first) / step));
    if (step === 1) return this.#ring.copy(first, count, this.#channel) as TypedArrays[D];
    return new type.Array(count).map((_, index) => this.#sample(first + index * step) as number) as TypedArrays[D];
  }

  /** Copies the samples, into `out` if given. Of a longer `out`, the filled part is returned. */
  toTypedArray(out?: TypedArrays[D]): TypedArrays[D] {
    if (out === undefined) return this.#copy() as TypedArrays[D];
    const ring = this.#ring, target = out as Samples;
    const room = checkOutput(ring.owner, READ, ring.type, target);
    if (room < ring.length) {
      throw complaint(ValueRangeError, ring.owner, READ, `the output must have room for ${ring.length} samples`, room);
    }
    if (ring.overlaps(target)) target.set(this.#copy());
    else ring.load(ring.slot(0), target, 0, ring.length, this.#channel);
    return room === ring.length ? out : target.subarray(0, ring.length) as TypedArrays[D];
  }

  /** The samples as a plain array. 64-bit integers become decimal strings, which JSON can hold exactly. */
  toJSON(): (Sample<D> extends bigint ? string : number)[] {
    return Array.from(this, (sample) => typeof sample === "bigint" ? String(sample) : sample) as never[];
  }

  /** The samples' bytes, little-endian by default. */
  toBytes(options?: { littleEndian?: boolean }): Uint8Array {
    const { owner, type } = this.#ring;
    checkOptions(owner, READ, options, ["littleEndian"]);
    const littleEndian = checkFlag(owner, READ, "littleEndian", options?.littleEndian, true);
    const bytes = new Uint8Array(this.#copy().buffer);
    if (littleEndian !== (new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)) {
      for (let at = 0; at < bytes.length; at += type.bytes) bytes.subarray(at, at + type.bytes).reverse();
    }
    return bytes;
  }

  /** A new array of the same dtype. A result that the dtype cannot hold is a `ValueRangeError`. */
  map(transform: (sample: Sample<D>, index: number) => SampleInput<D>): TypedArrays[D] {
    const { owner, type } = this.#ring;
    checkFunction(owner, "map", "the transform", transform);
    const results = Array.from(this.#copy() as unknown as Sample<D>[], transform);
    return toSamples(owner, "map", type, results) as TypedArrays[D];
  }

  /** A copy with the samples limited to the bounds. NaN stays NaN. */
  clip(min?: SampleInput<D>, max?: SampleInput<D>): TypedArrays[D] {
    const low = min === undefined ? -Infinity : this.#checkBound("clip", "min", min);
    const high = max === undefined ? Infinity : this.#checkBound("clip", "max", max);
    if (!(low <= high)) throw complaint(ValueRangeError, this.#ring.owner, "clip", `min must be at most ${high}`, low);
    return this.map((sample) => (sample < low ? low : sample > high ? high : sample) as SampleInput<D>);
  }

  /** A copy rounded half to even. Negative `decimals` round to tens, hundreds and so on. */
  round(decimals = 0): TypedArrays[D] {
    checkInteger(this.#ring.owner, "round", "decimals", decimals);
    return this.map((sample) => roundTo(sample, decimals) as SampleInput<D>);
  }

  /** The running totals: in float64, or as exact bigints for 64-bit integers. */
  cumsum(): Sample<D> extends bigint ? bigint[] : Float64Array {
    if (!isWide(this.#ring.type)) return accumulate(new Float64Array(this.#copy())) as never;
    let total = 0n;
    return Array.from(this as Iterable<bigint>, (sample) => total += sample) as never;
  }

  /** The sum, which never wraps. 0 when empty. */
  sum(): Sample<D> {
    if (isWide(this.#ring.type)) return reduceWide(this.#ring, this.#channel).sum as Sample<D>;
    return this.#reduce(SUMS[this.#skipping])[RESULT + SUM] as Sample<D>;
  }

  /** The mean. NaN when empty. */
  mean(): number {
    if (isWide(this.#ring.type)) return Number(this.sum()) / this.#ring.length;
    const cells = this.#reduce(SUMS[this.#skipping]);
    return cells[RESULT + SUM] / cells[RESULT + COUNT];
  }

  /** The sum of the squares. 0 when empty. */
  sumSquares(): number {
    return this.#reduce(SQUARES[this.#skipping])[RESULT + SUM];
  }

  /** The mean of the squares. NaN when empty. */
  meanSquares(): number {
    const cells = this.#reduce(SQUARES[this.#skipping]);
    return cells[RESULT + SUM] / cells[RESULT + COUNT];
  }

  /** The sum and the number of the samples strictly above `threshold`. */
  sumAndCountGt(threshold: SampleInput<D>): { sum: Sample<D>; count: number } {
    const bound = this.#checkBound(READ, "threshold", threshold);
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
    return this.#extreme(LOWEST);
  }

  /** The largest sample: NaN while one is held, `undefined` when empty. */
  max(): Sample<D> | undefined {
    return this.#extreme(HIGHEST);
  }

  /** The index of the oldest sample that equals `min()`. */
  argmin(): number | undefined {
    return this.#indexOf(this.#extreme(LOWEST));
  }

  /** The index of the oldest sample that equals `max()`. */
  argmax(): number | undefined {
    return this.#indexOf(this.#extreme(HIGHEST));
  }

  /** The variance: 0 for one sample, NaN when empty. */
  variance(options?: VarianceOptions): number {
    const ddof = checkDdof(this.#ring, options);
    const cells = this.#reduce(MOMENTS[this.#skipping], isWide(this.#ring.type) ? this.peek() as bigint : 0n);
    return varianceOf(cells[RESULT + COUNT], cells[RESULT + SPREAD], ddof);
  }

  /** The square root of the variance. */
  stdev(options?: VarianceOptions): number {
    return Math.sqrt(this.variance(options));
  }

  /** The sum of each sample times its weight, oldest first. There must be one weight per sample. */
  dot(weights: Iterable<number>): number {
    const { owner } = this.#ring;
    const factors = toSamples(owner, READ, ELEMENT_TYPES[FLOAT64], weights, true);
    const { length } = this.#ring;
    if (factors.length !== length) {
      throw complaint(ValueRangeError, owner, READ, `the number of weights must be ${length}`, factors.length);
    }
    for (let index = 0; index < length; index++) {
      const sample = Number(this.#sample(index));
      factors[index] = sample === sample || this.#skipping === 0 ? sample * factors[index] : 0;
    }
    return accumulate(factors).at(-1) ?? 0;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return formatBuffer(`${this.#className}<${this.dtype}>`, this, (index) => describeValue(this.#sample(index)));
  }

  #sample(index: number): Sample<D> {
    const ring = this.#ring;
    return ring.data[this.#channel * ring.size + ring.slot(index)] as Sample<D>;
  }

  #copy(): Samples {
    return this.#ring.copy(0, this.#ring.length, this.#channel);
  }

  #reduce(statistic: Statistic, shift = 0n): Float64Array {
    const ring = this.#ring;
    if (isWide(ring.type)) return reduceAsFloats(statistic, ring, this.#channel, shift);
    return reduce(statistic, ring, 0, ring.length, this.#channel);
  }

  #extreme(which: typeof LOWEST | typeof HIGHEST): Sample<D> | undefined {
    if (this.#ring.length === 0) return undefined;
    if (isWide(this.#ring.type)) {
      return reduceWide(this.#ring, this.#channel)[which === LOWEST ? "min" : "max"] as Sample<D>;
    }
    if (this.#skipping === 0) return this.#reduce(EXTREMES)[RESULT + which] as Sample<D>;
    const cells = this.#reduce(MOMENTS[1]);
    return cells[RESULT + COUNT] === 0 ? undefined : cells[RESULT + MIN + which] as Sample<D>;
  }

  #indexOf(wanted: Sample<D> | undefined): number | undefined {
    return this.#indexWhere((sample) => Object.is(sample, wanted), true);
  }

  #indexWhere(test: (sample: Sample<D>, index: number) => unknown, outcome: boolean): number | undefined {
    checkFunction(this.#ring.owner, READ, "the test", test);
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
export function viewOf<D extends DType>(ring: Ring, channel = 0, skipsNaN = false): BufferView<D> {
  const view = new BufferView<D>(ring, "BufferView", channel, skipsNaN);
  Object.freeze(view);
  return view;
}
