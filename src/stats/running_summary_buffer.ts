import { refuseOptions } from "../common/checks.ts";
import type { FloatDType, Reading, Sample } from "../common/dtypes.ts";
import { ddofOf, type VarianceOptions } from "../common/statistics_options.ts";
import type { RestoredDType, RestoreOptions, Snapshot } from "../ring/snapshots.ts";
import { checkSummaryOutput, MomentWindow, type Summary } from "../windows/moment_window.ts";
import {
  restoreRunning,
  RunningBuffer,
  type RunningBufferOptions,
  windowOf,
  windowSettings,
} from "./running_buffer.ts";

/**
 * A moving sum, mean, variance, minimum and maximum that cannot drift, at the same cost for any order of data.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append`, `summary`, and each figure alone | Amortised O(1) |
 * | `extend` | O(block) |
 *
 * ```ts
 * import { RunningSummaryBuffer } from "numring";
 *
 * const prices = new RunningSummaryBuffer(3);
 * prices.extend([1e9 + 1, 1e9 + 2, 1e9 + 3]);
 * const { variance, range } = prices.summary();
 * console.log(variance, range); // 1 2
 * ```
 */
export class RunningSummaryBuffer<D extends FloatDType = "float64"> extends RunningBuffer<D> {
  readonly #window = windowOf(this) as MomentWindow;

  /** Makes a window of `capacity` samples. */
  constructor(capacity: number, options?: RunningBufferOptions<D>) {
    super(new MomentWindow(...windowSettings("RunningSummaryBuffer", capacity, options)), options);
  }

  /** Adds a sample, dropping the oldest when full. */
  override append(sample: Reading): void;
  /** @ignore A window that takes gaps is still a `SampleBuffer` of numbers. */
  override append(sample: number): void;
  override append(sample: Reading): void {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    this.#window.append(sample);
  }

  /** Every figure at once. Given `out`, it fills that object and allocates nothing. */
  summary(out: Partial<Summary> = {}, options?: VarianceOptions): Summary {
    const { owner } = this.#window.ring;
    checkSummaryOutput(owner, out);
    return this.#window.summarise(out, ddofOf(owner, options));
  }

  /** The capacity, under the name that it has in a summary. */
  window(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.capacity;
  }

  /** The sum of the window. 0 when empty. */
  override sum(): Sample<D> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#window.figures().sum as Sample<D>;
  }

  /** The mean of the window. NaN when empty. */
  override mean(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#window.figures().mean;
  }

  /** The variance of the window: 0 for one sample, NaN when empty. */
  override variance(options?: VarianceOptions): number {
    return this.#window.figures(ddofOf(this.#window.ring.owner, options)).variance;
  }

  /** The smallest sample: NaN while one is held, `undefined` when empty. */
  override min(): Sample<D> | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.count === 0 ? undefined : this.#window.figures().min as Sample<D>;
  }

  /** The largest sample: NaN while one is held, `undefined` when empty. */
  override max(): Sample<D> | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.count === 0 ? undefined : this.#window.figures().max as Sample<D>;
  }

  /** `max() - min()`. NaN when empty. */
  range(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#window.figures().range;
  }

  /** Halfway between `min()` and `max()`. NaN when empty. */
  midrange(): number {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#window.figures().midrange;
  }

  /** Makes an object from a snapshot. Bytes that are damaged, or of another class, are a `DataTypeError`. */
  static restore<D extends FloatDType = FloatDType>(
    bytes: Snapshot,
    options?: RestoreOptions,
  ): RunningSummaryBuffer<D> & RunningSummaryBuffer<RestoredDType<D>> {
    return restoreRunning<D, RunningSummaryBuffer<D>>("RunningSummaryBuffer", RunningSummaryBuffer, bytes, options);
  }
}
