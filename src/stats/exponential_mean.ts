import { APPEND, EXTEND } from "../common/actions.ts";
import { checkNumber, checkOptions, checkSetting, CREATE, ownerNamed, type Rule } from "../common/checks.ts";
import { ELEMENT_TYPES, FLOAT64 } from "../common/dtypes.ts";
import { toSamples } from "../common/samples.ts";
import { checkSkipsNaN, type NaNOptions } from "./running_buffer.ts";

export const FRACTION: Rule = { text: "a number from 0 to 1", holds: (value) => value >= 0 && value <= 1 };

/**
 * An exponentially weighted mean, in O(1) time and memory. It has no window, so a NaN that is not skipped stays
 * until `clear()`.
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { ExponentialMean } from "@numring/numring";
 *
 * const smoothed = new ExponentialMean(0.5, { nan: "skip" });
 * smoothed.extend([0, 2, NaN, 5]);
 * assertEquals(smoothed.mean(), 3);
 * ```
 */
export class ExponentialMean {
  readonly #owner = ownerNamed("ExponentialMean");
  readonly #alpha: number;
  readonly #skipsNaN: boolean;
  #mean = NaN;
  #isEmpty = true;

  /** `alpha`, from 0 to 1, is the weight of each new sample. */
  constructor(alpha: number, options?: NaNOptions) {
    this.#alpha = checkSetting(this.#owner, CREATE, "alpha", alpha, FRACTION);
    checkOptions(this.#owner, CREATE, options, ["nan"]);
    this.#skipsNaN = checkSkipsNaN(this.#owner, options);
    this.#owner.buffer = this;
  }

  /** Takes in a sample. The first one sets the mean. */
  append(sample: number): void {
    checkNumber(this.#owner, APPEND, "a sample", sample);
    if (this.#skipsNaN && sample !== sample) return;
    const alpha = this.#alpha, mean = this.#mean, gap = sample - mean;
    // At a weight of 1, going through the gap would keep the rounding error of the old mean.
    if (this.#isEmpty || (alpha === 1 && mean === mean)) this.#mean = sample;
    else this.#mean = Number.isFinite(gap) ? mean + alpha * gap : (1 - alpha) * mean + alpha * sample;
    this.#isEmpty = false;
  }

  /** Takes in each sample of a block. */
  extend(block: Iterable<number>): void {
    const samples = toSamples(this.#owner, EXTEND, ELEMENT_TYPES[FLOAT64], block, true);
    for (let index = 0; index < samples.length; index++) this.append(samples[index]);
  }

  /** The mean so far. NaN before the first sample. */
  mean(): number {
    return this.#mean;
  }

  /** Forgets every sample. */
  clear(): void {
    this.#mean = NaN;
    this.#isEmpty = true;
  }
}
