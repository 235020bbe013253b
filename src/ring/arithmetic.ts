/**
 * Element-wise arithmetic behind a view's `round`, `cumsum` and `dot`.
 * @module
 */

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

/** Replaces each term by the total so far, which carries its own rounding error (Neumaier). */
export function accumulate(terms: Float64Array): Float64Array {
  for (let index = 0, sum = 0, error = 0; index < terms.length; index++) {
    const term = terms[index], next = sum + term;
    error += Math.abs(sum) >= Math.abs(term) ? (sum - next) + term : (term - next) + sum;
    terms[index] = Number.isFinite(sum = next) ? sum + error : sum;
  }
  return terms;
}
