import { APPEND, EXTEND, REPLACE } from "../common/actions.ts";
import { BlockReader, PIECE } from "../common/blocks.ts";
import {
  complaint,
  CREATE,
  isIterable,
  looksLikeOptions,
  type Owner,
  ownerNamed,
  refuseOptions,
  startCreating,
} from "../common/checks.ts";
import {
  alphaOf,
  checkWeighting,
  type Decay,
  EXPONENTIAL_OPTIONS,
  type ExponentialOptions,
  type ExponentialVarianceOptions,
} from "../common/decay.ts";
import { FLOAT64_TYPE, type PlainArray, type Reading } from "../common/dtypes.ts";
import { ConfigurationError, ValueRangeError } from "../common/errors.ts";
import { checkNotEmpty, type SampleRules, toSample } from "../common/samples.ts";
import { encode, RESTORE } from "../common/snapshot_format.ts";
import { ddofOf } from "../common/statistics_options.ts";
import { isTime, type Time } from "../common/times.ts";
import { STATE_SIZE, Weigher } from "../kernels/pure/exponential.ts";
import { MEAN_FIGURE, STDEV_FIGURE, VARIANCE_FIGURE } from "../kernels/series_contract.ts";
import { choiceIn, demand, nanPolicyIn, restoreWith, type Snapshot } from "../ring/snapshots.ts";
import { statesIn } from "./exponential_snapshot.ts";
import { checkClock, type ClockOptions, LATE_POLICIES, systemClock, Timekeeper } from "./timekeeper.ts";

/** The options of `ExponentialMean`. Only with a `clock` does it decay by time. */
export interface ExponentialMeanOptions extends ExponentialOptions, ClockOptions {}

const FORMAT = { className: "ExponentialMean", fields: [5, 12], options: ["clock"] };
const FLAGS = [false, true];

// After the current state come the one before the newest sample, which `replaceLast` needs, and these.
const EARLIER = STATE_SIZE;
/** The time of the newest sample, and the half-lives between it and the one before. */
const TIME = 2 * STATE_SIZE, WAIT = TIME + 1;
const HAS_SAMPLE = WAIT + 1;

/** The half-life in milliseconds, or 0 without a clock. */
function halfLifeOf(owner: Owner, decay: Decay, options: ClockOptions | undefined): number {
  const { halfLife = 0 } = Object(decay) as { halfLife?: number };
  if (options?.clock === undefined && options?.late !== undefined) {
    throw complaint(ConfigurationError, owner, CREATE, "late needs the option clock", options.late);
  }
  if (options?.clock === undefined) return 0;
  if (halfLife > 0) return halfLife;
  throw complaint(ConfigurationError, owner, CREATE, "with the option clock, the decay must be { halfLife }", decay);
}

/**
 * An exponentially weighted mean and variance, in O(1) time and memory. It has no window, so a NaN that is not skipped
 * stays until `clear()`. With the option `clock` it decays by time, and its `halfLife` is in milliseconds.
 *
 * ```ts
 * import { ExponentialMean } from "numring";
 *
 * const smoothed = new ExponentialMean({ span: 3 }, { nan: "skip" });
 * smoothed.extend([0, 2, null, 5]);
 * console.log(smoothed.mean()); // 3
 * ```
 */
export class ExponentialMean {
  readonly #rules: SampleRules;
  readonly #cells = new Float64Array(HAS_SAMPLE + 1);
  readonly #weigher: Weigher;
  readonly #keeper: Timekeeper | undefined;
  readonly #halfLife: number;

