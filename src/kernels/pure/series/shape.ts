// Skewness and kurtosis: the twin of native/series/shape.zig. A state is the count, a reference, and the sums of the
// first four powers of the deviations from it.
import { kurtosisOf, skewnessOf } from "../../figures.ts";
import { DONE, OUT_OF_RANGE, type PureKernel, SKEWNESS_FIGURE } from "../../series_contract.ts";
import { scan, scanNeed, type Scanner } from "./scan.ts";
import { isEnough, sizesOf } from "./windows.ts";

/** Samples between these sizes have a spread that is in range, or is 0. */
export const SMALLEST_SIZE = 1e-40, LARGEST_SIZE = 1e50;

const WIDTH = 6;
const REFERENCE = 1, SUMS = 2;
/** The header's cells serve as two spare states. */
const PREFIX = 0, JOINED = WIDTH;

/** Writes at `to` the state at `from` with one more sample. */
function add(cells: Float64Array, to: number, from: number, sample: number): void {
  const isPresent = sample === sample, reference = cells[from] === 0 ? sample : cells[from + REFERENCE];
  const gap = isPresent ? sample - reference : 0, square = gap * gap;
  cells[to] = cells[from] + +isPresent;
  cells[to + REFERENCE] = reference;
  cells[to + SUMS] = cells[from + SUMS] + gap;
  cells[to + SUMS + 1] = cells[from + SUMS + 1] + square;
  cells[to + SUMS + 2] = cells[from + SUMS + 2] + square * gap;
  cells[to + SUMS + 3] = cells[from + SUMS + 3] + square * square;
}

/** Writes at `to` the sums at `from` about a reference that lies `shift` lower: the binomial theorem. */
function shiftSums(cells: Float64Array, to: number, from: number, shift: number): void {
  const moved = cells[from] * shift, first = cells[from + SUMS], second = cells[from + SUMS + 1];
  const third = cells[from + SUMS + 2], fourth = cells[from + SUMS + 3];
  cells[to + SUMS] = first + moved;
  cells[to + SUMS + 1] = second + shift * (2 * first + moved);
  cells[to + SUMS + 2] = third + shift * (3 * second + shift * (3 * first + moved));
  cells[to + SUMS + 3] = fourth + shift * (4 * third + shift * (6 * second + shift * (4 * first + moved)));
}

/** Writes at `JOINED` the state of both, about the reference of `a` unless that is empty. */
function join(cells: Float64Array, a: number, b: number): void {
  cells[JOINED] = cells[a] + cells[b];
  cells[JOINED + REFERENCE] = cells[(cells[a] > 0 ? a : b) + REFERENCE];
  shiftSums(cells, JOINED, b, cells[a] * cells[b] > 0 ? cells[b + REFERENCE] - cells[a + REFERENCE] : 0);
  for (let cell = SUMS; cell < WIDTH; cell++) cells[JOINED + cell] += cells[a + cell];
}

const SHAPE: Scanner = {
  width: WIDTH,

  suffixes(cells, { xs }, from, to, at, step) {
    for (let index = to - 1; index >= from; index--, at += step) add(cells, at + step, at, cells[xs + index]);
  },

  /** The reference moves to the mean, so that no outlier stays one. */
  merge(cells, to, a, b) {
    if (cells[a] >= cells[b]) join(cells, a, b);
    else join(cells, b, a);
    const count = cells[to] = cells[JOINED], reference = cells[JOINED + REFERENCE];
    const mean = cells[to + REFERENCE] = reference + cells[JOINED + SUMS] / count;
    shiftSums(cells, to, JOINED, count > 0 ? reference - mean : 0);
  },

  results(cells, job, { starts, ends }, k, stop, frontEnd) {
    const { xs, out } = job, table = job.scratch + WIDTH * frontEnd;
    cells.fill(0, PREFIX, PREFIX + WIDTH);
    for (let end = ends[k]; k < stop; k++) {
      while (end < ends[k]) add(cells, PREFIX, PREFIX, cells[xs + end++]);
      join(cells, table - WIDTH * starts[k], PREFIX);
      const count = cells[JOINED];
      shiftSums(cells, JOINED, JOINED, -cells[JOINED + SUMS] / count);
      const spread = cells[JOINED + SUMS + 1];
      if (!isEnough(job, count, end - starts[k])) cells[out + k] = NaN;
      else if (job.figure === SKEWNESS_FIGURE) cells[out + k] = skewnessOf(count, spread, cells[JOINED + SUMS + 2]);
      else cells[out + k] = kurtosisOf(count, spread, cells[JOINED + SUMS + 3]);
    }
  },
};

export const PURE_SHAPE: PureKernel = {
  scratchFor: (held) => scanNeed(SHAPE, held),

  roll(cells, job) {
    scan(SHAPE, cells, job);
    const { peak, least } = sizesOf(cells, job);
    return peak > LARGEST_SIZE || least < SMALLEST_SIZE ? OUT_OF_RANGE : DONE;
  },
};
