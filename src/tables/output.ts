/**
 * The array that a series function fills.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import { complaint, type Owner } from "../common/checks/arguments.ts";
import { checkAttached } from "../common/checks/samples.ts";
import { DataTypeError, ValueRangeError } from "../common/errors.ts";
import { holdsFloats, lengthOf } from "../common/typed_arrays.ts";
import { type Call, createUnfilledFloats } from "./work_area.ts";

/** The user's `out`, once it is checked, or else a new array that may hold anything. Every row must be written. */
export function outputOf(call: Call, given: unknown, length: number): Float64Array {
  return given === undefined ? createUnfilledFloats(call, length) : checkOutput(call.owner, given, length);
}

export function checkLength(owner: Owner, name: string, length: number, expected: number): void {
  if (length === expected) return;
  throw complaint(ValueRangeError, owner, COMPUTE, `the length of ${name} must be ${expected}`, length);
}

function checkOutput(owner: Owner, out: unknown, length: number): Float64Array {
  if (!holdsFloats(out)) {
    throw complaint(DataTypeError, owner, COMPUTE, "out must be a Float64Array or a Float32Array", out);
  }
  checkAttached(owner, COMPUTE, out as Float64Array);
  checkLength(owner, "out", lengthOf(out), length);
  return out as Float64Array;
}
