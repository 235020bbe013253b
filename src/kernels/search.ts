import { SIEVE_KEPT } from "./contract.ts";
import { type Memory, nativeFor, scratchOf } from "./memory.ts";
import { FLOAT_LOOPS } from "./pure/generated/float_loops.ts";
import { MOVES } from "./pure/generated/moves.ts";

/** How many samples of a run come before the first that is `wanted`, as `Object.is` judges; `count` if none is. */
export function find(storage: Memory, slot: number, count: number, wanted: number): number {
  const native = nativeFor(storage, count);
  const { type } = storage;
  if (native === undefined) return MOVES[type.code].find(storage.data, slot, count, wanted);
  const cell = scratchOf(storage, type);
  cell.data[0] = wanted;
  return native.find(type.code, storage.address, slot, count, cell.address);
}

/** Puts a run of floats through a sieve, which keeps those within its bounds as far as it has room. */
export function sift(storage: Memory, slot: number, count: number, sieve: Float64Array): void {
  const native = nativeFor(storage, count);
  const { code } = storage.type;
  if (native !== undefined) native.sift(code, storage.address, slot, count, sieve, sieve.length - SIEVE_KEPT);
  else FLOAT_LOOPS[code].sift(storage.data, slot, slot + count, sieve);
}
