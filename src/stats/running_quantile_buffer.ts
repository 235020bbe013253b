import { checkFloatDType, checkNumber, complaint, startCreating } from "../common/checks.ts";
import type { FloatDType } from "../common/dtypes.ts";
import { ValueRangeError } from "../common/errors.ts";
import { type ExtendOptions, Intake } from "../ring/intake.ts";
import { createRing, SAMPLE_BUFFER_OPTIONS, SampleBuffer, type SampleBufferOptions } from "../ring/sample_buffer.ts";
import { QuantileWindow } from "./quantile_window.ts";
import { checkSkipsNaN, type NaNOptions } from "./running_buffer.ts";

/** The options of `RunningQuantileBuffer`. */
export interface RunningQuantileBufferOptions<D extends FloatDType> extends SampleBufferOptions<D>, NaNOptions {}

/**
 * Exact moving quantiles: any `q`, at any time.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append`, `median`, `quantile` | O(log capacity) |
 * | `extend` | O(block × log capacity) |
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { RunningQuantileBuffer } from "@numring/numring";
 *
 * const latency = new RunningQuantileBuffer(1000);
 * latency.extend([12, 15, 11, 240, 14]);
 * assertEquals(latency.median(), 14);
 * assertEquals(latency.quantile(0.125), 11.5);
 * ```
 */
export class RunningQuantileBuffer<D extends FloatDType = "float64"> extends SampleBuffer<D> {
  readonly #window: QuantileWindow;
  readonly #intake: Intake;

  /** Makes a window of `capacity` samples. */
  constructor(capacity: number, options?: RunningQuantileBufferOptions<D>) {
    const owner = startCreating("RunningQuantileBuffer", options, [...SAMPLE_BUFFER_OPTIONS, "nan"]);
    const skipsNaN = checkSkipsNaN(owner, options);
    const ring = createRing(owner, checkFloatDType(owner, options?.dtype), capacity, options?.backend);
    const intake = new Intake(ring, options?.onWarning), window = new QuantileWindow(ring, skipsNaN);
    super(ring, skipsNaN, () => window.rebuild());
    this.#window = window;
    this.#intake = intake;
  }

  /** Adds a sample, dropping the oldest when full. */
  override append(sample: number): void {
    this.#window.append(sample);
  }

  /** Adds a block, dropping the oldest samples as needed. Of a block above the capacity, the newest stay. */
  override extend(block: Iterable<number>, options?: ExtendOptions): void {
    this.#window.extend(this.#intake.acceptExtension(block, options), this.#intake.length);
  }

  /** The middle sample, or the mean of the middle two. NaN when empty, or while a NaN counts. */
  median(): number {
    return this.#window.quantile(0.5);
  }

  /** The value at rank `q × (count - 1)`, interpolated linearly. NaN when empty, or while a NaN counts. */
  quantile(q: number): number {
    const { owner } = this.#window.ring;
    if (checkNumber(owner, "read", "q", q) >= 0 && q <= 1) return this.#window.quantile(q);
    throw complaint(ValueRangeError, owner, "read", "q must be from 0 to 1", q);
  }

  /** The number of samples that the quantiles cover: the length, less any NaN that is skipped. */
  get count(): number {
    return this.#window.count();
  }

  /** Sorts the window afresh. No result depends on it. */
  clearCache(): void {
    this.#window.rebuild();
  }
}
