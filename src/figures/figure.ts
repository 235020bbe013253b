/**
 * What describes a figure. The series functions, `Formula` and the buckets all read these descriptions.
 * @module
 */
import type { PureKernel } from "../kernels/series/job.ts";
import type { OwnOptions } from "./own_options.ts";

/**
 * What a bucket's figure is worked out from. The first eight need no samples to be kept. `"rises"` and `"line"` are those
 * of a counter and of a gauge, and `"window"` means that the figure's kernel takes the bucket as one window.
 * @internal
 */
export type Basis =
  | "count"
  | "sum"
  | "mean"
  | "weighted"
  | "lowest"
  | "highest"
  | "first"
  | "last"
  | "rises"
  | "line"
  | "window";

/**
 * How `resample` and `Resampler` work out a figure.
 * @internal
 */
export interface BucketRule<Own extends Basis = Basis> {
  readonly basis: Own;
  /** When a bucket with no sample has the last one before it as this figure. `"under hold"` means the option `empty`. */
  readonly filled: "never" | "under hold" | "always";
}

/**
 * A figure that buckets have.
 * @internal
 */
export type InBuckets<Own extends Figure> = Own & { readonly bucket: BucketRule };

/** @internal */
export interface Description {
  /** The name of its series function, and of its call on `f`. */
  readonly name: string;
  /** What a snapshot stores for it. It must never change. */
  readonly id: number;
  readonly options: OwnOptions;
  /** The fewest samples that have such a figure. If that is 0, the figure of none is 0. */
  readonly fewest: number;
  readonly takesPairs?: boolean;
  /** It takes a share `q` as an argument. */
  readonly takesShare?: boolean;
  /** Its results are indexes of the input. */
  readonly givesIndexes?: boolean;
  /** It has a result for any window, whatever its gaps and its length, unless `minCount` says otherwise. */
  readonly takesAnyWindow?: boolean;
  /** Its window always ends at its own row, and so can be neither centred nor open. */
  readonly endsAtOwnRow?: boolean;
}

/** A call of `f` that is no figure has only the description above. */
interface FigureDescription extends Description {
  /** It is `null` for a figure that buckets do not have. */
  readonly bucket: BucketRule | null;
}

interface Rolled extends FigureDescription {
  /** Its number in native/series/contract.zig. */
  readonly code: number;
  readonly pure: PureKernel;
}

/** @internal */
export interface MergingFigure extends Rolled {
  readonly family: "merging";
  /** Names the class that the pure kernel merges, for formula/families/partials.ts. */
  readonly partial: "place" | "variance" | "shape" | "pairs";
  /**
   * Only for a figure whose powers can leave the range of float64, and which is then worked out on scaled samples.
   * Multiplying those by a factor multiplies the figure by this power of it.
   */
  readonly degree?: 0 | 1 | 2;
}

/**
 * A figure that a rolling kernel works out. Its family says how `Formula` keeps it up to date.
 * @internal
 */
export type KernelFigure = MergingFigure | (Rolled & { readonly family: "total" | "increase" | "order" | "weighted" });

/** @internal */
export interface ExponentialFigure extends FigureDescription {
  readonly family: "exponential";
  /** The number of the rolling figure that it is the twin of. */
  readonly code: number;
}

/**
 * A figure with no kernel, which each form works out in a way of its own.
 * @internal
 */
export interface PlainFigure extends FigureDescription {
  readonly family: "apply" | "gauge" | "end";
  readonly bucket: BucketRule<Exclude<Basis, "window">> | null;
}

/** @internal */
export type Figure = KernelFigure | ExponentialFigure | PlainFigure;
