/**
 * The way of every rolling function. The usual call goes straight to the native kernel. Any other makes a table of its
 * input, finds the bounds, and goes through a kernel a piece at a time.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import { complaint } from "../common/checks/arguments.ts";
import { MAX_TYPED_LENGTH } from "../common/checks/block_limits.ts";
import { ValueRangeError } from "../common/errors.ts";
import { lengthOf, reaches, tagOf } from "../common/typed_arrays.ts";
import type { KernelFigure } from "../figures/figure.ts";
import type { FigureArguments } from "../figures/settings.ts";
import type { Series } from "./arguments.ts";
import { outputOf } from "../tables/output.ts";
import { canRollDirectly, rollDirectly, rollInPieces } from "./pieces.ts";
import { type AnyRollingOptions, type Plan, planOf } from "./rolling.ts";
import { blankShort, blankShortIn, boundsOf, fullRowsOf, spansOf } from "./spans.ts";
import { finish, type Table, tableOf } from "./table.ts";
import type { AgeWindow } from "./window.ts";

/** The highest index that a `Float32Array` holds, with every one below it. */
const HIGHEST_FLOAT32_INDEX = 2 ** 24;

/** For a function of one series, `ys` is `xs`. */
export function computeRolling<Out>(
  figure: KernelFigure,
  xs: Series,
  ys: Series,
  window: unknown,
  options: AnyRollingOptions | undefined,
  figureArguments?: FigureArguments,
): Out {
  const plan = planOf(figure, window, options, figureArguments);
  const usual = options?.by === undefined ? tryUsualCall(plan, xs, ys, options?.out) : undefined;
  if (usual !== undefined) return usual as Out;

  const series = figure.takesPairs ? [xs, ys] : [xs];
  const table = tableOf(plan, series, plan.extent.isByCount ? undefined : window as AgeWindow, options);
  return rollTable(figure, plan, table) as Out;
}

export function rollTable(figure: KernelFigure, plan: Plan, table: Table): Float64Array {
  const { extent, keepsShort } = plan;
  if (figure.givesIndexes) checkHoldsIndexes(plan, table.out);
  rollInPieces(plan, figure.pure, table, boundsOf(extent, table), spansOf(plan, table));
  if (extent.isByCount && !keepsShort) blankShort(extent, table);
  if (figure.givesIndexes && table.groups !== undefined) toRows(table.results, table.groups.rows());
  return finish(table);
}

/**
 * Float64 arrays and a count window need no table, and take one native call at any length. Gives `undefined` for any
 * other call, which it leaves untouched.
 */
function tryUsualCall(plan: Plan, xs: unknown, ys: unknown, given: unknown): Float64Array | undefined {
  const { extent } = plan;
  if (plan.library === undefined || !extent.isByCount || plan.keepsShort || !reaches(xs, 1)) return undefined;
  const length = lengthOf(xs);
  const span = fullRowsOf(extent, length);
  const hasEqualYs = ys === xs || (reaches(ys, 1) && lengthOf(ys) === length);
  if (!hasEqualYs || length > MAX_TYPED_LENGTH || span.from === span.to) return undefined;
  if (given !== undefined && !canRollDirectly(xs, ys, given)) return undefined;
  const out = outputOf(plan, given, length);
  if (!rollDirectly(plan, span, xs, ys, out)) return undefined;
  blankShortIn(extent, out, 0, length);
  return out;
}

function checkHoldsIndexes({ owner }: Plan, out: Float64Array): void {
  if (tagOf(out) !== "Float32Array" || lengthOf(out) - 1 <= HIGHEST_FLOAT32_INDEX) return;
  const problem = "out must be a Float64Array, since a Float32Array would round the indexes above 2^24";
  throw complaint(ValueRangeError, owner, COMPUTE, problem, out);
}

/** Turns places among the groups into indexes of the input. */
function toRows(results: Float64Array, rows: Uint32Array): void {
  for (let place = 0; place < results.length; place++) {
    if (results[place] >= 0) results[place] = rows[results[place]];
  }
}
