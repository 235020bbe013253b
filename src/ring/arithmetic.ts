/**
 * Element-wise arithmetic behind a view's `round`, `cumsum` and `dot`.
 * @module
 */
import type { Samples } from "../common/dtypes.ts";

/** Rounds half to even. */
export function roundTo(sample: number | bigint, decimals: number): number | bigint {
  if (typeof sample === "bigint") {
    return decimals >= 0 ? sample : roundWide(sample, 10n ** BigInt(Math.min(-decimals, 21)));
  }
  const scale = 10 ** Math.abs(decimals);
  if (!Number.isFinite(sample)) return sample;
  if (decimals < 0) return scale === Infinity ? 0 * sample : nearestEven(sample / scale) * scale;
  // From 2^52 on there are no digits left to round, and scaling back would only add error.
  return Math.abs(sample * scale) < 2 ** 52 ? nearestEven(sample * scale) / scale : sample;
}

function nearestEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function roundWide(sample: bigint, unit: bigint): bigint {
  if (sample < 0n) return -roundWide(-sample, unit);
  const units = sample / unit, twiceRest = 2n * (sample % unit);
  return (twiceRest > unit || (twiceRest === unit && units % 2n === 1n) ? units + 1n : units) * unit;
}

/** A sum that carries its own rounding error (Neumaier), for terms that come one at a time. */
export class CompensatedSum {
  #sum = 0;
  #error = 0;

  add(term: number): void {
    const sum = this.#sum + term;
    this.#error += Math.abs(this.#sum) >= Math.abs(term) ? (this.#sum - sum) + term : (term - sum) + this.#sum;
    this.#sum = sum;
  }

  get value(): number {
    return Number.isFinite(this.#sum) ? this.#sum + this.#error : this.#sum;
  }
}

export function runningTotals(samples: Samples): Float64Array {
  const total = new CompensatedSum();
  return Float64Array.from(samples, (sample) => {
    total.add(sample);
    return total.value;
  });
}
