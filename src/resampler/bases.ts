/**
 * For each basis of a figure, the part of a tally that it needs, and how it is read from an open bucket.
 * @module
 */
import { type BucketRules, type Previous, timeMeanOf } from "../figures/bucket_rules.ts";
import type { Output } from "../figures/buckets.ts";
import type { Basis, KernelFigure } from "../figures/figure.ts";
import { increaseOf } from "../kernels/arithmetic/counter.ts";
import { Gauge } from "../kernels/arithmetic/gauge.ts";
import { figureOfWindow } from "../kernels/pure/series/one_window.ts";
import type { Axis, Interval } from "./axis.ts";
import type { LastSamples, OpenBucket } from "./open_bucket.ts";
import type { Part, Tally } from "./tallies.ts";

/**
 * A figure that was asked for, with the tallies that it is read from.
 * @internal
 */
export interface Readout {
  readonly output: Output;
  readonly basis: LiveBasis;
  /** That of its column. */
  readonly tally: Tally;
  /** Only a weighted mean has these. */
  readonly weighted: { readonly products: Tally; readonly weights: Tally } | undefined;
}

/** @internal */
export interface LiveBasis {
  /** Every tally has its count, so some need no more. */
  readonly part: Part | undefined;
  /** Whether the column's last sample before the bucket counts, even when the bucket has samples. */
  readonly reachesBack?: boolean;
  /** The bucket has a sample of the column, and no gap in it that counts. */
  read(bucket: OpenBucket, readout: Readout, context: Context): number;
}

/**
 * What lies around a bucket.
 * @internal
 */
export interface Context {
  readonly rules: BucketRules;
  readonly axis: Axis;
  readonly interval: Interval;
  readonly before: LastSamples;
}

export function previousOf({ axis, interval, before }: Context, tally: Tally): Previous | undefined {
  const last = before[tally.number];
  if (last === undefined) return undefined;
  const time = axis.momentOf(last.float, last.rest);
  return { value: last.value, time, age: axis.distance(interval.start, time) };
}

export const BASES: Record<Basis, LiveBasis> = {
  count: { part: undefined, read: (bucket, { tally }) => bucket.cell(tally.countAt) },
  sum: { part: "sum", read: (bucket, { tally }) => bucket.sumOf(tally).sum() },
  mean: { part: "sum", read: (bucket, { tally }) => bucket.sumOf(tally).mean() },
  lowest: { part: "lowest", read: (bucket, { tally }) => bucket.cell(tally.lowestAt) },
  highest: { part: "highest", read: (bucket, { tally }) => bucket.cell(tally.highestAt) },
  first: { part: "first", read: (bucket, { tally }) => bucket.cell(tally.firstAt) },
  last: { part: "last", read: (bucket, { tally }) => bucket.cell(tally.lastAt) },

  weighted: {
    part: undefined,
    read(bucket, { weighted }) {
      const { products, weights } = weighted!;
      return bucket.cell(weights.gapsAt) > 0 ? NaN : bucket.sumOf(products).sum() / bucket.sumOf(weights).sum();
    },
  },

  rises: {
    part: "samples",
    reachesBack: true,
    read: (bucket, { tally, output }, { before }) =>
      increaseOf(bucket.keptOf(tally).inOrder().samples, before[tally.number]?.value, output.settings),
  },

  line: {
    part: "samples",
    reachesBack: true,
    read(bucket, { tally }, context) {
      const { rules, axis, interval: { start, end } } = context;
      const surroundings = {
        rules,
        start,
        end,
        length: axis.distance(end, start),
        previous: previousOf(context, tally),
      };
      const kept = bucket.keptOf(tally).inOrder();
      const gauge = new Gauge(rules, axis.distance);
      return timeMeanOf(gauge, surroundings, kept.samples, (at) => axis.momentOf(kept.floats[at], kept.restAt(at)));
    },
  },

  window: {
    part: "samples",
    read(bucket, { tally, output }) {
      const samples = new Float64Array(bucket.keptOf(tally).inOrder().samples);
      return figureOfWindow((output.figure as KernelFigure).pure, output.settings, samples);
    },
  },
};
