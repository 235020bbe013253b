/**
 * What a rolling kernel is asked to do: the twin of native/series/job.zig.
 * @module
 */

/**
 * What to compute, which is the same for every row of a series.
 * @internal
 */
export interface Settings {
  readonly figure: number;
  /** The fewest samples that must be present in a window. */
  readonly minCount: number;
  /** Whether a window with a gap still has a result. */
  readonly skipsGaps: boolean;
  /** What a variance or a covariance takes off the count before it divides. */
  readonly ddof: number;
  /** The share of the samples that lie below a quantile. */
  readonly q: number;
  readonly method: number;
  /** Which of several equal extremes is meant. */
  readonly prefersNewest: boolean;
  /** Oldest first. */
  readonly weights: Float64Array | undefined;
  /** How many of the weights come before that of a row's own sample. */
  readonly weightsBefore: number;
  readonly weightSum: number;
}

/**
 * Some consecutive rows of a series, with the samples that their windows hold.
 * @internal
 */
export interface Piece {
  /** The index of the first sample in the whole series. */
  readonly origin: number;
  readonly sampleCount: number;
  /** The first row's own sample, counted from `origin`. */
  readonly firstOwn: number;
  readonly rowCount: number;
  /** The length of every window, in which case that of row k starts at sample k. It is 0 if the rows have bounds. */
  readonly window: number;
}

/**
 * A piece as a pure kernel gets it.
 * @internal
 */
export interface Job extends Piece {
  readonly settings: Settings;
  readonly xs: Float64Array;
  /** The same as `xs`, unless the figure is of pairs. */
  readonly ys: Float64Array;
  readonly out: Float64Array;
  /** Each row's first sample, and the one after its last. For windows of one length, `writeBounds` fills them. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly scratch: Float64Array;
}

/**
 * The pure twin of the native kernel for some figures. Each function brings its own, so that a bundle holds no other.
 * @internal
 */
export interface PureKernel {
  /** Writes every result of the job. */
  write(job: Job): void;
  /** The cells of scratch for a piece of at most so many samples. */
  scratchFor(sampleCount: number, window: number): number;
}

/** `length` integers over some cells, from the cell `at` on. */
export function integersAt(cells: Float64Array, at: number, length: number): Int32Array {
  return new Int32Array(cells.buffer, cells.byteOffset + 8 * at, length);
}
