/**
 * Element-wise arithmetic behind a view's copies.
 * @module
 */
import { READ } from "../common/checks/actions.ts";
import { createSamples } from "../common/checks/blocks.ts";
import { toSample } from "../common/checks/samples.ts";
import { FLOAT64_TYPE, isFloat, isWide, type Samples } from "../common/dtypes.ts";
import { FLOAT_LOOPS } from "../kernels/pure/generated/float_loops.ts";
import type { Ring } from "./ring.ts";

/** Replaces each sample by the transform's result, which the dtype must be able to hold. */
export function mapSamples(ring: Ring, samples: Samples, transform: (sample: number, index: number) => unknown): void {
  const check = (value: unknown): number => toSample(ring, "map", value);
  if (isFloat(ring.type)) return FLOAT_LOOPS[ring.type.code].map(samples, transform, check);
  for (let index = 0; index < samples.length; index++) samples[index] = check(transform(samples[index], index));
}

export function clipSamples(ring: Ring, samples: Samples, low: number, high: number): void {
  if (isFloat(ring.type)) return FLOAT_LOOPS[ring.type.code].clip(samples, low, high);
  // A bound that the dtype cannot hold is an error only if a sample has to become it.
  let lowest: number | undefined;
  let highest: number | undefined;
  for (let index = 0; index < samples.length; index++) {
    const sample = samples[index];
    if (sample < low) samples[index] = lowest ??= toSample(ring, "clip", low);
    else if (sample > high) samples[index] = highest ??= toSample(ring, "clip", high);
  }
}

/** Rounds half to even. */
export function roundSamples(ring: Ring, samples: Samples, decimals: number): void {
  const scale = 10 ** Math.abs(decimals);
  if (isFloat(ring.type) && decimals >= 0) return FLOAT_LOOPS[ring.type.code].round(samples, scale);
  if (decimals >= 0) return;
  const unit = 10n ** BigInt(Math.min(-decimals, 21));
  mapSamples(ring, samples, (sample) => {
    if (isWide(ring.type)) return roundWide(sample as unknown as bigint, unit);
    if (!Number.isFinite(sample)) return sample;
    return scale === Infinity ? 0 * sample : nearestEven(sample / scale) * scale;
  });
}

function nearestEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function roundWide(sample: bigint, unit: bigint): bigint {
  if (sample < 0n) return -roundWide(-sample, unit);
  const units = sample / unit;
  const twiceRest = 2n * (sample % unit);
  return (twiceRest > unit || (twiceRest === unit && units % 2n === 1n) ? units + 1n : units) * unit;
}

/** The totals so far of a channel, each of which carries its own rounding error (Neumaier). */
export function accumulate(ring: Ring, channel: number): Float64Array {
  const totals = createSamples({ ...ring, type: FLOAT64_TYPE }, READ, ring.length);
  let sum = 0;
  let error = 0;
  for (let index = 0; index < totals.length; index++) {
    const term = ring.elementAt(channel * ring.size + ring.slot(index));
    const next = sum + term;
    error += Math.abs(sum) >= Math.abs(term) ? (sum - next) + term : (term - next) + sum;
    sum = next;
    totals[index] = Number.isFinite(sum) ? sum + error : sum;
  }
  return totals;
}
