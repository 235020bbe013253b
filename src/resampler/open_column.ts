import { type BucketRules, figureOfNone, type Previous, startGauge } from "../figures/bucket_rules.ts";
import type { Output } from "../figures/buckets.ts";
import type { KernelFigure } from "../figures/figure.ts";
import { increaseOf } from "../kernels/arithmetic/counter.ts";
import { ExactSum } from "../kernels/arithmetic/exact_sum.ts";
import { Gauge } from "../kernels/arithmetic/gauge.ts";
import { figureOfWindow } from "../kernels/pure/series/one_window.ts";

/**
 * What a figure needs to know of its bucket.
 * @internal
 */
export interface Surroundings {
  readonly rules: BucketRules;
  readonly start: number;
  readonly end: number;
  /** The column's last sample before the bucket, if there is one. */
  readonly previous: Previous | undefined;
}

/** Some samples and their times. */
interface Kept {
  readonly samples: number[];
  readonly times: number[];
}

/**
 * One column of a bucket that is still open. Its rows may come in any order.
 * @internal
 */
export class OpenColumn {
  readonly total: ExactSum = new ExactSum();
  /** Of the samples that are not NaN. */
  min = Infinity;
  max = -Infinity;
  /** These may be NaN, if that is not skipped. */
  first = NaN;
  firstTime = Infinity;
  last = NaN;
  lastTime = -Infinity;
  /**
   * In order of arrival, if a figure needs them. A time mean and an increase do, since a late row may still come between
   * any two.
   */
  readonly kept: Kept | undefined;

  constructor(keepsSamples: boolean) {
    this.kept = keepsSamples ? { samples: [], times: [] } : undefined;
  }

  /** A gap that is skipped must not be added. */
  add(sample: number, time: number): void {
    this.total.add(sample);
    if (sample <= this.min) this.min = Math.min(this.min, sample);
    if (sample >= this.max) this.max = Math.max(this.max, sample);
    if (time < this.firstTime) {
      this.first = sample;
      this.firstTime = time;
    }
    if (time >= this.lastTime) {
      this.last = sample;
      this.lastTime = time;
    }
    if (this.kept === undefined) return;
    this.kept.samples.push(sample);
    this.kept.times.push(time);
  }

  get hasSample(): boolean {
    return this.lastTime > -Infinity;
  }

  /** For any figure but a weighted mean of some samples. */
  figureOf(output: Output, surroundings: Surroundings): number {
    const { statistic, settings } = output;
    const { total } = this;
    if (statistic === "count") return total.count;
    if (total.gaps > 0) return NaN;
    if (total.count === 0) return figureOfNone(output, surroundings.rules, surroundings.previous);
    switch (statistic) {
      case "sum":
      case "mean":
        return total[statistic]();
      case "min":
      case "max":
      case "first":
      case "last":
        return this[statistic];
      case "increase":
        return increaseOf(this.#inOrder().samples, surroundings.previous?.value, settings);
      case "timeMean":
        return this.#timeMean(surroundings);
      default:
        return figureOfWindow(
          (output.figure as KernelFigure).pure,
          settings,
          new Float64Array(this.#inOrder().samples),
        );
    }
  }

  #timeMean({ rules, start, end, previous }: Surroundings): number {
    const { samples, times } = this.#inOrder();
    const gauge = new Gauge(rules);
    startGauge(gauge, end - start, rules, previous);
    for (let index = 0; index < samples.length; index++) gauge.add(times[index] - start, samples[index]);
    return gauge.meanAt(end - start);
  }

  /** In order of time, and of arrival among equal times. */
  #inOrder(): Kept {
    const { samples, times } = this.kept!;
    let rising = 1;
    while (rising < times.length && times[rising - 1] <= times[rising]) rising++;
    if (rising >= times.length) return this.kept!;
    const order = [...times.keys()].sort((first, second) => times[first] - times[second]);
    return { samples: order.map((index) => samples[index]), times: order.map((index) => times[index]) };
  }
}
