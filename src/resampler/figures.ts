/**
 * A bucket as a user gets it.
 * @module
 */
import type { RowKey } from "../common/key_table.ts";
import { figureOfNone } from "../figures/bucket_rules.ts";
import type { Axis, Interval } from "./axis.ts";
import { type Context, previousOf, type Readout } from "./bases.ts";
import type { LastSamples, OpenBucket } from "./open_bucket.ts";
import type { Plan } from "./plan.ts";

/** @internal */
export type Figures = Record<string, unknown>;

/**
 * What the figures of one key's bucket are worked out from.
 * @internal
 */
export interface Contents {
  /** It is `undefined` if there are no keys. */
  readonly key: RowKey | undefined;
  /** It is `undefined` if the bucket has no rows. */
  readonly bucket: OpenBucket | undefined;
  readonly before: LastSamples;
}

export function figuresOf(plan: Plan, axis: Axis, interval: Interval, { key, bucket, before }: Contents): Figures {
  const context = { rules: plan, axis, interval, before };
  const figures: Figures = key === undefined ? { time: interval.label } : { time: interval.label, key };
  for (const readout of plan.readouts) figures[readout.output.name] = figureOf(bucket, readout, context);
  return figures;
}

function figureOf(bucket: OpenBucket | undefined, readout: Readout, context: Context): number {
  const { output, basis, tally } = readout;
  if (bucket !== undefined) {
    if (bucket.cell(tally.gapsAt) > 0 && !output.settings.skipsGaps) return NaN;
    if (bucket.cell(tally.countAt) > 0) return basis.read(bucket, readout, context);
  }
  return figureOfNone(output, context.rules, previousOf(context, tally));
}
