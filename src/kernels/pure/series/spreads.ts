// Variance, covariance and correlation: the twin of `Spread` in native/series/statistics.zig. A state is the count, the
// references of x and y, and the sums of dx, dy, dx², dy² and dx·dy. A variance is that of x paired with itself.
import { correlationOf } from "../../figures.ts";
import {
  CORRELATION_FIGURE,
  COVARIANCE_FIGURE,
  DONE,
  type Job,
  type Outcome,
  OVERFLOWED,
  STDEV_FIGURE,
} from "../../series.ts";
import { endOf, fixedLength, LONGEST_PREFIX, scan, type Scanner } from "./scan.ts";

const WIDTH = 8;
/** Up to here, the roundings of one long sum stay within the promise. */
const LONGEST_SLIDE = 8192;

let hasNonFinite = false;

/** Makes the state at `to` that at `from`, about the references `x` and `y`. */
function rebase(cells: Float64Array, to: number, from: number, x: number, y: number): void {
  const count = cells[from], xShift = cells[from + 1] - x, yShift = cells[from + 2] - y;
  const dx = cells[from + 3], dy = cells[from + 4];
  cells[to] = count;
  cells[to + 1] = x;
  cells[to + 2] = y;
  cells[to + 3] = dx + count * xShift;
  cells[to + 4] = dy + count * yShift;
  cells[to + 5] = cells[from + 5] + xShift * (dx + cells[to + 3]);
  cells[to + 6] = cells[from + 6] + yShift * (dy + cells[to + 4]);
  cells[to + 7] = cells[from + 7] + xShift * cells[to + 4] + yShift * dx;
}

const SPREADS: Scanner = {
  width: WIDTH,

  suffixes(cells, { xs, ys }, from, to, at, step) {
    let count = cells[at], xReference = cells[at + 1], yReference = cells[at + 2];
    let dx = cells[at + 3], dy = cells[at + 4], xx = cells[at + 5], yy = cells[at + 6], xy = cells[at + 7];
    for (let index = to - 1; index >= from; index--) {
      const x = cells[xs + index], y = cells[ys + index];
      if (x === x && y === y) {
        if (count++ === 0) {
          xReference = x;
          yReference = y;
        }
        const xGap = x - xReference, yGap = y - yReference;
        dx += xGap;
        dy += yGap;
        xx += xGap * xGap;
        yy += yGap * yGap;
        xy += xGap * yGap;
      }
      cells[at += step] = count;
      cells[at + 1] = xReference;
      cells[at + 3] = dx;
      cells[at + 5] = xx;
      if (xs === ys && step > 0) continue;
      cells[at + 2] = yReference;
      cells[at + 4] = dy;
      cells[at + 6] = yy;
      cells[at + 7] = xy;
    }
  },

  /** The references move to the means, so that no outlier stays one. The header's cells serve as a spare state. */
  merge(cells, to, a, b) {
    const larger = cells[a] >= cells[b] ? a : b, smaller = a + b - larger, count = cells[a] + cells[b];
    if (cells[smaller] === 0) return void cells.copyWithin(to, larger, larger + WIDTH);
    rebase(cells, 0, smaller, cells[larger + 1], cells[larger + 2]);
    cells[0] = count;
    for (let cell = 3; cell < WIDTH; cell++) cells[cell] += cells[larger + cell];
    rebase(cells, to, 0, cells[1] + cells[3] / count, cells[2] + cells[4] / count);
  },

  results(cells, job, starts, k, stop, frontEnd) {
    const { xs, ys, out, held, least, skipsNaN, figure, option: ddof } = job, table = job.scratch + WIDTH * frontEnd;
    const isVariance = figure < COVARIANCE_FIGURE,
      takesRoot = figure === STDEV_FIGURE,
      isRatio = figure === CORRELATION_FIGURE;
    let end = endOf(job, k), count = 0, xReference = 0, yReference = 0, dx = 0, dy = 0, xx = 0, yy = 0, xy = 0;
    for (; k < stop && starts[k] < frontEnd; k++) {
      const start = starts[k], at = table - WIDTH * start, present = cells[at] + count, hasBoth = cells[at] * count > 0;
      // The prefix, shifted to the suffix's references. This repeats `rebase`, for the JIT: see docs/architecture.md.
      const xShift = hasBoth ? xReference - cells[at + 1] : 0,
        xMoved = dx + count * xShift,
        xSum = cells[at + 3] + xMoved;
      const xSpread = present * (cells[at + 5] + xx + xShift * (dx + xMoved)) - xSum * xSum;
      const divisor = present * (present > ddof ? present - ddof : 1);
      let result = NaN;
      const isEnough = present >= least && (skipsNaN === true || present === end - start);
      if (isEnough && isVariance) {
        result = xSpread < 0 ? 0 : takesRoot ? Math.sqrt(xSpread / divisor) : xSpread / divisor;
        if (!(result < Infinity)) hasNonFinite = true;
      } else if (isEnough) {
        const yShift = hasBoth ? yReference - cells[at + 2] : 0,
          yMoved = dy + count * yShift,
          ySum = cells[at + 4] + yMoved;
        const ySpread = present * (cells[at + 6] + yy + yShift * (dy + yMoved)) - ySum * ySum;
        const coSpread = present * (cells[at + 7] + xy + xShift * yMoved + yShift * dx) - xSum * ySum;
        if (isRatio) result = correlationOf(xSpread, ySpread, coSpread);
        else if (xSpread === xSpread && ySpread === ySpread) result = coSpread / divisor;
      }
      cells[out + k] = result;
      if (end === held) continue;
      const x = cells[xs + end], y = cells[ys + end++];
      if (x !== x || y !== y) continue;
      if (count++ === 0) {
        xReference = x;
        yReference = y;
      }
      const xGap = x - xReference, yGap = y - yReference;
      dx += xGap;
      dy += yGap;
      xx += xGap * xGap;
      yy += yGap * yGap;
      xy += xGap * yGap;
    }
    return k;
  },
};

