import { COMPUTE } from "../common/checks/actions.ts";
import { ownerNamed, refuseOptions } from "../common/checks/arguments.ts";
import { MAX_ITEMS, tooLong } from "../common/checks/block_limits.ts";
import type { Series } from "./arguments.ts";
import { samplesOf } from "../tables/samples.ts";

/**
 * A series as a plain array with `null` for each gap, which is what uPlot, Chart.js and JSON want.
 *
 * ```ts
 * import { rollingMean, withNulls } from "numring";
 *
 * console.log(JSON.stringify(withNulls(rollingMean([1, 2, 4], 2)))); // [null,1.5,3]
 * ```
 */
export function withNulls(series: Series): (number | null)[] {
  if (arguments.length > 1) refuseOptions("withNulls", arguments[1]);
  const column = samplesOf({ owner: ownerNamed("withNulls"), library: undefined }, "series", series);
  if (column.length > MAX_ITEMS) throw tooLong(ownerNamed("withNulls"), COMPUTE, "series", column.length);
  const result: (number | null)[] = [];
  column.forEachPiece((values) => values.forEach((value) => result.push(value === value ? value : null)));
  return result;
}
