import type { Weighting } from "../../common/decay.ts";

// The cells of an exponential figure's state, as in native/series/exponential.zig.

/** The samples counted up to the seed, or under `adjust` the sum of their weights. */
export const WEIGHT = 0;
export const MEAN = 1;
/** What rounding has left out of the mean. The variance needs it, if a large offset is to cost no digits. */
export const RESIDUAL = 2;
export const VARIANCE = 3;
export const STATE_SIZE = 4;

/** Writes at `to` the state at `from` after one more sample. All zeros is the state of no samples. */
export function weighIn(weighting: Weighting, cells: Float64Array, from: number, to: number, sample: number): void {
  let weight = cells[from + WEIGHT], mean = cells[from + MEAN];
  let residual = cells[from + RESIDUAL], variance = cells[from + VARIANCE];
  if (sample === sample || weighting.skipsNaN !== true) {
    const isFirst = weight === 0;
    let share = weighting.alpha;
    if (weighting.adjusts === true) share = 1 / (weight = (1 - share) * weight + 1);
    else if (weight < weighting.seed) share = 1 / ++weight;
    const gap = sample - mean, exactGap = gap - residual;
    // At a share of 1, going through the gap would keep the rounding error of the old mean.
    if (isFirst || (share === 1 && mean === mean)) {
      mean = sample;
      residual = 0;
      variance = sample - sample;
    } else if (Math.abs(gap) < Infinity) {
      const next = mean + share * gap;
      residual += share * exactGap - (next - mean);
      variance = (1 - share) * (variance + share * exactGap * exactGap);
      mean = next;
    } else {
      mean = (1 - share) * mean + share * sample;
      residual = 0;
      variance = Math.abs(mean) < Infinity ? Infinity : NaN;
    }
  }
  cells[to + WEIGHT] = weight;
  cells[to + MEAN] = mean;
  cells[to + RESIDUAL] = residual;
  cells[to + VARIANCE] = variance;
}

/** Writes one cell of the state after each of `count` samples. The state is at cell 0. */
export function weighAll(
  weighting: Weighting,
  cells: Float64Array,
  cell: number,
  values: Float64Array,
  from: number,
  out: Float64Array,
  to: number,
  count: number,
): void {
  const { alpha, seed, adjusts, skipsNaN } = weighting;
  for (let index = 0; index < count;) {
    weighIn(weighting, cells, 0, 0, values[from + index]);
    const weight = cells[WEIGHT], isSteady = weight >= seed && (!adjusts || (1 - alpha) * weight + 1 === weight);
    out[to + index++] = weight < seed ? NaN : cells[cell];
    if (cell !== MEAN || !isSteady || alpha === 1) continue;
    // From here on the mean needs no other state, up to the next sample that is not finite.
    const share = adjusts ? 1 / weight : alpha;
    let mean = cells[MEAN];
    for (; index < count; index++) {
      // Two samples at a time shorten the chain of dependencies. A larger share would lose digits to an outlier.
      for (; share <= 0.5 && index + 2 < count; index += 2) {
        const gap = values[from + index] - mean;
        const steps = (1 - share) * share * gap + share * (values[from + index + 1] - mean);
        if (!(Math.abs(steps) < Infinity)) break;
        out[to + index] = mean + share * gap;
        out[to + index + 1] = mean += steps;
      }
      const sample = values[from + index], gap = sample - mean;
      if (Math.abs(gap) < Infinity) mean += share * gap;
      else if (sample === sample || !skipsNaN) break;
      out[to + index] = mean;
    }
    cells[MEAN] = mean;
  }
}
