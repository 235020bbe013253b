import type { FloatDType, Sample } from "../common/dtypes.ts";
import { RunningBuffer, type RunningBufferOptions, windowSettings } from "./running_buffer.ts";
import { TotalWindow } from "./total_window.ts";

/**
 * A moving mean and sum that cannot drift.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append`, `mean`, `sum` | Amortised O(1) |
 * | `extend` | O(block) |
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { RunningMeanBuffer } from "@numring/numring";
 *
 * const window = new RunningMeanBuffer(3);
 * for (const sample of [1e17, 1, 1, 1]) window.append(sample);
 * assertEquals(window.mean(), 1);
 * ```
 */
export class RunningMeanBuffer<D extends FloatDType = "float64"> extends RunningBuffer<D> {
  readonly #window: TotalWindow;

  /** Makes a window of `capacity` samples. */
  constructor(capacity: number, options?: RunningBufferOptions<D>) {
    const [ring, skipsNaN, isEager] = windowSettings("RunningMeanBuffer", capacity, options);
    const window = new TotalWindow(ring, false, skipsNaN, isEager);
    super(window, options);
    this.#window = window;
  }

  /** Adds a sample, dropping the oldest when full. */
  override append(sample: number): void {
    this.#window.append(sample);
  }

  /** The sum of the window. 0 when empty. */
  override sum(): Sample<D> {
    return this.#window.total() as Sample<D>;
  }

  /** The mean of the window. NaN when empty. */
  override mean(): number {
    return this.#window.total() / this.#window.count();
  }
}
