import type { Isa, NativeLibrary } from "../native_library.ts";
import { LARGE_RESULT_BYTES } from "../series/generated/contract.ts";
import type { Host, Symbols } from "./host.ts";

/** In the order of native/cpu.zig. */
export const ISAS: readonly Isa[] = ["sse2", "avx2", "avx512", "neon"];
const CACHE_LINE = 64;
const ALIGNED_FROM_BYTES = 16384;
/** Fewer zeros than this cost less than the way around them. */
const UNFILLED_FROM_BYTES = 4096;

/** The loaded symbols, with the code around them that the pure entry has no use for. */
export function libraryOf(host: Host, symbols: Symbols, widest: Isa): NativeLibrary {
  return {
    isa: ISAS[symbols.selectIsa(ISAS.indexOf(widest))],
    kernels: symbols,
    callFrom: host.callFrom,
    copyFrom: host.copyFrom,

    createArray(type, length) {
      const bytes = length * type.bytes;
      // Memory under an explicit buffer never moves.
      if (bytes < ALIGNED_FROM_BYTES) return new type.Array(new ArrayBuffer(bytes));
      // Aligning here, and not by peeling in the kernels, keeps the order of additions the same in every run.
      const buffer = new ArrayBuffer(bytes + CACHE_LINE);
      return new type.Array(buffer, symbols.bytesToCacheLine(new Uint8Array(buffer, 0, 1)), length);
    },

    createResults(length) {
      const bytes = length * Float64Array.BYTES_PER_ELEMENT;
      const results = bytes < UNFILLED_FROM_BYTES ? new Float64Array(length) : createUnfilled(length);
      if (bytes >= LARGE_RESULT_BYTES) symbols.preparePages(results, length);
      return results;
    },
  };
}

/** Filling an array with zeros would take as long as a simple figure does. */
function createUnfilled(length: number): Float64Array {
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  const { Buffer } = globalThis as { Buffer?: { allocUnsafeSlow?(bytes: number): Uint8Array } };
  const buffer = Buffer?.allocUnsafeSlow?.(bytes).buffer;
  // Under Jest it is of another realm, which a user's `instanceof` would notice.
  const isPlain = buffer instanceof ArrayBuffer && buffer.byteLength === bytes;
  return isPlain ? new Float64Array(buffer) : new Float64Array(length);
}
