import { type Memory, nativeFor, scratchOf } from "./memory.ts";
import { MOVES } from "./pure/generated/moves.ts";

/** How many samples of a run come before the first that is `wanted`, as `Object.is` judges; `count` if none is. */
export function find(storage: Memory, slot: number, count: number, wanted: number): number {
  const native = nativeFor(storage, count), { type } = storage;
  if (native === undefined) return MOVES[type.code].find(storage.data, slot, count, wanted);
  const cell = scratchOf(storage, type);
  cell.data[0] = wanted;
  return native.find(type.code, storage.address, slot, count, cell.address);
}
