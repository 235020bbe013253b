import { checkChoice, checkFloatDType, CREATE, type Owner, startCreating } from "../common/checks.ts";
import type { FloatDType } from "../common/dtypes.ts";
import { type ExtendOptions, Intake, QUIETLY } from "../ring/intake.ts";
import type { Ring } from "../ring/ring.ts";
import { createRing, SAMPLE_BUFFER_OPTIONS, SampleBuffer, type SampleBufferOptions } from "../ring/sample_buffer.ts";
import type { MovingWindow } from "./moving_window.ts";

/** When a running buffer does its arithmetic. */
export type OperationFocus = "auto" | "calculation" | "extend/append";

/** The option of every statistic that can leave NaN out. */
export interface NaNOptions {
  /** Under `"skip"` a NaN takes its place in the window, but no statistic counts it. Default `"propagate"`. */
  nan?: "propagate" | "skip";
}

/** The options of the running buffers. */
export interface RunningBufferOptions<D extends FloatDType> extends SampleBufferOptions<D>, NaNOptions {
  /**
   * `"calculation"` summarises during each write, so that every query is quick. `"extend/append"` only copies, and
   * catches up at the next query. Catching up is never more work in total, so `"auto"`, the default, does that too.
   */
  operationFocus?: OperationFocus;
}

export function checkSkipsNaN(owner: Owner, options: NaNOptions | undefined): boolean {
  return checkChoice(owner, CREATE, "nan", options?.nan, ["propagate", "skip"]) === "skip";
}

/** Checks a running buffer's arguments, and gives what its window is made from. */
export function windowSettings(
  className: string,
  capacity: number,
  options: RunningBufferOptions<FloatDType> | undefined,
): [ring: Ring, skipsNaN: boolean, isEager: boolean] {
  const owner = startCreating(className, options, [...SAMPLE_BUFFER_OPTIONS, "nan", "operationFocus"]);
  const focuses: OperationFocus[] = ["auto", "calculation", "extend/append"];
  const isEager = checkChoice(owner, CREATE, "operationFocus", options?.operationFocus, focuses) === "calculation";
  const skipsNaN = checkSkipsNaN(owner, options);
  return [createRing(owner, checkFloatDType(owner, options?.dtype), capacity, options?.backend), skipsNaN, isEager];
}

/** A window of floats that keeps a statistic up to date. A sample that has left has no effect on it. */
export abstract class RunningBuffer<D extends FloatDType = "float64"> extends SampleBuffer<D> {
  readonly #window: MovingWindow;
  readonly #intake: Intake;

  /** @internal */
  constructor(window: MovingWindow, options: RunningBufferOptions<D> | undefined) {
    const intake = new Intake(window.ring, options?.onWarning);
    super(window.ring, window.skipsNaN, () => window.rebuild());
    this.#window = window;
    this.#intake = intake;
  }

  /** Adds a block, dropping the oldest samples as needed. Of a block above the capacity, the newest stay. */
  override extend(block: Iterable<number>, options?: ExtendOptions): void {
    const window = this.#window, intake = this.#intake;
    let count = options === undefined || options === QUIETLY ? window.ring.tryWrite(block) : 0;
    if (count === 0) window.ring.write(intake.acceptExtension(block, options), count = intake.length);
    window.wrote(count);
  }

  /** The number of samples that the statistics cover: the length, less any NaN that is skipped. */
  get count(): number {
    return this.#window.count();
  }

  /** Drops the cached result, so that the next query merges it again. No result depends on it. */
  clearCache(): void {
    this.#window.mergedAt = -1;
  }
}
