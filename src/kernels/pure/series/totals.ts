// Exact sums and means, and the RMS from the exact mean of the squares: the twin of native/series/totals.zig.
import { ExactSum } from "../../exact_sum.ts";
import { COUNT_LIMIT, HUGE, powerOfTwoAbove, remainderOf } from "../../rounding.ts";
import { DONE, type Job, type Outcome, OVERFLOWED, RMS_FIGURE, SUM_FIGURE } from "../../series.ts";
import { endOf, startsOf } from "./scan.ts";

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

/**
 * Cuts each term into a part on a coarse grid and a part on a fine one, whose sums are exact (Rump, Ogita and Oishi,
 * 2008). Gives the number of results written, since it stops at a term with digits below the fine grid.
 */
function sumOnGrids(cells: Float64Array, job: Job, starts: Int32Array): number {
  const { xs, out, count, least, skipsNaN } = job, isSquared = job.figure === RMS_FIGURE;
  const isSum = job.figure === SUM_FIGURE, longest = job.duration > 0 ? job.held : job.behind + job.ahead + 1;
  const peak = peakOf(cells, xs, xs + job.held),
    bound = Math.max(SMALLEST_PEAK, isSquared ? peak * peak : peak) * longest;
  if (!(bound < HUGE && longest < COUNT_LIMIT)) return 0;
  const unit = COARSE_SHARE * powerOfTwoAbove(bound), coarse = ROUNDER * unit, fine = FINE_SHARE * coarse;
  const carryFrom = CARRY_FROM * unit;
  let high = 0, low = 0, present = 0, hasLostDigits = false;
  for (let k = 0, start = starts[0], end = start; k < count; k++) {
    const nextStart = starts[k], nextEnd = endOf(job, k);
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
    let result = high + low;
    if (!isSum) {
      // As in `ExactSum`. On these grids what is left over is always exact.
      const estimate = result / present;
      result = estimate + (remainderOf(result, estimate, present) + (low - (result - high))) / present;
    }
    // An RMS need not be exact, so it can spare digits that lie below the last one of the mean square.
    if (hasLostDigits && !(isSquared && result >= fine)) return k;
    if (present < least || (!skipsNaN && present < end - start)) cells[out + k] = NaN;
    else cells[out + k] = isSquared ? Math.sqrt(result) : result;
  }
  return count;
}

/** The largest size, but for NaN. */
function peakOf(cells: Float64Array, from: number, to: number): number {
  let peak = 0;
  for (let at = from; at < to; at++) if (Math.abs(cells[at]) > peak) peak = Math.abs(cells[at]);
  return peak;
}

/** Writes the results from `k` on, for any data. */
function sumInAccumulator(cells: Float64Array, job: Job, starts: Int32Array, k: number): void {
  const { xs, out, figure, least, skipsNaN } = job, total = new ExactSum(), isSquared = figure === RMS_FIGURE;
  for (let start = starts[k], end = start; k < job.count; k++) {
    for (; end < endOf(job, k); end++) total.add(isSquared ? cells[xs + end] * cells[xs + end] : cells[xs + end]);
    for (; start < starts[k]; start++) {
      total.remove(isSquared ? cells[xs + start] * cells[xs + start] : cells[xs + start]);
    }
    if (total.count < least || (!skipsNaN && total.gaps > 0)) cells[out + k] = NaN;
    else if (figure === SUM_FIGURE) cells[out + k] = total.sum();
    else cells[out + k] = isSquared ? Math.sqrt(total.mean()) : total.mean();
  }
}

export function rollTotals(cells: Float64Array, job: Job): Outcome {
  const starts = startsOf(cells, job, job.scratch), done = sumOnGrids(cells, job, starts);
  if (done === job.count) return DONE;
  sumInAccumulator(cells, job, starts, done);
  return job.figure === RMS_FIGURE ? OVERFLOWED : DONE;
}
