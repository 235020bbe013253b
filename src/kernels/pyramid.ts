/**
 * The layout of a pyramid, which gives the extremes of any run of a channel's slots in a few steps.
 *
 * The lowest tier is the samples themselves. A tile is 16 consecutive values of a tier, and the tier above has two
 * values for each whole tile: its minimum and its maximum. So each tier is a shorter signal with the same extremes,
 * and one loop reads them all. A tile that has no extremes, because of gaps, has two NaNs.
 *
 * ```text
 * tier 2    | .. |
 * tier 1    |.. .. .. .. .. .. .. ..|..                  18 values, of which the first 16 are a tile
 * samples   |16|16|16|16|16|16|16|16|16|.......         151 slots
 * ```
 *
 * Tiles go by slots, and not by positions, so nothing moves when a ring turns. The tile in which the newest sample
 * meets the oldest is out of date, but no run of samples that are kept covers it whole.
 * @module
 */

export const TILE = 16;

/** Where an index of a tier falls in the tier above. For a length, it gives that tier's length. */
export function indexAbove(index: number): number {
  return 2 * Math.floor(index / TILE);
}

/** How many values the tiers above `size` slots have in all, which is less than a seventh as many. */
export function tiersLengthFor(size: number): number {
  const above = indexAbove(size);
  return above === 0 ? 0 : above + tiersLengthFor(above);
}

/**
 * What the kernel of an envelope is asked to do, for one channel of a ring.
 * @internal
 */
export interface EnvelopeJob {
  /** Where the channel's slots start among the samples. */
  samplesAt: number;
  /** Where the channel's tiers start. They follow one another, from the longest. */
  tiersAt: number;
  size: number;
  skipsGaps: boolean;
  /** The slot of the oldest sample. */
  firstSlot: number;
  length: number;
  /** How many of the newest samples are not yet in the tiers. */
  unsummarised: number;
  /** The position of the oldest sample. */
  start: number;
  from: number;
  to: number;
  width: number;
}

/** @internal */
export type Floats = Float64Array | Float32Array;

/** @internal */
export interface EnvelopeKernel {
  /** Brings the channel's tiers up to date, and then fills both arrays, which must have exactly `width` elements. */
  write(job: EnvelopeJob, mins: Floats, maxes: Floats): void;
}
