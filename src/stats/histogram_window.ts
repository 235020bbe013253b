import { ADVANCE, APPEND, CREATE, EXTEND, MERGE, READ, RESTORE } from "../common/checks/actions.ts";
import {
  checkNumber,
  checkSameSetting,
  checkSetting,
  complaint,
  ownerNamed,
  POSITIVE,
  refuseOptions,
  type Rule,
  startCreating,
} from "../common/checks/arguments.ts";
import { BlockReader, PIECE } from "../common/checks/blocks.ts";
import { type SampleRules, toSample } from "../common/checks/samples.ts";
import { checkSkipsNaN } from "../common/checks/statistics_options.ts";
import type { Time } from "../common/checks/times.ts";
import { ELEMENT_TYPES, FLOAT64_TYPE, type PlainArray, type Reading, UINT8 } from "../common/dtypes.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { encodeParts } from "../common/serialisation/snapshot_format.ts";
import { byteReaderOf, choiceIn, demand, nanPolicyIn, restoreWith, type Snapshot } from "../ring/snapshots.ts";
import type { HistogramOptions } from "./histogram.ts";
import { checkLayout, checkSameLayout, LAYOUT_OPTIONS } from "./histogram/layout.ts";
import { readBounds, readSteps, writeSteps } from "./histogram/snapshot.ts";
import { Steps } from "./histogram/steps.ts";
import { HistogramView } from "./histogram/view.ts";
import {
  checkClock,
  type ClockOptions,
  lateAdvice,
  systemClock,
  type TimedPiece,
  Timekeeper,
  WINDOW_LATE_POLICIES,
  type WindowClockOptions,
} from "./timekeeper.ts";

/** The options of `HistogramWindow`. A sample is late only if its step has left the window. */
export interface HistogramWindowOptions extends HistogramOptions, WindowClockOptions {
  /**
   * Into how many steps the duration is cut, from 2 to 1,000,000. Samples leave a step at a time. The default is 60.
   */
  steps?: number;
}

const NAME = "HistogramWindow";
const FORMAT = { className: NAME, fields: [8, 9, 9], options: ["clock"] };
const STEPS: Rule = {
  text: "an integer from 2 to 1000000",
  holds: (value) => Number.isInteger(value) && value >= 2 && value <= 1e6,
};
/** So near a whole number of steps is taken as one, since the length of a step need not be a float. */
const ROUNDING = 1e-9;

/**
 * Percentiles of the last `duration` milliseconds, in memory that follows the spread of the samples and not their
 * number. It is a ring of histograms, so windows can be merged. The count, sum, mean and extremes are exact. It starts
 * no timer.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append` | O(1) |
 * | `count`, `sum`, `mean`, `min`, `max`, `rate` | O(steps) |
 * | `quantiles`, `shareAbove` | O(steps × (octaves in use + the buckets of one)) |
 * | `merge`, `snapshot` | O(steps × buckets in use) |
 *
 * ```ts
 * import { HistogramWindow } from "numring";
 *
 * const latency = new HistogramWindow(300_000);
 * latency.extend([12, 15, 11, 240, 14]);
 * console.log(...latency.last(60_000).quantiles([0.5, 0.99]), latency.mean()); // 14.0625 240 58.4
 * ```
 */
export class HistogramWindow extends HistogramView {
  readonly #rules: SampleRules;
  readonly #steps: Steps;
  readonly #keeper: Timekeeper;

