import { lengthOf, tagOf } from "../../common/typed_arrays.ts";
import type { Memory } from "../memory.ts";

/** Copies part of a typed array of numbers into a work area, from the cell `at` on. */
export function widen(values: Float64Array, from: number, to: number, work: Memory, at: number): void {
  const native = work.native();
  const isFloat32 = tagOf(values) === "Float32Array" && from < to && to <= lengthOf(values);
  if (native !== undefined && isFloat32) native.widen(values, from, to - from, work.address, at);
  else work.data.set(values.subarray(from, to), at);
}
