import type { RowKey } from "../common/key_table.ts";
import { figureOfNone, productOf, weightOf } from "../figures/bucket_rules.ts";
import type { Output } from "../figures/buckets.ts";
import { ExactSum } from "../kernels/arithmetic/exact_sum.ts";
import { OpenColumn, type Surroundings } from "./open_column.ts";
import type { Plan } from "./plan.ts";

/**
 * For each column that has figures, its last sample before some bucket, where there is one.
 * @internal
 */
export type LastSamples = readonly ({ readonly value: number; readonly time: number } | undefined)[];

/**
 * A bucket as a user gets it.
 * @internal
 */
export type Figures = Record<string, unknown>;

interface WeightedSums {
  readonly products: ExactSum;
  readonly weights: ExactSum;
}

/**
 * The rows of one key in one bucket, until it is handed on.
 * @internal
 */
export class OpenBucket {
  readonly index: number;
  readonly columns: readonly OpenColumn[];
  /** One for each weighted mean, unless there is none. */
  readonly weighted: readonly WeightedSums[] | undefined;

  constructor({ keepsSamples, weighted }: Plan, index: number) {
    this.index = index;
    this.columns = keepsSamples.map((keeps) => new OpenColumn(keeps));
    if (weighted.length > 0) {
      this.weighted = weighted.map(() => ({ products: new ExactSum(), weights: new ExactSum() }));
    }
  }

  /** The row has a sample for each of the plan's columns. */
  add(plan: Plan, row: Float64Array, time: number): void {
    const { columns, weighted } = this;
    for (let column = 0; column < columns.length; column++) {
      const sample = row[column];
      if (sample === sample || !plan.skipsGaps) columns[column].add(sample, time);
    }
    for (let place = 0; weighted !== undefined && place < weighted.length; place++) {
      const { sampleAt, weightAt } = plan.weighted[place];
      weighted[place].products.add(productOf(row[sampleAt], row[weightAt]));
      weighted[place].weights.add(weightOf(row[sampleAt], row[weightAt]));
    }
  }

  /** Of its own last samples and some others, the later ones. */
  laterOf(others: LastSamples): LastSamples {
    return this.columns.map(({ hasSample, last, lastTime }, column) => {
      const other = others[column];
      return hasSample && lastTime >= (other?.time ?? -Infinity) ? { value: last, time: lastTime } : other;
    });
  }

  figureOf(plan: Plan, output: Output, column: number, surroundings: Surroundings): number {
    const own = this.columns[column];
    if (output.weights === undefined || !own.hasSample) return own.figureOf(output, surroundings);
    const { products, weights } = this.weighted![plan.weighted.findIndex((each) => each.output === output)];
    return weights.gaps > 0 && !plan.skipsGaps ? NaN : products.sum() / weights.sum();
  }
}

/** The figures of the bucket with an index, which may have no rows. `key` is `undefined` if there are no keys. */
export function figuresOf(
  plan: Plan,
  key: RowKey | undefined,
  index: number,
  bucket: OpenBucket | undefined,
  before: LastSamples,
): Figures {
  const { bucketing, outputs, columnNames } = plan;
  const start = bucketing.cuts.startOf(index);
  const end = bucketing.endOf(index);
  const time = bucketing.holdsEnd ? end : start;
  const figures: Figures = key === undefined ? { time } : { time, key };
  for (const output of outputs) {
    const column = columnNames.indexOf(output.column);
    const last = before[column];
    const previous = last && { value: last.value, age: start - last.time };
    figures[output.name] = bucket === undefined
      ? figureOfNone(output, plan, previous)
      : bucket.figureOf(plan, output, column, { rules: plan, start, end, previous });
  }
  return figures;
}
