import { reaches } from "../../common/typed_arrays.ts";
import type { NativeLibrary } from "../native_library.ts";

/** The first index from `from` on at which the values are no longer finite and rising from `floor`, or else `to`. */
export function endOfRise(
  library: NativeLibrary | undefined,
  values: Float64Array,
  from: number,
  to: number,
  floor: number,
): number {
  const isNative = library !== undefined && to - from > library.callFrom && values[from] >= floor &&
    reaches(values, to);
  // The kernel goes by whole vectors, and stops at or before the end of the rise.
  const start = isNative ? library.kernels.skipRise(values, from, to) : from;
  let latest = start === from ? floor : values[start - 1];
  for (let index = start; index < to; index++) {
    const value = values[index];
    if (!(value >= latest && value < Infinity)) return index;
    latest = value;
  }
  return to;
}
