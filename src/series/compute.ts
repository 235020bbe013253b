/**
 * The way of every rolling function: check the arguments, make a table, find the bounds, and run a kernel.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import {
  checkChoice,
  checkOptions,
  checkSetting,
  complaint,
  NON_NEGATIVE_INTEGER,
  type Owner,
  ownerNamed,
} from "../common/checks.ts";
import { checkDdof, checkMethod, checkSkipsNaN } from "../common/statistics_options.ts";
import { ValueRangeError } from "../common/errors.ts";
import { tagOf } from "../common/typed_arrays.ts";
import { chooseLibrary } from "../kernels/backend.ts";
import { CALLBACK_FIGURE, COUNT_FIGURE, type Settings, WEIGHTED_MEAN_FIGURE } from "../kernels/series_contract.ts";
import { type Series, SERIES_OPTIONS, type SeriesOutput, type Table, tableOf } from "./arguments.ts";
import { Column } from "./input/column.ts";
import { type Kernel, rollInPieces } from "./pieces.ts";
import {
  type AgeWindow,
  blankShort,
  boundsOf,
  checkWindow,
  type Extent,
  type RollingOptions,
  stretchesOf,
  wholeStretch,
} from "./window.ts";

/**
 * What makes one rolling function differ from another.
 * @internal
 */
export interface Rolling {
  readonly name: string;
  readonly figure: number;
  /**
   * A function of the table is for a kernel that must know its rows. `shortest` is the length of a window with a
   * result.
   */
  readonly kernel: Kernel | ((table: Table, shortest: number) => Kernel);
  /** The one option that only some functions take. */
  readonly own?: keyof typeof OWN_OPTIONS;
  /** Its quantile, or the sum of its weights. */
  readonly q?: number;
  /** The fewest samples that have such a figure, if that is not 1. */
  readonly fewest?: number;
  /** Whether a window always ends at its own row, so that it can be neither centred nor open. */
  readonly endsAtOwnRow?: boolean;
}

/** Each gives the job's `option`. */
const OWN_OPTIONS = {
  ddof: checkDdof,
  method: checkMethod,
  ties: (owner: Owner, action: string, ties: unknown): number =>
    +(checkChoice(owner, action, "ties", ties, ["oldest", "newest"]) === "newest"),
};

type Options = RollingOptions<SeriesOutput> & { [Name in keyof typeof OWN_OPTIONS]?: unknown };

function settingsOf(
  owner: Owner,
  { figure, own, q = 0, fewest = 1 }: Rolling,
  extent: Extent,
  options?: Options,
): Settings {
  const minCount = checkSetting(owner, COMPUTE, "minCount", options?.minCount, NON_NEGATIVE_INTEGER, 1);
  const skipsNaN = checkSkipsNaN(owner, options, COMPUTE) || figure === COUNT_FIGURE;
  const behind = figure === WEIGHTED_MEAN_FIGURE && "behind" in extent ? extent.behind : 0;
  const option = own ? OWN_OPTIONS[own](owner, COMPUTE, options?.[own]) : behind;
  return { figure, least: Math.max(minCount, fewest), skipsNaN, option, q };
}

export function computeRolling<Out>(rolling: Rolling, series: Series[], window: unknown, given?: Options): Out {
  const { figure, own } = rolling, owner = ownerNamed(rolling.name);
  const names = [
    ...SERIES_OPTIONS,
    "minCount",
    ...rolling.endsAtOwnRow ? [] : ["center", "closed"],
    ...own ? [own] : [],
  ];
  checkOptions(owner, COMPUTE, given, names);
  const options = figure === COUNT_FIGURE && given?.minCount === undefined ? { ...given, minCount: 0 } : given;
  const extent = checkWindow(owner, window, options), settings = settingsOf(owner, rolling, extent, options);
  const library = chooseLibrary(owner, options?.backend, COMPUTE), isCallback = figure === CALLBACK_FIGURE;
  const call = { owner, library: isCallback ? undefined : library }, isByCount = "behind" in extent;
  const table = tableOf(call, series, isByCount ? undefined : window as AgeWindow, options);
  const { samples, results } = table;
  if (own === "ties" && tagOf(options?.out) === "Float32Array" && results.length - 1 > 2 ** 24) {
    const problem = "out must be a Float64Array, since a Float32Array would round the indexes above 2^24";
    throw complaint(ValueRangeError, owner, COMPUTE, problem, options?.out);
  }

  const wantsShort = !isByCount || options?.minCount !== undefined || window === Infinity;
  const shortest = wantsShort ? 0 : extent.behind + extent.ahead + 1;
  const kernel = typeof rolling.kernel === "function" ? rolling.kernel(table, shortest) : rolling.kernel;
  const stretches = isCallback ? wholeStretch(results.length) : stretchesOf(extent, table, wantsShort);
  const times = table.times instanceof Column ? table.times : undefined;
  rollInPieces(call, { kernel, settings, samples, times, bounds: boundsOf(extent, table), stretches }, results);
  if (!wantsShort) blankShort(extent, table);
  if (own === "ties" && table.groups) toRows(results, table.groups.rows());
  return table.finish() as Out;
}

/** Turns places among the groups into indexes of the input. */
function toRows(results: Float64Array, rows: Uint32Array): void {
  for (let at = 0; at < results.length; at++) if (results[at] >= 0) results[at] = rows[results[at]];
}
