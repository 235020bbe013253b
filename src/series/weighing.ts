/**
 * The way of every exponentially weighted function.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import { checkOptions, ownerNamed } from "../common/checks.ts";
import {
  alphaOf,
  checkWeighting,
  EXPONENTIAL_OPTIONS,
  type ExponentialOptions,
  type ExponentialVarianceOptions,
} from "../common/decay.ts";
import { checkDdof } from "../common/statistics_options.ts";
import { reaches } from "../common/typed_arrays.ts";
import { chooseLibrary } from "../kernels/backend.ts";
import type { Memory } from "../kernels/memory.ts";
import { CORRELATION_FIGURE, MEAN_FIGURE } from "../kernels/series_contract.ts";
import { WAITS, Weighing, WEIGHING_PIECE, WEIGHING_SIZE, XS, YS } from "../kernels/weighing.ts";
import {
  type Series,
  SERIES_OPTIONS,
  type SeriesOptions,
  type SeriesOutput,
  type SeriesTimes,
  tableOf,
} from "./arguments.ts";
import { Column } from "./input/column.ts";
import { ExactTimes } from "./input/exact_times.ts";
import { checkSpan, type Times } from "./input/times.ts";
import { returnWorkArea, takeWorkArea } from "./work_area.ts";

/** The options of the exponentially weighted functions. */
export interface EwmOptions<Out extends SeriesOutput> extends SeriesOptions<Out>, ExponentialOptions {}

/**
 * A decay for samples at uneven times. The newest sample weighs 1 − 0.5^(Δt / halfLife), where Δt is the time since the
 * last sample present, as in Polars. Under `adjust`, each sample weighs 0.5^(age / halfLife), as in pandas.
 */
export interface TimedDecay {
  /** In the unit of the times. For `Date`s that is milliseconds, and so is a number for Arrow timestamps. */
  halfLife: number | bigint;
  /** One time for each value. */
  times: SeriesTimes;
}

/** Writes the half-lives between each of some rows and the row before it. The first of a group has none before it. */
function writeWaits(times: Times, halfLife: number, from: number, count: number, isFirst: boolean, work: Memory): void {
  const cells = work.data;
  if (times instanceof Column) {
    times.copy(from, from + count, work, WAITS);
    for (let at = WAITS, before = isFirst ? cells[at] : times.at(from - 1); at < WAITS + count; at++) {
      const time = cells[at];
      cells[at] = (time - before) / halfLife;
      before = time;
    }
    return;
  }
  for (let row = from; row < from + count; row++) {
    cells[WAITS + row - from] = isFirst && row === from ? 0 : times.difference(row, row - 1) / halfLife;
  }
}

export function computeWeighted<Out>(
  { name, figure }: { name: string; figure: number },
  series: Series[],
  decay: unknown,
  options?: EwmOptions<SeriesOutput> & ExponentialVarianceOptions,
): Out {
  const owner = ownerNamed(name), takesDdof = figure !== MEAN_FIGURE && figure !== CORRELATION_FIGURE;
  checkOptions(owner, COMPUTE, options, [...SERIES_OPTIONS, ...EXPONENTIAL_OPTIONS, ...takesDdof ? ["ddof"] : []]);
  const timed = typeof decay === "object" && decay !== null && "times" in decay ? decay as TimedDecay : undefined;
  checkOptions(owner, COMPUTE, timed, ["halfLife", "times"]);
  const span = timed ? checkSpan(owner, "halfLife", timed.halfLife) : NaN;
  const weighting = checkWeighting(owner, COMPUTE, timed ? undefined : alphaOf(owner, COMPUTE, decay), options);
  const ddof = checkDdof(owner, COMPUTE, options?.ddof, 0), library = chooseLibrary(owner, options?.backend, COMPUTE);
  const table = tableOf({ owner, library }, series, timed, options);
  const { samples: [xs, ys], times, borders, results } = table;
  const halfLife = times instanceof ExactTimes ? times.unitsOf(span) : Number(span);

  const work = takeWorkArea(owner, library, WEIGHING_SIZE), cells = work.data;
  const weighing = new Weighing(work, weighting, { figure, ddof, hasPairs: ys !== undefined });
  for (let group = 1; group < borders.length; group++) {
    weighing.restart();
    for (let from = borders[group - 1]; from < borders[group]; from += WEIGHING_PIECE) {
      const count = Math.min(WEIGHING_PIECE, borders[group] - from), end = from + count;
      if (times) writeWaits(times, halfLife, from, count, from === borders[group - 1], work);
      ys?.copy(from, end, work, YS);
      const readsDirectly = reaches(xs.array, end);
      if (!readsDirectly) xs.copy(from, end, work, XS);
      const writesDirectly = reaches(results, end), values = readsDirectly ? xs.array as Float64Array : cells;
      const out = writesDirectly ? results : cells;
      weighing.weigh({ values, from: readsDirectly ? from : XS, out, to: writesDirectly ? from : XS, count });
      if (!writesDirectly) results.set(cells.subarray(XS, XS + count), from);
    }
  }
  returnWorkArea(work);
  return table.finish() as Out;
}