  /** A bad decay or option is a `ConfigurationError`. */
  constructor(decay: Decay, options?: ExponentialMeanOptions) {
    const owner = startCreating("ExponentialMean", options, ["nan", ...EXPONENTIAL_OPTIONS, "clock", "late"]);
    const alpha = alphaOf(owner, CREATE, decay);
    this.#halfLife = halfLifeOf(owner, decay, options);
    this.#keeper = this.#halfLife > 0 ? new Timekeeper(owner, options?.clock, options?.late) : undefined;
    const weighting = checkWeighting(owner, CREATE, this.#keeper ? undefined : alpha, options);
    this.#weigher = new Weigher(weighting, this.#cells);
    this.#rules = { owner, type: FLOAT64_TYPE, skipsNaN: weighting.skipsNaN };
    this.clear();
    owner.buffer = this;
  }

  /** Takes in a sample. A `time` is required under a manual clock, and is a `ConfigurationError` otherwise. */
  append(sample: Reading, time?: Time): void {
    const keeper = this.#keeper;
    if (arguments.length > 1) this.#refuseExtras(APPEND, arguments.length === 2 && isTime(time), time, arguments[2]);
    const checked = typeof sample === "number" ? sample : toSample(this.#rules, APPEND, sample);
    if (keeper === undefined || this.#moveTo(keeper, APPEND, keeper.timeOf(APPEND, time))) this.#take(checked);
  }

  /** Takes in a block. Under a manual clock `times` must hold one time per sample; under any other all get the same. */
  extend(block: Iterable<Reading>, times?: Iterable<Time>): void;
  /** The same, as a callback of `forEach`, whose index is ignored. */
  extend(block: Iterable<Reading>, index: number): void;
  extend(block: Iterable<Reading>, times?: Iterable<Time> | number): void {
    const keeper = this.#keeper, before = this.#cells.slice();
    if (arguments.length > 1) {
      this.#refuseExtras(EXTEND, arguments.length === 2 && isIterable(times), times, arguments[2]);
    }
    keeper?.checkSource(EXTEND, times);
    try {
      if (keeper !== undefined && times !== undefined) this.#takeAt(keeper, block, times as Iterable<Time>);
      else this.#takeNow(block);
    } catch (error) {
      this.#cells.set(before);
      throw error;
    }
  }

  /** Takes in a sample in place of the newest, whose time it keeps. Before the first it throws a `ValueRangeError`. */
  replaceLast(sample: Reading): void {
    const cells = this.#cells, { owner } = this.#rules, hasTime = arguments.length === 2 && isTime(arguments[1]);
    if (arguments.length > 1) this.#refuseExtras(REPLACE, hasTime, arguments[1], undefined);
    const checked = toSample(this.#rules, REPLACE, sample);
    checkNotEmpty(owner, REPLACE, cells[HAS_SAMPLE]);
    if (hasTime && +arguments[1] !== cells[TIME]) {
      throw complaint(ValueRangeError, owner, REPLACE, "the newest sample keeps its time", arguments[1]);
    }
    cells.copyWithin(0, EARLIER, EARLIER + STATE_SIZE);
    this.#take(checked);
  }

  /** The mean so far. NaN before the first sample, or until there are `seed` or `minCount` of them. */
  mean(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#weigher.figure(MEAN_FIGURE, 0);
  }

  /**
   * The weighted variance so far: by default that of the population, as pandas' `var(bias=True)`. NaN while the mean
   * is.
   */
  variance(options?: ExponentialVarianceOptions): number {
    return this.#weigher.figure(VARIANCE_FIGURE, this.#ddofOf(options));
  }

  /** The square root of the variance. */
  stdev(options?: ExponentialVarianceOptions): number {
    return this.#weigher.figure(STDEV_FIGURE, this.#ddofOf(options));
  }

  /** Forgets every sample, and allows any time. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#cells.fill(0)[TIME] = -Infinity;
  }

  /** The options and the contents as bytes, from which `restore` makes an object that carries on. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { alpha, skipsNaN, seed, adjusts, agesGaps, isTimed, least } = this.#weigher.weighting;
    const cells = this.#cells, keeper = this.#keeper, { owner, type } = this.#rules;
    const weighting = [alpha, +skipsNaN, seed, +adjusts, cells[HAS_SAMPLE], +(agesGaps && !isTimed), least];
    const clock = [this.#halfLife, +(isTimed && !keeper?.clock), LATE_POLICIES.indexOf(keeper?.late ?? "error")];
    const fields = [...weighting, ...clock, cells[TIME], cells[WAIT]];
    return encode(owner, type, fields, TIME, (states) => states.set(cells.subarray(0, TIME)), 2);
  }

  /**
   * Makes an object from a snapshot. A clock that was a function becomes `Date.now`, unless you pass it again. Bytes
   * that are damaged, or of another class, are a `DataTypeError`.
   */
  static restore(bytes: Snapshot, options?: Pick<ClockOptions, "clock">): ExponentialMean;
  /** The same, as a callback of `map`, whose index is ignored. */
  static restore(bytes: Snapshot, index: number): ExponentialMean;
  static restore(bytes: Snapshot, options?: unknown): ExponentialMean {
    const owner = ownerNamed(FORMAT.className), given = looksLikeOptions(options) ? options as ClockOptions : undefined;
    checkClock(owner, RESTORE, given?.clock);
    return restoreWith(FORMAT, bytes, given as undefined, (saved) => {
      const [alpha, , seed, , , , minCount, halfLife = 0, , , time = -Infinity, wait = 0] = saved.fields;
      const ageGaps = saved.version > 1 && choiceIn(saved, 5, FLAGS), adjust = choiceIn(saved, 3, FLAGS);
      const weighting = { nan: nanPolicyIn(saved, 1), seed, adjust, ageGaps, minCount };
      if (halfLife === 0 && given?.clock !== undefined) {
        throw complaint(
          ConfigurationError,
          owner,
          RESTORE,
          "it was saved without a clock, so it takes none",
          given.clock,
        );
      }
      const mean = halfLife === 0 ? new ExponentialMean(alpha, weighting) : new ExponentialMean({ halfLife }, {
        ...weighting,
        clock: given?.clock ?? choiceIn(saved, 8, [systemClock, "manual"] as const),
        late: choiceIn(saved, 9, LATE_POLICIES),
      });
      demand(saved, time < Infinity && wait >= 0, "its time", time);
      mean.#cells.set([...statesIn(saved, mean.#weigher.weighting), time, wait, +choiceIn(saved, 4, FLAGS)]);
      return mean;
    });
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#rules.owner.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const decay = this.#keeper ? `halfLife: ${this.#halfLife} ms` : `alpha: ${this.#weigher.weighting.alpha}`;
    return `ExponentialMean { ${decay}, mean: ${this.mean()} }`;
  }

  #take(sample: number): void {
    const cells = this.#cells;
    for (let cell = 0; cell < STATE_SIZE; cell++) cells[EARLIER + cell] = cells[cell];
    if (this.#keeper !== undefined) this.#weigher.wait(cells[WAIT]);
    this.#weigher.add(sample);
    cells[HAS_SAMPLE] = 1;
  }

  #takeNow(block: Iterable<Reading>): void {
    const reader = new BlockReader(this.#rules, EXTEND, block);
    const keeper = this.#keeper;
    const now = keeper?.timeOf(EXTEND, undefined);
    for (let piece = reader.read(PIECE); piece.length > 0; piece = reader.read(PIECE, piece)) {
      for (let index = 0; index < piece.length; index++) {
        if (keeper === undefined || this.#moveTo(keeper, EXTEND, now!)) this.#take(piece[index]);
      }
    }
  }

  #takeAt(keeper: Timekeeper, block: Iterable<Reading>, times: Iterable<Time>): void {
    for (const piece of keeper.pieces(this.#rules, block, times)) {
      for (let index = 0, kept = keeper.sift(piece, this.#cells[TIME]); index < kept; index++) {
        if (this.#moveTo(keeper, EXTEND, piece.moments[index])) this.#take(piece.values[index]);
      }
    }
  }

  /** Moves on to the time of a sample, and says whether that sample counts. */
  #moveTo(keeper: Timekeeper, action: string, time: number): boolean {
    const cells = this.#cells, newest = keeper.hasSteppedBack(time, cells[TIME]) ? time : cells[TIME];
    if (time < newest && keeper.leavesOut(action, "the time", time, newest)) return false;
    cells[TIME] = Math.max(time, newest);
    cells[WAIT] = (cells[TIME] - newest) / this.#halfLife;
    return true;
  }

  /** The index that `map` passes is no option. */
  #ddofOf(options: unknown): number {
    return looksLikeOptions(options) ? ddofOf(this.#rules.owner, options, 0) : 0;
  }

  #refuseExtras(action: string, isTimed: boolean, second: unknown, third: unknown): void {
    refuseOptions(this, second);
    if (this.#keeper !== undefined) return refuseOptions(this, third);
    if (!isTimed) return;
    throw complaint(
      ConfigurationError,
      this.#rules.owner,
      action,
      "it has no option clock, so it takes no time",
      second,
    );
  }
}
