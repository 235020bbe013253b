// Counts, exact sums and means, and the RMS from the exact mean of the squares: the twin of native/series/totals.zig.
// It has no third grid, since without vectors the accumulator is only a few times slower than two.
import { ExactSum } from "../../exact_sum.ts";
import { COUNT_LIMIT, HUGE, powerOfTwoAbove, remainderOf } from "../../rounding.ts";
import {
  COUNT_FIGURE,
  DONE,
  type Job,
  OUT_OF_RANGE,
  type PureKernel,
  RMS_FIGURE,
  SUM_FIGURE,
} from "../../series_contract.ts";
import { applyGapRules, isEnough, neededIn, sizesOf, type Windows, windowsOf } from "./windows.ts";

/** Adding this many units of a grid, and taking them off again, rounds a number to that grid. */
const ROUNDER = 1.5 * 2 ** 52;
/** The coarse unit, as a share of a power of two above any sum. */
const COARSE_SHARE = 2 ** -51;
/** The fine unit, as a share of the coarse one. A low sum can then hold 32 coarse units. */
const FINE_SHARE = 2 ** -48;
/** The low sum is carried into the high one once it has this many coarse units. */
const CARRY_FROM = 16;
/** Smaller samples get the grid of these, so that no step of a division underflows. */
const SMALLEST_PEAK = 2 ** -700;

/** The unit of the coarse grid, or NaN if the samples are too large for one. */
function unitFor(job: Job, peak: number): number {
  const longest = job.window || Math.max(1, job.held);
  const bound = Math.max(SMALLEST_PEAK, job.figure === RMS_FIGURE ? peak * peak : peak) * longest;
  return bound < HUGE && longest < COUNT_LIMIT ? COARSE_SHARE * powerOfTwoAbove(bound) : NaN;
}

/** As `ExactSum` divides. On these grids what is left over is always exact. */
function meanOf(high: number, low: number, count: number): number {
  const sum = high + low, estimate = sum / count;
  return estimate + (remainderOf(sum, estimate, count) + (low - (sum - high))) / count;
}

/** `sumOnGrids` for the sum or mean in windows of one length, where the low parts need no grid of their own. */
function slide(cells: Float64Array, job: Job, unit: number): void {
  const { xs, window, held } = job;
  const out = job.out + 1 - window;
  const coarse = ROUNDER * unit;
  const isSum = job.figure === SUM_FIGURE;
  const needed = neededIn(job, window);
  for (let index = 0, high = 0, low = 0, present = 0; index < held; index++) {
    const arriving = cells[xs + index];
    if (arriving === arriving) {
      const part = (arriving + coarse) - coarse;
      high += part;
      low += arriving - part;
      present++;
    }
    if (index + 1 < window) continue;
    if (present < needed) cells[out + index] = NaN;
    else cells[out + index] = isSum ? high + low : meanOf(high, low, present);
    const leaving = cells[xs + index + 1 - window];
    if (leaving === leaving) {
      const part = (leaving + coarse) - coarse;
      high -= part;
      low -= leaving - part;
      present--;
    }
  }
}

/**
 * Cuts each term into a part on a coarse grid and a part on a fine one, whose sums are exact (Rump, Ogita and Oishi,
 * 2008). Gives the number of results written, since it stops at a term with digits below the fine grid.
 */
function sumOnGrids(cells: Float64Array, job: Job, { starts, ends }: Windows, unit: number): number {
  const { xs, out, count } = job, isSquared = job.figure === RMS_FIGURE, isSum = job.figure === SUM_FIGURE;
  const coarse = ROUNDER * unit, fine = FINE_SHARE * coarse, carryFrom = CARRY_FROM * unit;
  let high = 0, low = 0, present = 0, hasLostDigits = false;
  for (let k = 0, start = starts[0], end = start; k < count; k++) {
    const nextStart = starts[k], nextEnd = ends[k];
    // One sample leaves and one arrives at each turn, where there are any.
    do {
      const leaving = start < nextStart && start < end ? cells[xs + start++] : NaN;
      if (leaving === leaving) {
        const term = isSquared ? leaving * leaving : leaving, part = (term + coarse) - coarse;
        high -= part;
        low -= ((term - part) + fine) - fine;
        present--;
      }
      const arriving = end < nextEnd ? cells[xs + end++] : NaN;
      if (arriving === arriving) {
        const term = isSquared ? arriving * arriving : arriving, part = (term + coarse) - coarse;
        const rest = ((term - part) + fine) - fine;
        if (rest !== term - part) hasLostDigits = true;
        high += part;
        low += rest;
        present++;
      }
      if (Math.abs(low) > carryFrom) {
        const carry = (low + coarse) - coarse;
        high += carry;
        low -= carry;
      }
    } while (start < nextStart || end < nextEnd);
    const result = isSum ? high + low : meanOf(high, low, present);
    // An RMS need not be exact, so it can spare digits that lie below the last one of the mean square.
    if (hasLostDigits && !(isSquared && result >= fine)) return k;
    if (!isEnough(job, present, end - start)) cells[out + k] = NaN;
    else cells[out + k] = isSquared ? Math.sqrt(result) : result;
  }
  return count;
}

/** Writes the results from `k` on, for any data. */
function sumInAccumulator(cells: Float64Array, job: Job, { starts, ends }: Windows, k: number): void {
  const { xs, out, figure } = job, total = new ExactSum(), isSquared = figure === RMS_FIGURE;
  for (let start = starts[k], end = start; k < job.count; k++) {
    for (; end < ends[k]; end++) total.add(isSquared ? cells[xs + end] * cells[xs + end] : cells[xs + end]);
    for (; start < starts[k]; start++) {
      total.remove(isSquared ? cells[xs + start] * cells[xs + start] : cells[xs + start]);
    }
    if (!isEnough(job, total.count, end - start)) cells[out + k] = NaN;
    else if (figure === SUM_FIGURE) cells[out + k] = total.sum();
    else cells[out + k] = isSquared ? Math.sqrt(total.mean()) : total.mean();
  }
}

export const PURE_TOTALS: PureKernel = {
  scratchFor: () => 0,

  roll(cells, job) {
    if (job.figure === COUNT_FIGURE) {
      applyGapRules(cells, job, true);
      return DONE;
    }
    const { peak, least } = sizesOf(cells, job), unit = unitFor(job, peak);
    // The last digit of the smallest sample must still be in a sum of low parts, each of up to half a unit.
    if (job.window > 0 && job.figure !== RMS_FIGURE && least >= unit * Math.max(job.window, CARRY_FROM)) {
      slide(cells, job, unit);
      return DONE;
    }
    const windows = windowsOf(cells, job), done = unit === unit ? sumOnGrids(cells, job, windows, unit) : 0;
    if (done < job.count) sumInAccumulator(cells, job, windows, done);
    return done < job.count && job.figure === RMS_FIGURE ? OUT_OF_RANGE : DONE;
  },
};
