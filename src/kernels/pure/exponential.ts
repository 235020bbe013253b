import type { Weighting } from "../../common/decay.ts";
import { correlationOf } from "../figures.ts";
import { CORRELATION_FIGURE, COVARIANCE_FIGURE, MEAN_FIGURE, STDEV_FIGURE } from "../series_contract.ts";

// The cells of an exponential figure's state, as in native/series/exponential.zig. All zeros is that of no samples.

/** The samples counted up to the seed, or under `adjust` the sum of their weights. */
export const WEIGHT = 0;
export const MEAN = 1;
/** What rounding has left out of the mean. The variance needs it, if a large offset is to cost no digits. */
export const RESIDUAL = 2;
export const VARIANCE = 3;
/** The samples that were present. */
export const COUNT = 4;
/** 1 − Σw² / (Σw)², by which a variance is divided to correct its bias. */
export const EVENNESS = 5;
/** The shares of each weight that ageing has kept, and lost, since the last sample present. */
export const KEPT = 6, LOST = 7;
export const STATE_SIZE = 8;
/** For pairs, the mean, residual and variance of y follow, so many cells after those of x, and then the covariance. */
const TO_Y = STATE_SIZE - MEAN, COVARIANCE = STATE_SIZE + 3;
export const PAIR_STATE_SIZE = COVARIANCE + 1;

/** Below this, what stays of the old mean is worked out for itself, and not as what is left over. */
const LITTLE_KEPT = 1 / 64;

/**
 * Takes samples into the state at the start of some cells. Its floats are in fields, or V8 would box them: see
 * docs/architecture.md.
 * @internal
 */
export class Weigher {
  /** The shares of each weight that the next row keeps, and loses. */
  kept = NaN;
  lost = NaN;
  /** The shares of the new mean that come from the new sample, and from the old mean. */
  #share = NaN;
  #keep = NaN;
  #sample = NaN;
  /** The last sample's distance from the old mean: 0 if that was forgotten, and NaN if either was not finite. */
  #gap = NaN;
  readonly weighting: Weighting;
  readonly cells: Float64Array;

  constructor(weighting: Weighting, cells: Float64Array) {
    this.weighting = weighting;
    this.cells = cells;
    this.kept = 1 - weighting.alpha;
    this.lost = weighting.alpha;
  }

  /** Sets the time from the last row to the next, in half-lives. */
  wait(halfLives: number): void {
    this.kept = halfLives < 1 ? 1 + Math.expm1(-Math.LN2 * halfLives) : 2 ** -halfLives;
    this.lost = halfLives < 1 ? -Math.expm1(-Math.LN2 * halfLives) : 1 - this.kept;
  }

  add(sample: number): void {
    this.#sample = sample;
    if (this.#begin(sample !== sample)) this.#move(0);
  }

  addPair(x: number, y: number): void {
    if (!this.#begin(x !== x || y !== y)) return;
    this.#sample = x;
    this.#move(0);
    const { cells } = this, xGap = this.#gap;
    this.#sample = y;
    this.#move(TO_Y);
    cells[COVARIANCE] = this.#keep === 0
      ? xGap * this.#gap
      : this.#keep * (cells[COVARIANCE] + this.#share * xGap * this.#gap);
  }

  figure(figure: number, ddof: number): number {
    const { cells } = this;
    if (cells[COUNT] < this.weighting.least) return NaN;
    if (figure === MEAN_FIGURE) return cells[MEAN];
    if (figure === CORRELATION_FIGURE) return correlationOf(cells[VARIANCE], cells[TO_Y + VARIANCE], cells[COVARIANCE]);
    const biased = cells[figure === COVARIANCE_FIGURE ? COVARIANCE : VARIANCE];
    const spread = ddof > 0 && cells[EVENNESS] > 0 ? biased / cells[EVENNESS] : biased;
    return figure === STDEV_FIGURE ? Math.sqrt(spread) : spread;
  }

  /** Works out the shares of a row, and says whether it counts. */
  #begin(isGap: boolean): boolean {
    const { cells, weighting } = this, { alpha } = weighting;
    const kept = cells[KEPT] * this.kept, lost = cells[LOST] + cells[KEPT] * this.lost;
    if (isGap && weighting.skipsNaN) {
      if (weighting.agesGaps) cells[KEPT] = kept;
      if (weighting.agesGaps) cells[LOST] = lost;
      return false;
    }
    let share = lost, keep = kept;
    if (weighting.adjusts || cells[COUNT] < weighting.seed) {
      const old = weighting.adjusts ? kept * cells[WEIGHT] : cells[WEIGHT];
      share = 1 / (cells[WEIGHT] = old + 1);
      keep = old * share;
    } else if (!weighting.isTimed && cells[LOST] !== 0) {
      share = alpha / (kept + alpha);
      keep = kept / (kept + alpha);
    }
    cells[COUNT]++;
    cells[EVENNESS] = keep * (keep * cells[EVENNESS] + 2 * share);
    cells[KEPT] = 1;
    cells[LOST] = 0;
    this.#share = share;
    this.#keep = keep;
    return true;
  }

  #move(side: number): void {
    const { cells } = this;
    const sample = this.#sample;
    const share = this.#share;
    const keep = this.#keep;
    const mean = cells[side + MEAN];
    const gap = sample - mean;
    // Going through the gap would keep the rounding error of a mean that is forgotten.
    if (keep === 0 && mean === mean) {
      cells[side + MEAN] = sample;
      cells[side + RESIDUAL] = 0;
      cells[side + VARIANCE] = this.#gap = sample - sample;
    } else if (Math.abs(gap) < Infinity) {
      const residual = cells[side + RESIDUAL], exactGap = this.#gap = gap - residual, keepsLittle = keep < LITTLE_KEPT;
      const next = cells[side + MEAN] = keepsLittle ? sample - keep * gap : mean + share * gap;
      cells[side + RESIDUAL] = keepsLittle
        ? (sample - next) - keep * exactGap
        : residual + (share * exactGap - (next - mean));
      cells[side + VARIANCE] = keep * (cells[side + VARIANCE] + share * exactGap * exactGap);
    } else {
      const next = cells[side + MEAN] = keep * mean + share * sample;
      cells[side + RESIDUAL] = 0;
      cells[side + VARIANCE] = Math.abs(next) < Infinity ? Infinity : NaN;
      this.#gap = NaN;
    }
  }
}

/**
 * Some rows of a series, and where their results go. A result may take the place of its sample.
 * @internal
 */
export interface Run {
  values: Float64Array;
  from: number;
  out: Float64Array;
  to: number;
  count: number;
}

/**
 * Writes the means from the row `index` on, for as long as they need no state but the last mean. Gives the next row.
 */
export function continueMeans(
  { weighting, cells }: Weigher,
  { values, from, out, to, count }: Run,
  index: number,
): number {
  const { alpha, adjusts } = weighting, weight = cells[WEIGHT], passesGaps = weighting.skipsNaN && !weighting.agesGaps;
  const isSteady = cells[COUNT] >= weighting.least && cells[LOST] === 0 &&
    (!adjusts || (1 - alpha) * weight + 1 === weight);
  if (!isSteady || weighting.isTimed || 1 - alpha < LITTLE_KEPT) return index;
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
    else if (sample === sample || !passesGaps) break;
    out[to + index] = mean;
  }
  cells[MEAN] = mean;
  return index;
}
