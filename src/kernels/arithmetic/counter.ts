/**
 * The one rule for how far a counter has risen. Series, buckets, `Formula` and `TimeWindow` share it.
 * @module
 */
import { ExactSum } from "./exact_sum.ts";

/** @internal */
export interface CounterRules {
  readonly skipsGaps: boolean;
  readonly tolerance: number;
  /** 0 for a counter that does not wrap. */
  readonly wrap: number;
}

/** @internal */
export class Counter {
  /** Whether there has been a sample, and the last. That is NaN after a gap which is not skipped. */
  hasSample = false;
  last = 0;

  /** Takes a sample, and gives its rise. That of a gap is NaN, and that of the first sample is 0. */
  riseTo(sample: number, rules: CounterRules): number {
    const { hasSample, last } = this;
    if (sample !== sample && rules.skipsGaps) return NaN;
    this.hasSample = true;
    this.last = sample;
    if (sample !== sample) return NaN;
    if (!hasSample || sample === last) return 0;
    const hasFallen = last - sample > rules.tolerance;
    if (!hasFallen) return sample - last;
    // A counter that was reset has risen from 0 since.
    return rules.wrap > 0 ? (sample - last) + rules.wrap : sample;
  }
}

/** The exact sum of the rises of some samples, which follow `previous` unless that is `undefined`. */
export function increaseOf(samples: ArrayLike<number>, previous: number | undefined, rules: CounterRules): number {
  const total = new ExactSum();
  const counter = new Counter();
  if (previous !== undefined) counter.riseTo(previous, rules);
  for (let index = 0; index < samples.length; index++) total.add(counter.riseTo(samples[index], rules));
  return total.gaps > 0 && !rules.skipsGaps ? NaN : total.sum();
}
