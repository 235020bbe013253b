import { ownerNamed } from "../../common/checks.ts";
import type { Isa, NativeLibrary } from "../contract.ts";
import { allocate, type Memory } from "../memory.ts";
import type { Host, Symbols } from "./symbols.ts";

/** In the order of native/cpu.zig. */
const ISAS: readonly Isa[] = ["sse2", "avx2", "avx512", "neon"];
const CACHE_LINE = 64;
const ALIGNED_FROM_BYTES = 16384;

/** The loaded symbols, with the code around them that the pure entry has no use for. */
export function libraryOf(host: Host, symbols: Symbols): NativeLibrary {
  const wideCells: Memory[] = [];
  return {
    isa: ISAS[symbols.selectIsa()],
    kernels: symbols,
    copyFrom: host.copyFrom,
    addressOf: host.addressOf,

    createArray(type, length) {
      const bytes = length * type.bytes;
      // Memory under an explicit buffer never moves.
      if (bytes < ALIGNED_FROM_BYTES) return new type.Array(new ArrayBuffer(bytes));
      // Aligning here, and not by peeling in the kernels, keeps the order of additions the same in every run.
      const buffer = new ArrayBuffer(bytes + CACHE_LINE);
      return new type.Array(buffer, CACHE_LINE - host.positionOf(new Uint8Array(buffer, 0, 1)) % CACHE_LINE, length);
    },

    summariseWide(storage, slot, count, floor, summary) {
      const { type } = storage, memory = wideCells[type.code] ??= allocate(ownerNamed("BufferView"), type, 6, this);
      const cells = memory.data as unknown as BigInt64Array;
      cells[0] = floor;
      symbols.summariseWide(type.code, storage.address, slot, count, memory.address);
      const [, passed, lowHalves, highHalves, min, max] = cells;
      summary.count += Number(passed);
      summary.sum += (highHalves << 32n) + lowHalves;
      if (min < summary.min) summary.min = min;
      if (max > summary.max) summary.max = max;
    },
  };
}
