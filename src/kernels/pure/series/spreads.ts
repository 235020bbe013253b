// Variance and the figures of pairs: the twin of `Spread` in native/series/statistics.zig. A state is the count, the
// references of x and y, and the sums of dx, dy, dx², dy² and dx·dy. A variance is that of x paired with itself.
import { COVARIANCE_FIGURE, INTERCEPT_FIGURE, OUT_OF_RANGE, type PureKernel } from "../../series_contract.ts";
import { scan, scanNeed, type Scanner } from "./scan.ts";
import { figureOfOne, figureOfPairs, slide, SUFFIX_WIDTH } from "./spread_blocks.ts";
import { isEnough } from "./windows.ts";

const WIDTH = 8;
/** Up to here, the roundings of one long sum stay within the promise. */
const LONGEST_SLIDE = 8192;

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

  results(cells, job, { starts, ends }, k, stop, frontEnd) {
    const { xs, ys, out } = job, table = job.scratch + WIDTH * frontEnd;
    let count = 0, xReference = 0, yReference = 0, dx = 0, dy = 0, xx = 0, yy = 0, xy = 0;
    for (let end = ends[k]; k < stop; k++) {
      for (; end < ends[k]; end++) {
        const x = cells[xs + end], y = cells[ys + end];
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
      const at = table - WIDTH * starts[k], present = cells[at] + count, hasSuffix = cells[at] > 0;
      cells[out + k] = NaN;
      if (!isEnough(job, present, end - starts[k])) continue;
      // The prefix, shifted to the suffix's references. Calling `rebase` would send every sum through memory.
      const x = hasSuffix ? cells[at + 1] : xReference, xShift = count > 0 ? xReference - x : 0;
      const xMoved = dx + count * xShift, xSum = cells[at + 3] + xMoved;
      const xSpread = present * (cells[at + 5] + xx + xShift * (dx + xMoved)) - xSum * xSum;
      if (job.figure < COVARIANCE_FIGURE) {
        cells[out + k] = figureOfOne(job.figure, job.option, present, xSpread);
        continue;
      }
      const y = hasSuffix ? cells[at + 2] : yReference, yShift = count > 0 ? yReference - y : 0;
      const yMoved = dy + count * yShift, ySum = cells[at + 4] + yMoved;
      const ySpread = present * (cells[at + 6] + yy + yShift * (dy + yMoved)) - ySum * ySum;
      const coSpread = present * (cells[at + 7] + xy + xShift * yMoved + yShift * dx) - xSum * ySum;
      const result = figureOfPairs(job, present, xSpread, ySpread, coSpread);
      cells[out + k] = job.figure === INTERCEPT_FIGURE ? (y - result * x) + (ySum - result * xSum) / present : result;
    }
  },
};

const slides = (window: number): boolean => window > 0 && window <= LONGEST_SLIDE;

export const PURE_SPREADS: PureKernel = {
  scratchFor: (held, window) => Math.max(scanNeed(SPREADS, held), slides(window) ? SUFFIX_WIDTH * window : 0),

  roll(cells, job) {
    if (!(slides(job.window) && slide(cells, job))) scan(SPREADS, cells, job);
    // This only has `rescale.ts` look for a huge sample, which is as quick as looking at the results here.
    return OUT_OF_RANGE;
  },
};
