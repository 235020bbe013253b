import { APPEND, EXTEND, REPLACE } from "../common/actions.ts";
import { BlockReader, PIECE } from "../common/blocks.ts";
import { complaint, CREATE, isIterable, refuseOptions, startCreating } from "../common/checks.ts";
import { checkWeighting, type Decay, type ExponentialOptions, type Weighting } from "../common/decay.ts";
import { FLOAT64_TYPE, type PlainArray, type Reading } from "../common/dtypes.ts";
import { ConfigurationError } from "../common/errors.ts";
import { checkNotEmpty, type SampleRules, toSample } from "../common/samples.ts";
import { encode } from "../common/snapshot_format.ts";
import { isTime } from "../common/times.ts";
import { MEAN, STATE_SIZE, VARIANCE, weighIn, WEIGHT } from "../kernels/pure/exponential.ts";
import { choiceIn, demand, float64LengthIn, nanPolicyIn, restoreWith, type Snapshot } from "../ring/snapshots.ts";

const FORMAT = { className: "ExponentialMean", fields: 5, options: [] };
const FLAGS = [false, true];

/**
 * An exponentially weighted mean and variance, in O(1) time and memory. It has no window, so a NaN that is not skipped
 * stays until `clear()`.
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
  readonly #weighting: Weighting;
  /** Two states, which take turns: the current one, and the one before the newest sample. */
  readonly #states = new Float64Array(2 * STATE_SIZE);
  #current = 0;
  #isEmpty = true;

  /** A bad decay or option is a `ConfigurationError`. */
  constructor(decay: Decay, options?: ExponentialOptions) {
    const owner = startCreating("ExponentialMean", options, ["nan", "seed", "adjust"]);
    this.#weighting = checkWeighting(owner, CREATE, decay, options);
    this.#rules = { owner, type: FLOAT64_TYPE, skipsNaN: this.#weighting.skipsNaN };
    owner.buffer = this;
  }

  /** Takes in a sample. */
  append(sample: Reading): void {
    if (arguments.length > 1) this.#refuseTime(APPEND, arguments[1], arguments.length === 2 && isTime(arguments[1]));
    const checked = typeof sample === "number" ? sample : toSample(this.#rules, APPEND, sample);
    weighIn(this.#weighting, this.#states, this.#current, this.#current = STATE_SIZE - this.#current, checked);
    this.#isEmpty = false;
  }

  /** Takes in each sample of a block. */
  extend(block: Iterable<Reading>): void {
    if (arguments.length > 1) {
      this.#refuseTime(EXTEND, arguments[1], arguments.length === 2 && isIterable(arguments[1]));
    }
    // The work is done on a copy, so that a bad sample late in the block changes nothing.
    const reader = new BlockReader(this.#rules, EXTEND, block), states = this.#states.slice();
    let current = this.#current;
    for (let piece = reader.read(PIECE); piece.length > 0; piece = reader.read(PIECE, piece)) {
      for (let index = 0; index < piece.length; index++) {
        weighIn(this.#weighting, states, current, current = STATE_SIZE - current, piece[index]);
      }
    }
    this.#states.set(states);
    this.#current = current;
    this.#isEmpty &&= reader.count === 0;
  }

  /** Takes in a sample in place of the newest. Before the first sample it throws a `ValueRangeError`. */
  replaceLast(sample: Reading): void {
    if (arguments.length > 1) this.#refuseTime(REPLACE, arguments[1], arguments.length === 2 && isTime(arguments[1]));
    const checked = toSample(this.#rules, REPLACE, sample);
    checkNotEmpty(this.#rules.owner, REPLACE, +!this.#isEmpty);
    weighIn(this.#weighting, this.#states, STATE_SIZE - this.#current, this.#current, checked);
  }

  /** The mean so far. NaN before the first sample, or until there are `seed` of them. */
  mean(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#figure(MEAN);
  }

  /** The weighted variance of the population so far, as pandas' `var(bias=True)`. NaN while the mean is. */
  variance(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#figure(VARIANCE);
  }

  /** The square root of the variance. */
  stdev(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return Math.sqrt(this.#figure(VARIANCE));
  }

  /** Forgets every sample. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#states.fill(0);
    this.#isEmpty = true;
  }

  /** The options and the contents as bytes, from which `restore` makes an object that carries on. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { alpha, skipsNaN, seed, adjusts } = this.#weighting, { owner, type } = this.#rules;
    return encode(owner, type, [alpha, +skipsNaN, seed, +adjusts, +!this.#isEmpty], 2 * STATE_SIZE, (cells) => {
      for (let cell = 0; cell < cells.length; cell++) cells[cell] = this.#states[(this.#current + cell) % cells.length];
    });
  }

  /** Makes an object from a snapshot. Bytes that are damaged, or of another class, are a `DataTypeError`. */
  static restore(bytes: Snapshot): ExponentialMean {
    if (arguments.length > 1) refuseOptions("ExponentialMean", arguments[1]);
    return restoreWith(FORMAT, bytes, undefined, (saved) => {
      const { fields: [alpha, , seed], samples } = saved;
      demand(saved, float64LengthIn(saved, STATE_SIZE, 2) === STATE_SIZE, "its length", samples.length);
      for (const at of [0, STATE_SIZE]) {
        const weight = samples[at + WEIGHT], isSound = weight === 0 || (weight >= 1 && weight < Infinity);
        demand(saved, isSound && !(samples[at + VARIANCE] < 0), "its state", samples);
      }
      const mean = new ExponentialMean(alpha, { nan: nanPolicyIn(saved, 1), seed, adjust: choiceIn(saved, 3, FLAGS) });
      mean.#states.set(samples);
      mean.#isEmpty = !choiceIn(saved, 4, FLAGS);
      return mean;
    });
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#rules.owner.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `ExponentialMean { alpha: ${this.#weighting.alpha}, mean: ${this.mean()} }`;
  }

  #refuseTime(action: string, extra: unknown, isTimed: boolean): void {
    refuseOptions(this, extra);
    if (isTimed) {
      throw complaint(
        ConfigurationError,
        this.#rules.owner,
        action,
        "it has no option clock, so it takes no time",
        extra,
      );
    }
  }

  #figure(cell: number): number {
    const states = this.#states, current = this.#current;
    return states[current + WEIGHT] < this.#weighting.seed ? NaN : states[current + cell];
  }
}
