import { COMPUTE } from "../common/actions.ts";
import { checkFunction, notANumber, type Owner, ownerNamed } from "../common/checks.ts";
import type { PlainArray, Reading } from "../common/dtypes.ts";
import { isEnough, windowsOf } from "../kernels/pure/series/windows.ts";
import { CALLBACK_FIGURE, DONE, type PureKernel } from "../kernels/series_contract.ts";
import type { Series, SeriesOutput, Table } from "./arguments.ts";
import { computeRolling } from "./compute.ts";
import type { RollingOptions, RollingWindow } from "./window.ts";
import { createFloats } from "./work_area.ts";

/** The samples go to the user's function as a copy, which it is free to sort, change or transfer. */
function calling(
  owner: Owner,
  compute: (samples: never, index: number) => unknown,
  table: Table,
  shortest: number,
): PureKernel {
  const rows = table.groups?.rows();
  let room = createFloats(owner, 0), samples = room;
  return {
    scratchFor: () => 0,

    roll(cells, job) {
      const { starts, ends } = windowsOf(cells, job);
      for (let k = 0; k < job.count; k++) {
        const length = ends[k] - starts[k], place = job.origin + job.first + k, row = rows?.[place] ?? place;
        cells[job.out + k] = NaN;
        if (length < shortest) continue;
        if (room.length <= length) samples = room = createFloats(owner, 2 * length + 1);
        let present = 0;
        for (let at = job.xs + starts[k]; at < job.xs + ends[k]; at++) {
          present += +((room[present] = cells[at]) === cells[at]);
        }
        if (!isEnough(job, present, length)) continue;
        if (samples.length !== present) samples = room.subarray(0, present);
        const result = compute(samples as never, row) ?? NaN;
        if (typeof result !== "number") throw notANumber(owner, COMPUTE, `the result of fn at ${row}`, result);
        cells[job.out + k] = result;
      }
      return DONE;
    },
  };
}

/**
 * Your own figure of each window. `fn` gets the samples present, oldest first, in an array that is valid during the
 * call only, and the index of the result. It is not called where the rules for gaps give NaN. It costs O(window) a
 * sample.
 *
 * ```ts
 * import { rollingApply } from "numring";
 *
 * console.log(...rollingApply([1, 4, 9, 16], 2, ([older, newer]) => newer - older)); // NaN 3 5 7
 * ```
 */
export function rollingApply<Out extends SeriesOutput = PlainArray<"float64">>(
  values: Series,
  window: RollingWindow,
  fn: (samples: PlainArray<"float64">, index: number) => Reading,
  options?: RollingOptions<Out>,
): NoInfer<Out> {
  const name = "rollingApply", owner = ownerNamed(name);
  checkFunction(owner, COMPUTE, "fn", fn);
  const kernel = (table: Table, shortest: number) => ({ pure: calling(owner, fn, table, shortest) });
  return computeRolling({ name, figure: CALLBACK_FIGURE, kernel, fewest: 0 }, [values], window, options);
}
