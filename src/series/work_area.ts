import { COMPUTE } from "../common/actions.ts";
import { checkAllocation, MAX_CAPACITY, type Owner } from "../common/checks.ts";
import { FLOAT64_TYPE } from "../common/dtypes.ts";
import type { NativeLibrary } from "../kernels/native_library.ts";
import { allocate, type Memory } from "../kernels/memory.ts";

/**
 * One call of a series function: whom its errors name, and its backend.
 * @internal
 */
export interface Call {
  readonly owner: Owner;
  readonly library: NativeLibrary | undefined;
}

/** The fewest results per piece: enough to pay for a call, and few enough to stay in the cache. */
export const PIECE = 16384;
/** A larger area, for a long window, is not kept for the next call. */
const MOST_CELLS_KEPT = 2 ** 18;

/** One for each backend. An area is out of the pool while it is used, since reading an array can run a user's code. */
const spares: (Memory | undefined)[] = [];

/** At least `cells` cells, with anything in them. */
export function takeWorkArea(owner: Owner, library: NativeLibrary | undefined, cells: number): Memory {
  // Offsets are 32-bit integers, so more is refused as if there were no memory for it.
  if (cells > MAX_CAPACITY) cells *= 2;
  const spare = spares[library ? 1 : 0];
  spares[library ? 1 : 0] = undefined;
  return spare && spare.data.length >= cells ? spare : allocate(owner, FLOAT64_TYPE, cells, library, COMPUTE);
}

export function returnWorkArea(work: Memory): void {
  if (work.data.length <= MOST_CELLS_KEPT) spares[work.library ? 1 : 0] = work;
}

export function createFloats(owner: Owner, length: number): Float64Array {
  return checkAllocation(owner, COMPUTE, length, () => new Float64Array(length));
}

export function createIndexes(owner: Owner, length: number): Uint32Array {
  return checkAllocation(owner, COMPUTE, length, () => new Uint32Array(length));
}
