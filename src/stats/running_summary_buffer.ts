import { complaint } from "../common/checks.ts";
import type { FloatDType, Sample } from "../common/dtypes.ts";
import { DataTypeError } from "../common/errors.ts";
import { checkDdof, type VarianceOptions } from "../ring/buffer_view.ts";
import { MomentWindow, type Summary } from "./moment_window.ts";
import { RunningBuffer, type RunningBufferOptions, windowSettings } from "./running_buffer.ts";

/**
 * A moving sum, mean, variance, minimum and maximum that cannot drift, at the same cost for any order of data.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append`, `summary`, and each figure alone | Amortised O(1) |
 * | `extend` | O(block) |
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { RunningSummaryBuffer } from "@numring/numring";
 *
 * const prices = new RunningSummaryBuffer(3);
 * prices.extend([1e9 + 1, 1e9 + 2, 1e9 + 3]);
 * const { variance, range } = prices.summary();
 * assertEquals([variance, range], [1, 2]);
 * ```
 */
export class RunningSummaryBuffer<D extends FloatDType = "float64"> extends RunningBuffer<D> {
  readonly #window: MomentWindow;

  /** Makes a window of `capacity` samples. */
  constructor(capacity: number, options?: RunningBufferOptions<D>) {
    const window = new MomentWindow(...windowSettings("RunningSummaryBuffer", capacity, options));
    super(window, options);
    this.#window = window;
  }

  /** Adds a sample, dropping the oldest when full. */
  override append(sample: number): void {
    this.#window.append(sample);
  }

  /** Every figure at once. Given `out`, it fills that object and allocates nothing. */
  summary(out: Partial<Summary> = {}): Summary {
    if (typeof out !== "object" || out === null) {
      throw complaint(DataTypeError, this.#window.ring.owner, "summarise", "the output must be an object", out);
    }
    return this.#window.summarise(out as Summary);
  }

  /** The capacity, under the name that it has in a summary. */
  window(): number {
    return this.capacity;
  }

  /** The sum of the window. 0 when empty. */
  override sum(): Sample<D> {
    return this.#window.merged().sum as Sample<D>;
  }

  /** The mean of the window. NaN when empty. */
  override mean(): number {
    return this.#window.merged().mean;
  }

  /** The variance of the window: 0 for one sample, NaN when empty. */
  override variance(options?: VarianceOptions): number {
    return this.#window.variance(checkDdof(this.#window.ring, options));
  }

  /** The smallest sample: NaN while one is held, `undefined` when empty. */
  override min(): Sample<D> | undefined {
    return this.count === 0 ? undefined : this.#window.merged().min as Sample<D>;
  }

  /** The largest sample: NaN while one is held, `undefined` when empty. */
  override max(): Sample<D> | undefined {
    return this.count === 0 ? undefined : this.#window.merged().max as Sample<D>;
  }

  /** `max() - min()`. NaN when empty. */
  range(): number {
    return this.#window.merged().range;
  }

  /** Halfway between `min()` and `max()`. NaN when empty. */
  midrange(): number {
    return this.#window.merged().midrange;
  }
}