/**
 * The variance in windows of one length. The last samples of a block are its core, and are in every window that is
 * worked out with it. Their mean is the reference, so an outlier multiplies the error by at most length / core.
 */
function slide(cells: Float64Array, job: Job, length: number): void {
  const { count, scratch } = job, core = length <= LONGEST_PREFIX ? 1 : length >> 3, step = length - core + 1;
  const divisor = length * Math.max(1, length - job.option), takesRoot = job.figure === STDEV_FIGURE;
  for (
    let k = 0, from = job.xs + job.first - job.behind, out = job.out;
    k < count;
    k += step, from += step, out += step
  ) {
    const last = cells[from + length - 1];
    let offset = 0;
    for (let index = length - core; index < length - 1; index++) offset += cells[from + index] - last;
    const reference = last + offset / core;
    for (let index = length - 1, sum = 0, squares = 0; index >= 0; index--) {
      const gap = cells[from + index] - reference;
      cells[out + index] = sum += gap;
      cells[scratch + index] = squares += gap * gap;
    }
    for (let index = 0, sum = 0, squares = 0; index < Math.min(step, count - k); index++) {
      const total = cells[out + index] + sum, gap = cells[from + length + index] - reference;
      const variance = (length * (cells[scratch + index] + squares) - total * total) / divisor;
      if (!(Math.abs(variance) < Infinity)) hasNonFinite = true;
      cells[out + index] = variance < 0 ? 0 : takesRoot ? Math.sqrt(variance) : variance;
      sum += gap;
      squares += gap * gap;
    }
    if (hasNonFinite && job.skipsNaN) return;
  }
}

export function rollSpreads(cells: Float64Array, job: Job): Outcome {
  const length = job.figure < COVARIANCE_FIGURE ? fixedLength(job) : 0, slides = length > 0 && length <= LONGEST_SLIDE;
  hasNonFinite = false;
  if (slides) slide(cells, job, length);
  if (!slides || (hasNonFinite && job.skipsNaN)) scan(SPREADS, cells, job);
  return hasNonFinite ? OVERFLOWED : DONE;
}
