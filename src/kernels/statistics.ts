import {
  ABOVE,
  ABOVE_KERNEL,
  BELOW,
  CENTRE,
  COMMON,
  COUNT,
  EXTREMES_KERNEL,
  GATE_KERNEL,
  HIGHEST,
  LOWEST,
  MAX,
  MIN,
  MOMENTS_KERNEL,
  OFFSET,
  PEAK,
  SKIPPING_NAN,
  SPREAD,
  SQUARES_KERNEL,
  SUM,
  SUM_KERNEL,
} from "./contract.ts";

/**
 * A kernel, and how to join the partials that it writes. All zeros is the partial of no samples.
 * @internal
 */
export interface Statistic {
  readonly kernel: number;
  /** Cells per partial. */
  readonly width: number;
  /** The longest run whose rounding error, on either backend, stays within the accuracy promise. */
  readonly block: number;
  /** Joins the partials at `a` and `b` into `to`, which may be either of them. */
  readonly merge: (cells: Float64Array, to: number, a: number, b: number) => void;
  /** The pure kernel, for a statistic that few classes need in their bundle. */
  readonly fold?: (data: Float64Array, from: number, to: number, cells: Float64Array, at: number) => void;
}

function mergeTotals(cells: Float64Array, to: number, a: number, b: number): void {
  cells[to + COUNT] = cells[a + COUNT] + cells[b + COUNT];
  cells[to + SUM] = cells[a + SUM] + cells[b + SUM];
}

function mergeSquares(cells: Float64Array, to: number, a: number, b: number): void {
  const older = cells[(cells[a + COUNT] > 0 ? a : b) + COMMON];
  const newer = cells[(cells[b + COUNT] > 0 ? b : a) + COMMON];
  cells[to + COMMON] = older;
  if (older !== newer) cells[to + COMMON] = NaN;
  mergeTotals(cells, to, a, b);
}

function mergeExtremes(cells: Float64Array, to: number, a: number, b: number): void {
  cells[to + LOWEST] = Math.min(cells[a + LOWEST], cells[b + LOWEST]);
  cells[to + HIGHEST] = Math.max(cells[a + HIGHEST], cells[b + HIGHEST]);
}

function mergeGates(cells: Float64Array, to: number, a: number, b: number): void {
  mergeTotals(cells, to, a, b);
  cells[to + BELOW] = Math.max(cells[a + BELOW], cells[b + BELOW]);
  cells[to + ABOVE] = Math.min(cells[a + ABOVE], cells[b + ABOVE]);
  cells[to + PEAK] = Math.max(cells[a + PEAK], cells[b + PEAK]);
}

export const SQUARES_WIDTH = 3;
export const MOMENTS_WIDTH = 6;
/** The most cells that any partial has. */
export const WIDEST = 8;

/** Chan's formula, with the difference of the means taken from centres and offsets separately. */
function mergeMoments(cells: Float64Array, to: number, a: number, b: number): void {
  const countA = cells[a + COUNT];
  const countB = cells[b + COUNT];
  if (countA === 0 || countB === 0) {
    for (let cell = 0; cell < MOMENTS_WIDTH; cell++) cells[to + cell] = cells[(countA === 0 ? b : a) + cell];
    return;
  }
  const centre = cells[a + CENTRE];
  const distance = (cells[b + CENTRE] - centre) + (cells[b + OFFSET] - cells[a + OFFSET]);
  const step = distance * (countB / (countA + countB));
  const offset = cells[a + OFFSET] + step;
  cells[to + SPREAD] = cells[a + SPREAD] + cells[b + SPREAD] + distance * step * countA;
  // Moving the centre to the mean stops an outlier from staying the reference all the way up a tree.
  cells[to + CENTRE] = centre + offset;
  cells[to + OFFSET] = (centre - (centre + offset)) + offset;
  cells[to + MIN] = Math.min(cells[a + MIN], cells[b + MIN]);
  cells[to + MAX] = Math.max(cells[a + MAX], cells[b + MAX]);
  cells[to + COUNT] = countA + countB;
}

function statistic(kernel: number, width: number, block: number, merge: Statistic["merge"]): Statistic {
  return { kernel, width, block, merge, fold: undefined };
}

/** For terms that are not negative, such as energies. A sum of samples is an `ExactSum`. */
export const ROUNDED_SUM: Statistic = statistic(SUM_KERNEL, 2, 4096, mergeTotals);
// A pair is indexed by whether NaN is skipped.
export const SQUARES: readonly Statistic[] = [
  statistic(SQUARES_KERNEL, SQUARES_WIDTH, 4096, mergeSquares),
  statistic(SQUARES_KERNEL + SKIPPING_NAN, SQUARES_WIDTH, 512, mergeSquares),
];
export const MOMENTS: readonly Statistic[] = [0, SKIPPING_NAN].map((variant) =>
  statistic(MOMENTS_KERNEL + variant, MOMENTS_WIDTH, 256, mergeMoments)
);
export const ABOVE_THRESHOLD: Statistic = statistic(ABOVE_KERNEL, 2, 4096, mergeTotals);
export const EXTREMES: Statistic = statistic(EXTREMES_KERNEL, 2, 4096, mergeExtremes);
export const GATE: Statistic = statistic(GATE_KERNEL, 5, 512, mergeGates);