  /**
   * Time is cut at the multiples of `duration / steps`. The window is the step that holds now, and `steps − 1` before
   * it.
   */
  constructor(duration: number, options?: HistogramWindowOptions) {
    const owner = startCreating(NAME, options, ["steps", ...LAYOUT_OPTIONS, "clock", "late", "nan"]);
    const steps = new Steps(owner, {
      duration: checkSetting(owner, CREATE, "duration", duration, POSITIVE),
      steps: checkSetting(owner, CREATE, "steps", options?.steps, STEPS, 60),
      layout: checkLayout(owner, options),
    });
    const keeper = new Timekeeper(owner, options?.clock, options?.late, WINDOW_LATE_POLICIES);
    const skipsNaN = checkSkipsNaN(owner, options);
    super({ owner, skipsNaN, steps, tick: () => this.#tick(READ) }, steps.scale.steps, duration);
    this.#rules = { owner, type: FLOAT64_TYPE, skipsNaN };
    this.#steps = steps;
    this.#keeper = keeper;
    owner.buffer = this;
  }

  /** How many samples were left out because they were late, here or in a window that was merged into this one. */
  get dropped(): number {
    return this.#steps.dropped;
  }

  /**
   * Adds a sample. A `time` is required under a manual clock. Under any other it is a `ConfigurationError`, unless
   * `late` is `"insert"`.
   */
  append(sample: Reading, time?: Time): void {
    if (arguments.length > 2) refuseOptions(this, arguments[2]);
    const checked = typeof sample === "number" ? sample : toSample(this.#rules, APPEND, sample);
    const steps = this.#steps;
    let index = this.#moveTo(steps, APPEND, this.#keeper.timeOf(APPEND, time), -1);
    if (time !== undefined && this.#keeper.clock !== undefined) {
      index = this.#stepToInsertIn(steps, this.#keeper.timeToInsertAt(APPEND, time, steps.now));
    }
    if (index === index) steps.stepAt(index).add(checked);
  }

  /** Adds a block. `times` follow the rule of `append`, with one for each sample. Without them, all get the same. */
  extend(block: Iterable<Reading>, times?: Iterable<Time>): void {
    if (arguments.length > 2) refuseOptions(this, arguments[2]);
    this.#keeper.checkSource(EXTEND, times);
    if (times === undefined) this.#extendNow(new BlockReader(this.#rules, EXTEND, block));
    else this.#extendAt(this.#keeper.pieces(this.#rules, block, times));
  }

  /**
   * Moves a manual clock on to `time`. An earlier time is an error under `late: "error"`, and otherwise does nothing.
   */
  advance(time: Time): void {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const steps = this.#steps;
    const moment = this.#keeper.timeToAdvanceTo(time);
    if (moment < steps.now) this.#keeper.leavesOut(ADVANCE, "the time", moment, steps.now);
    else this.#moveTo(steps, ADVANCE, moment, -1);
  }

  /** A live, read-only view of the newest steps. `milliseconds` must be a whole number of them, up to the duration. */
  last(milliseconds: number): HistogramView {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const { owner, skipsNaN } = this.#rules;
    const { duration, steps } = this.#steps.scale;
    const exact = checkNumber(owner, READ, "milliseconds", milliseconds) * steps / duration;
    const count = Math.round(exact);
    if (!(count >= 1 && count <= steps && Math.abs(exact - count) < ROUNDING)) {
      const problem = `milliseconds must be a whole number of steps of ${duration / steps}, up to ${duration}`;
      throw complaint(ValueRangeError, owner, READ, problem, milliseconds);
    }
    const source = { owner, skipsNaN, steps: this.#steps, tick: () => this.#tick(READ) };
    return Object.freeze(new HistogramView(source, count, milliseconds)) as HistogramView;
  }

  /**
   * Adds the samples of another window, step by step, and moves this one's time up to the other's. A window with
   * another `duration`, `steps`, `relativeError` or `bounds` is a `ConfigurationError`.
   */
  merge(other: HistogramWindow): void {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const { owner } = this.#rules;
    const steps = this.#steps;
    if (!(#steps in Object(other))) throw complaint(DataTypeError, owner, MERGE, `the other must be a ${NAME}`, other);
    for (const name of ["duration", "steps"] as const) {
      checkSameSetting(owner, name, steps.scale[name], other.#steps.scale[name]);
    }
    checkSameLayout(owner, steps.scale.layout, other.#steps.scale.layout);
    other.#tick(MERGE);
    this.#tick(MERGE);
    steps.merge(other.#steps);
  }

  /** Starts afresh: no samples, `dropped` at 0, and any time allowed. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#steps.clear();
    this.#keeper.forgetReadings();
  }

  /** The options and the contents as bytes, from which `restore` makes an object that carries on. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#tick(READ);
    const { scale, now, dropped } = this.#steps;
    const { clock, late } = this.#keeper;
    const { owner, skipsNaN } = this.#rules;
    const options = [
      scale.duration,
      scale.steps,
      scale.layout.relativeError,
      Number(skipsNaN),
      Number(clock === undefined),
      WINDOW_LATE_POLICIES.indexOf(late),
    ];
    const bytes = writeSteps(this.#steps);
    const highest = this.#keeper.highestReading(now);
    const versionWithoutBounds = highest === now ? 1 : 2;
    const version = scale.layout.bounds.length > 0 ? 3 : versionWithoutBounds;
    const fields = version === 1 ? [...options, now, dropped] : [...options, now, dropped, highest];
    return encodeParts(owner, ELEMENT_TYPES[UINT8], fields, [bytes], version);
  }

  /**
   * Makes a window from a snapshot. A manual clock stays manual. A function cannot be saved, so any other becomes
   * `Date.now` unless you pass it again. Bytes that are damaged, or of another class, are a `DataTypeError`.
   */
  static restore(bytes: Snapshot, options?: Pick<ClockOptions, "clock">): HistogramWindow {
    checkClock(ownerNamed(NAME), RESTORE, options?.clock);
    return restoreWith(FORMAT, bytes, options as undefined, (saved) => {
      const [duration, count, relativeError, , , , now, dropped, highest] = saved.fields;
      const savedClock = choiceIn(saved, 4, [systemClock, "manual"] as const);
      const clock = options?.clock ?? savedClock;
      const late = choiceIn(saved, 5, WINDOW_LATE_POLICIES);
      const nan = nanPolicyIn(saved, 3);
      demand(saved, saved.type.code === UINT8, "its dtype", saved.type.name);
      const reader = byteReaderOf(saved, "its steps");
      const bounds = saved.version >= 3 ? readBounds(saved, reader) : undefined;
      const window = new HistogramWindow(duration, { steps: count, relativeError, bounds, clock, late, nan });
      const steps = window.#steps;
      demand(saved, now === -Infinity || Number.isSafeInteger(steps.indexOf(now)), "its time", now);
      demand(saved, Number.isSafeInteger(dropped) && dropped >= 0, "its count of dropped samples", dropped);
      window.#keeper.load(saved, now, highest);
      steps.advance(now, steps.indexOf(now));
      steps.countDropped(dropped);
      readSteps(saved, reader, steps);
      return window;
    });
  }

  /** The name of the class. */
  override get [Symbol.toStringTag](): string {
    return NAME;
  }

  #tick(action: string): void {
    if (this.#keeper.clock !== undefined) this.#moveTo(this.#steps, action, this.#keeper.timeOf(action, undefined), -1);
  }

  /**
   * Moves on to the time of a sample, and gives the index of its step, or NaN if it is left out. `place` is its index
   * in a block, or -1.
   */
  #moveTo(steps: Steps, action: string, time: number, place: number): number {
    const index = steps.indexOf(time);
    const keeper = this.#keeper;
    if (!(Math.abs(index) <= Number.MAX_SAFE_INTEGER)) {
      this.#refuseTime(action, place, "be fewer than 2^53 steps from 0", time);
    }
    if (keeper.clock !== undefined) {
      steps.setTime(keeper.follow(time, steps.now));
      return steps.current;
    }
    steps.advance(time, index);
    if (!steps.hasLeft(index)) return index;
    if (keeper.late === "clamp") return steps.current;
    if (keeper.late === "error") {
      const advice = lateAdvice('late is "drop" or "clamp"');
      const rule = `be in a step that has not left by the newest, ${steps.now}. ${advice}`;
      this.#refuseTime(action, place, rule, time);
    }
    steps.countDropped(1);
    return NaN;
  }

  /** The same for a sample that brings its own time to a function clock, and so moves nothing. */
  #stepToInsertIn(steps: Steps, time: number): number {
    const index = Math.min(steps.indexOf(time), steps.current);
    if (!steps.hasLeft(index)) return index;
    steps.countDropped(1);
    return NaN;
  }

  #stepOf(steps: Steps, time: number, place: number): number {
    return this.#keeper.clock === undefined
      ? this.#moveTo(steps, EXTEND, time, place)
      : this.#stepToInsertIn(steps, time);
  }

  #refuseTime(action: string, place: number, rule: string, time: number): never {
    const name = place < 0 ? "the time" : `times[${place}]`;
    throw complaint(ValueRangeError, this.#rules.owner, action, `${name} must ${rule}`, time);
  }

  /**
   * A block of one piece is wholly checked once it is read. A longer one goes into a draft first, so that a bad sample
   * late in it changes nothing.
   */
  #extendNow(reader: BlockReader): void {
    const piece = reader.read(PIECE);
    this.#tick(EXTEND);
    const target = piece.length < PIECE ? this.#steps : this.#steps.emptyCopy();
    if (piece.length > 0) target.stepAt(target.current).addBlock(piece, reader);
    if (target !== this.#steps) this.#steps.merge(target);
  }

  /** As `#extendNow`. The times of a block of one piece are still tried on the draft, since one may be too late. */
  #extendAt(pieces: Iterable<TimedPiece>): void {
    this.#tick(EXTEND);
    const draft = this.#steps.emptyCopy();
    for (const piece of pieces) {
      const isWholeBlock = piece.first === 0 && piece.isLast;
      if (isWholeBlock) {
        for (let at = 0; at < piece.moments.length; at++) this.#stepOf(draft, piece.moments[at], at);
        return this.#addAt(this.#steps, piece);
      }
      this.#addAt(draft, piece);
    }
    this.#steps.merge(draft);
  }

  #addAt(steps: Steps, { values, moments, first }: TimedPiece): void {
    for (let at = 0; at < values.length; at++) {
      const index = this.#stepOf(steps, moments[at], first + at);
      if (index === index) steps.stepAt(index).add(values[at]);
    }
  }
}
