import { READ } from "../../common/actions.ts";
import { checkNumber, complaint, type Owner, refuseOptions } from "../../common/checks.ts";
import { ValueRangeError } from "../../common/errors.ts";
import { checkQuantile, checkQuantiles } from "../../common/statistics_options.ts";
import { ExactSum } from "../../kernels/arithmetic/exact_sum.ts";
import { Distribution } from "./distribution.ts";
import type { Step } from "./step.ts";
import type { Steps } from "./steps.ts";

/**
 * What a window and its views read.
 * @internal
 */
export interface Source {
  readonly owner: Owner;
  readonly skipsNaN: boolean;
  readonly steps: Steps;
  /** Brings the steps up to the clock's time. */
  tick(): void;
}

/**
 * The queries of a `HistogramWindow`, over all its steps or only the newest. It is live and read-only. A query adds up
 * the steps, so its cost follows their number and the spread of the samples, and not the number of samples.
 */
export class HistogramView {
  readonly #source: Source;
  readonly #steps: number;
  readonly #duration: number;

  /** @internal */
  constructor(source: Source, steps: number, duration: number) {
    this.#source = source;
    this.#steps = steps;
    this.#duration = duration;
  }

  /** No sample in it is older than this many milliseconds. */
  get duration(): number {
    return this.#duration;
  }

  /** The number of samples that the statistics cover, which leaves out any gaps that are skipped. */
  get count(): number {
    const { skipsNaN } = this.#source;
    return this.#live().reduce((count, { total }) => count + total.count + (skipsNaN ? 0 : total.gaps), 0);
  }

  /** The exact sum, rounded once. 0 when empty. */
  sum(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#total()?.sum() ?? NaN;
  }

  /** The exact mean, rounded once. NaN when empty. With samples of 0 and 1, it is an error rate. */
  mean(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#total()?.mean() ?? NaN;
  }

  /** The smallest sample: NaN while one counts, `undefined` when empty. */
  min(): number | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#extreme("min");
  }

  /** The largest sample: NaN while one counts, `undefined` when empty. */
  max(): number | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#extreme("max");
  }

  /** `quantile(0.5)`. */
  median(): number {
    if (arguments.length > 0) this.#refuseMethod(arguments[0]);
    return this.quantile(0.5);
  }

  /**
   * The smallest sample with at least a share `q` of the samples at or below it, to within `relativeError`. It is never
   * outside `min()` and `max()`. NaN when empty, or while a NaN counts. A `q` outside 0 to 1 is a `ValueRangeError`.
   */
  quantile(q: number): number {
    if (arguments.length === 2) this.#refuseMethod(arguments[1]);
    return this.quantiles([checkQuantile(this.#source.owner, READ, q)])[0];
  }

  /** `quantile` of each `q`, for the cost of one. */
  quantiles(qs: Iterable<number>): number[] {
    if (arguments.length === 2) this.#refuseMethod(arguments[1]);
    const shares = checkQuantiles(this.#source.owner, qs);
    const all = this.#distribution();
    return shares.map((q) => all?.at(Math.max(1, Math.ceil(q * all.count))) ?? NaN);
  }

  /**
   * The share of the samples that are above a threshold. One that equals it never counts, and only those within
   * 2 × `relativeError` of it can fall on the wrong side. NaN when empty, or while a NaN counts.
   */
  shareAbove(threshold: number): number {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const { owner } = this.#source;
    if (Number.isNaN(checkNumber(owner, READ, "the threshold", threshold))) {
      throw complaint(ValueRangeError, owner, READ, "the threshold must not be NaN", threshold);
    }
    const all = this.#distribution();
    return all === undefined ? NaN : all.countAbove(threshold) / all.count;
  }

  /**
   * `count` per second of the time that the steps have covered up to now, or NaN if that is none. It reads low until
   * the window is as old as its duration.
   */
  rate(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    const { count } = this;
    const milliseconds = this.#source.steps.coveredBy(this.#steps);
    return milliseconds > 0 ? count / (milliseconds / 1000) : NaN;
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return "HistogramView";
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const [p50, p99] = this.quantiles([0.5, 0.99]);
    return `${this[Symbol.toStringTag]}<${this.duration} ms> { count: ${this.count}, p50: ${p50}, p99: ${p99} }`;
  }

  #live(): Step[] {
    this.#source.tick();
    return this.#source.steps.newest(this.#steps);
  }

  #hasNaN(steps: Step[]): boolean {
    return !this.#source.skipsNaN && steps.some(({ total }) => total.gaps > 0);
  }

  /** `undefined` while a NaN counts. */
  #total(): ExactSum | undefined {
    const steps = this.#live();
    const total = new ExactSum();
    for (const step of steps) total.merge(step.total);
    return this.#hasNaN(steps) ? undefined : total;
  }

  #extreme(which: "min" | "max"): number | undefined {
    const steps = this.#live();
    const extremes = steps.filter(({ total }) => total.count > 0).map((step) => step[which]);
    if (this.#hasNaN(steps)) return NaN;
    return extremes.length === 0 ? undefined : extremes.reduce((a, b) => Math[which](a, b));
  }

  /** `undefined` when empty, or while a NaN counts. */
  #distribution(): Distribution | undefined {
    const steps = this.#live();
    const all = new Distribution(steps, this.#source.steps.bits);
    return all.count === 0 || this.#hasNaN(steps) ? undefined : all;
  }

  #refuseMethod(given: unknown): void {
    refuseOptions(this, typeof given === "string" ? { method: given } : given);
  }
}
