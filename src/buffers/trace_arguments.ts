/**
 * The checks of what a `TraceBuffer` is asked for.
 * @module
 */
import { QUERY } from "../common/checks/actions.ts";
import {
  checkAllocation,
  checkNumber,
  checkSetting,
  complaint,
  type Owner,
  type Rule,
} from "../common/checks/arguments.ts";
import { MAX_ITEMS } from "../common/checks/block_limits.ts";
import { checkFloatOutput } from "../common/checks/samples.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { overlap } from "../common/typed_arrays.ts";
import type { Floats } from "../kernels/pyramid.ts";

const WIDTH: Rule = {
  text: `an integer from 1 to ${MAX_ITEMS}`,
  holds: (value) => Number.isInteger(value) && value >= 1 && value <= MAX_ITEMS,
};

export function checkRange(owner: Owner, from: number, to: number): void {
  if (!Number.isSafeInteger(from)) throw notAPosition(owner, "from", from);
  if (!Number.isSafeInteger(to)) throw notAPosition(owner, "to", to);
  if (to < from) throw complaint(ValueRangeError, owner, QUERY, `to must not be below from, which is ${from}`, to);
}

function notAPosition(owner: Owner, name: string, value: unknown): Error {
  const isFraction = Number.isSafeInteger(Math.round(checkNumber(owner, QUERY, name, value)));
  const remedy = isFraction ? ", so round it first" : "";
  return complaint(ValueRangeError, owner, QUERY, `${name} must be a safe integer${remedy}`, value);
}

export function checkWidth(owner: Owner, width: unknown): void {
  checkSetting(owner, QUERY, "width", width, WIDTH);
}

export function createColumns(owner: Owner, width: number): { min: Float64Array; max: Float64Array } {
  return checkAllocation(owner, QUERY, width, () => ({ min: new Float64Array(width), max: new Float64Array(width) }));
}

export function checkHasColumns<Out>(owner: Owner, out: Out): Out {
  if (typeof out === "object" && out !== null && "min" in out && "max" in out) return out;
  throw complaint(DataTypeError, owner, QUERY, "out must be { min, max }, with an array for each", out);
}

/** Checks the two arrays of an envelope's `out`. No user code may run between this and the kernel. */
export function checkColumns(owner: Owner, width: number, mins: unknown, maxes: unknown): void {
  checkOneSide(owner, width, "out.min", mins);
  checkOneSide(owner, width, "out.max", maxes);
  if (!overlap(mins as Floats, maxes as Floats)) return;
  throw complaint(ValueRangeError, owner, QUERY, "out.max must not overlap out.min", maxes);
}

function checkOneSide(owner: Owner, width: number, name: string, array: unknown): void {
  const length = checkFloatOutput(owner, QUERY, name, array);
  if (length === width) return;
  throw complaint(ValueRangeError, owner, QUERY, `the length of ${name} must be the width, ${width}`, length);
}
