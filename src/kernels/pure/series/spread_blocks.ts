// The quicker way to a variance, or a figure of pairs, in windows of one length.
import { correlationOf } from "../../figures.ts";
import {
  CORRELATION_FIGURE,
  COVARIANCE_FIGURE,
  INTERCEPT_FIGURE,
  type Job,
  STDEV_FIGURE,
} from "../../series_contract.ts";
import { LONGEST_PREFIX } from "./scan.ts";
import { isEnough, neededIn } from "./windows.ts";

/** Each spread is the count times a sum of products of the deviations from the means. */
export function figureOfOne(figure: number, ddof: number, count: number, spread: number): number {
  const variance = (spread < 0 ? 0 : spread) / (count * (count > ddof ? count - ddof : 1));
  return figure === STDEV_FIGURE ? Math.sqrt(variance) : variance;
}

/** The same for pairs. For an intercept it gives the slope. An infinite sample has made the spread of its side NaN. */
export function figureOfPairs(job: Job, count: number, xx: number, yy: number, xy: number): number {
  if (job.figure === CORRELATION_FIGURE) return correlationOf(xx, yy, xy);
  if (xx !== xx || yy !== yy) return NaN;
  if (job.figure === COVARIANCE_FIGURE) return xy / (count * (count > job.option ? count - job.option : 1));
  return xx > 0 && xx < Infinity ? xy / xx : NaN;
}

/** The cells of a suffix in a block: the count, and the sums of dx, dx², dy, dy² and dx·dy. */
export const SUFFIX_WIDTH = 6;

/**
 * For windows of one length. The last samples of a block's first window are its core, and are in every window of the
 * block. Their mean is the reference, so an outlier multiplies the error by at most length / core.
 * Says whether it has done the job, which it leaves if gaps make a core longer than half a window.
 */
export function slide(cells: Float64Array, job: Job): boolean {
  const { xs, ys, window, count } = job, core = window <= LONGEST_PREFIX ? 1 : window >> 3;
  for (let k = 0, step = 0; k < count; k += step) {
    let x = 0, y = 0, dx = 0, dy = 0, found = 0, at = k + window;
    while (found < core) {
      if (2 * (--at - k + 1) < window) return false;
      if (cells[xs + at] !== cells[xs + at] || cells[ys + at] !== cells[ys + at]) continue;
      if (found++ === 0) {
        x = cells[xs + at];
        y = cells[ys + at];
      }
      dx += cells[xs + at] - x;
      dy += cells[ys + at] - y;
    }
    step = Math.min(at - k + 1, count - k);
    if (xs === ys) slideBlockOfOne(cells, job, k, step, x + dx / core);
    else slideBlockOfPairs(cells, job, k, step, x + dx / core, y + dy / core);
  }
  return true;
}

function slideBlockOfOne(cells: Float64Array, job: Job, k: number, results: number, reference: number): void {
  const { figure, window, scratch, option: ddof } = job;
  const from = job.xs + k, out = job.out + k, needed = neededIn(job, window);
  for (let index = window - 1, count = 0, sum = 0, squares = 0; index >= 0; index--) {
    const sample = cells[from + index], gap = sample - reference, at = scratch + 3 * index;
    if (sample === sample) {
      count++;
      sum += gap;
      squares += gap * gap;
    }
    cells[at] = count;
    cells[at + 1] = sum;
    cells[at + 2] = squares;
  }
  for (let index = 0, count = 0, sum = 0, squares = 0; index < results; index++) {
    const at = scratch + 3 * index, present = cells[at] + count, total = cells[at + 1] + sum;
    const spread = present * (cells[at + 2] + squares) - total * total;
    if (present < needed) cells[out + index] = NaN;
    else cells[out + index] = figureOfOne(figure, ddof, present, spread);
    const sample = cells[from + window + index], gap = sample - reference;
    if (sample !== sample) continue;
    count++;
    sum += gap;
    squares += gap * gap;
  }
}

/** The suffixes go into the scratch, the longest first. */
function writeSuffixesOfPairs(cells: Float64Array, job: Job, k: number, x: number, y: number): void {
  const xs = job.xs + k, ys = job.ys + k;
  for (let index = job.window - 1, count = 0, dx = 0, dy = 0, xx = 0, yy = 0, xy = 0; index >= 0; index--) {
    const at = job.scratch + SUFFIX_WIDTH * index;
    const isPresent = cells[xs + index] === cells[xs + index] && cells[ys + index] === cells[ys + index];
    const xGap = isPresent ? cells[xs + index] - x : 0, yGap = isPresent ? cells[ys + index] - y : 0;
    cells[at] = count += +isPresent;
    cells[at + 1] = dx += xGap;
    cells[at + 2] = xx += xGap * xGap;
    cells[at + 3] = dy += yGap;
    cells[at + 4] = yy += yGap * yGap;
    cells[at + 5] = xy += xGap * yGap;
  }
}

function slideBlockOfPairs(cells: Float64Array, job: Job, k: number, results: number, x: number, y: number): void {
  const { window } = job, xs = job.xs + k + window, ys = job.ys + k + window, out = job.out + k;
  writeSuffixesOfPairs(cells, job, k, x, y);
  for (let index = 0, count = 0, dx = 0, dy = 0, xx = 0, yy = 0, xy = 0; index < results; index++) {
    const at = job.scratch + SUFFIX_WIDTH * index, present = cells[at] + count;
    const xSum = cells[at + 1] + dx, xSpread = present * (cells[at + 2] + xx) - xSum * xSum;
    const ySum = cells[at + 3] + dy, ySpread = present * (cells[at + 4] + yy) - ySum * ySum;
    const result = figureOfPairs(job, present, xSpread, ySpread, present * (cells[at + 5] + xy) - xSum * ySum);
    if (!isEnough(job, present, window)) cells[out + index] = NaN;
    else if (job.figure !== INTERCEPT_FIGURE) cells[out + index] = result;
    else cells[out + index] = (y - result * x) + (ySum - result * xSum) / present;
    if (cells[xs + index] !== cells[xs + index] || cells[ys + index] !== cells[ys + index]) continue;
    const xGap = cells[xs + index] - x, yGap = cells[ys + index] - y;
    count++;
    dx += xGap;
    xx += xGap * xGap;
    dy += yGap;
    yy += yGap * yGap;
    xy += xGap * yGap;
  }
}
