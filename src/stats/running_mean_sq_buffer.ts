import type { FloatDType } from "../common/dtypes.ts";
import { RunningBuffer, type RunningBufferOptions, windowSettings } from "./running_buffer.ts";
import { TotalWindow } from "./total_window.ts";

/**
 * A moving mean square and RMS that cannot drift. It stores the samples, not their squares.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append`, `meanSquare`, `rms`, `sumSquares` | Amortised O(1) |
 * | `extend` | O(block) |
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { RunningMeanSqBuffer } from "@numring/numring";
 *
 * const level = new RunningMeanSqBuffer(4, { dtype: "float32" });
 * level.extend(Float32Array.of(0.5, -0.5, 0.5, -0.5));
 * assertEquals(level.rms(), 0.5);
 * ```
 */
export class RunningMeanSqBuffer<D extends FloatDType = "float64"> extends RunningBuffer<D> {
  readonly #window: TotalWindow;

  /** Makes a window of `capacity` samples. */
  constructor(capacity: number, options?: RunningBufferOptions<D>) {
    const [ring, skipsNaN, isEager] = windowSettings("RunningMeanSqBuffer", capacity, options);
    const window = new TotalWindow(ring, true, skipsNaN, isEager);
    super(window, options);
    this.#window = window;
  }

  /** Adds a sample, dropping the oldest when full. */
  override append(sample: number): void {
    this.#window.append(sample);
  }

  /** The sum of the squares in the window. 0 when empty. */
  override sumSquares(): number {
    return this.#window.total();
  }

  /** The mean of the squares in the window. NaN when empty. */
  meanSquare(): number {
    return this.#window.total() / this.#window.count();
  }

  /** The same as `meanSquare`, under the name that every view has. */
  override meanSquares(): number {
    return this.meanSquare();
  }

  /** The root of the mean square. */
  rms(): number {
    return Math.sqrt(this.meanSquare());
  }
}
