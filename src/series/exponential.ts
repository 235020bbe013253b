/**
 * The exponentially weighted functions: an array in, and the figure so far at each sample out.
 * @module
 */
import { checkOptions, ownerNamed } from "../common/checks.ts";
import { checkWeighting, type Decay, type ExponentialOptions } from "../common/decay.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { reaches } from "../common/typed_arrays.ts";
import { chooseLibrary } from "../kernels/backend.ts";
import { MEAN_FIGURE, STDEV_FIGURE, VARIANCE_FIGURE, weigh, WEIGHING_SIZE } from "../kernels/series.ts";
import {
  COMPUTE,
  outputFor,
  samplesOf,
  type Series,
  SERIES_OPTIONS,
  type SeriesOptions,
  type SeriesOutput,
  stage,
} from "./arguments.ts";
import { returnWorkArea, takeWorkArea } from "./work_area.ts";

/** The options of the exponentially weighted functions. */
export interface EwmOptions<Out extends SeriesOutput> extends SeriesOptions<Out>, ExponentialOptions {}

/** There is no history to pay for, so a piece can be short. */
const PIECE = 8192;

function computeWeighted<Out>(
  name: string,
  figure: number,
  values: Series,
  decay: Decay,
  options?: EwmOptions<SeriesOutput>,
): Out {
  const owner = ownerNamed(name);
  checkOptions(owner, COMPUTE, options, [...SERIES_OPTIONS, "seed", "adjust"]);
  const weighting = checkWeighting(owner, COMPUTE, decay, options),
    library = chooseLibrary(owner, options?.backend, COMPUTE);
  const column = samplesOf(owner, "values", values), out = outputFor(owner, options?.out, [column]);
  const { length, values: samples } = column, work = takeWorkArea(owner, library, WEIGHING_SIZE + PIECE);
  const cells = work.data.fill(0, 0, WEIGHING_SIZE);
  for (let from = 0; from < length; from += PIECE) {
    const count = Math.min(PIECE, length - from), readsDirectly = reaches(samples, from + count);
    if (!readsDirectly) stage(column, from, from + count, work, WEIGHING_SIZE);
    const [source, at] = readsDirectly ? [samples as Float64Array, from] : [cells, WEIGHING_SIZE];
    if (reaches(out, from + count)) {
      weigh(figure, weighting, work, source, at, out, from, count);
      continue;
    }
    weigh(figure, weighting, work, source, at, cells, WEIGHING_SIZE, count);
    out.set(cells.subarray(WEIGHING_SIZE, WEIGHING_SIZE + count), from);
  }
  returnWorkArea(work);
  return out as Out;
}

/**
 * The exponentially weighted mean at each sample. A gap that is not skipped makes every later result NaN.
 *
 * ```ts
 * import { ewmMean } from "numring";
 *
 * console.log(...ewmMean([10, 14, 12, 20, 16], { span: 4 }, { seed: 4 })); // NaN NaN NaN 14 14.8
 * ```
 */
export function ewmMean<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  decay: Decay,
  options?: EwmOptions<Out>,
): NoInfer<Out> {
  return computeWeighted("ewmMean", MEAN_FIGURE, values, decay, options);
}

/**
 * The exponentially weighted variance of the population at each sample, as pandas' `var(bias=True)`.
 *
 * ```ts
 * import { ewmVariance } from "numring";
 *
 * console.log(...ewmVariance([0, 4, 2], 0.5)); // 0 4 2
 * ```
 */
export function ewmVariance<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  decay: Decay,
  options?: EwmOptions<Out>,
): NoInfer<Out> {
  return computeWeighted("ewmVariance", VARIANCE_FIGURE, values, decay, options);
}

/**
 * The square root of `ewmVariance`.
 *
 * ```ts
 * import { ewmStdev } from "numring";
 *
 * console.log(...ewmStdev([0, 4], 0.5)); // 0 2
 * ```
 */
export function ewmStdev<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  decay: Decay,
  options?: EwmOptions<Out>,
): NoInfer<Out> {
  return computeWeighted("ewmStdev", STDEV_FIGURE, values, decay, options);
}
