/**
 * The columns that a resampler reads from a row, and what its buckets hold of each. All of it follows from the figures'
 * descriptions.
 * @module
 */
import { type BucketRules, isFilled } from "../figures/bucket_rules.ts";
import type { Output } from "../figures/buckets.ts";
import { BASES, type Readout } from "./bases.ts";
import { type Part, type Tally, TallyList } from "./tallies.ts";

/**
 * A weighted mean adds two terms to a row, after the samples that were read. These are places among them all.
 * @internal
 */
export interface WeightedTerms {
  readonly sampleAt: number;
  readonly weightAt: number;
  readonly productTermAt: number;
  readonly weightTermAt: number;
}

/** @internal */
export interface Columns {
  /** The columns that have figures come first, and then any that are only weights. */
  readonly columnNames: readonly string[];
  readonly weightedTerms: readonly WeightedTerms[];
  /** It starts with `columnTallies`, and then has two for each weighted mean. */
  readonly tallyList: TallyList;
  /** One for each column that has figures. */
  readonly columnTallies: readonly Tally[];
  /** Those of them whose last sample reaches into later buckets. */
  readonly reachingTallies: readonly Tally[];
  readonly readouts: readonly Readout[];
}

export function columnsOf(outputs: readonly Output[], rules: BucketRules): Columns {
  const figuredNames = [...new Set(outputs.map(({ column }) => column))];
  const columnNames = [...new Set([...figuredNames, ...outputs.flatMap(({ weights }) => weights ?? [])])];
  const tallyList = new TallyList();
  const reachingTallies: Tally[] = [];
  const columnTallies = figuredNames.map((name, sampleAt) => {
    const own = outputs.filter(({ column }) => column === name);
    const parts: Part[] = own.flatMap((output) => basisOf(output).part ?? []);
    const reachesBack = own.some((output) => basisOf(output).reachesBack || isFilled(output, rules));
    const tally = tallyList.add(sampleAt, reachesBack ? [...parts, "last"] : parts);
    if (reachesBack) reachingTallies.push(tally);
    return tally;
  });

  const weightedTerms: WeightedTerms[] = [];
  function addWeighted(sampleAt: number, weightAt: number): Readout["weighted"] {
    const productTermAt = columnNames.length + 2 * weightedTerms.length;
    const weightTermAt = productTermAt + 1;
    weightedTerms.push({ sampleAt, weightAt, productTermAt, weightTermAt });
    return { products: tallyList.add(productTermAt, ["sum"]), weights: tallyList.add(weightTermAt, ["sum"]) };
  }
  const readouts = outputs.map((output) => {
    const { column, weights } = output;
    const sampleAt = columnNames.indexOf(column);
    const weighted = weights === undefined ? undefined : addWeighted(sampleAt, columnNames.indexOf(weights));
    return { output, basis: basisOf(output), tally: columnTallies[sampleAt], weighted };
  });
  return { columnNames, weightedTerms, tallyList, columnTallies, reachingTallies, readouts };
}

function basisOf({ figure }: Output): Readout["basis"] {
  return BASES[figure.bucket.basis];
}
