import type { Address, NativeKernels } from "../contract.ts";

/** `pointer` is memory that numring allocated; `buffer` is a user's array, which may move between calls. */
export type Parameter = "u32" | "i32" | "pointer" | "buffer";

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly result: "void" | "u32";
}

export type Symbols = NativeKernels & { selectIsa(): number };

function kernel(...parameters: Parameter[]): Signature {
  return { parameters, result: "void" };
}

/** Counts are `u32`, and there are at most eight arguments, to stay on Deno's fast path. */
export const SIGNATURES: Record<keyof Symbols, Signature> = {
  selectIsa: { parameters: [], result: "u32" },
  copyIn: kernel("u32", "pointer", "u32", "buffer", "u32", "u32"),
  copyOut: kernel("u32", "pointer", "u32", "buffer", "u32", "u32"),
  square: kernel("u32", "pointer", "u32", "u32"),
  summarise: kernel("u32", "u32", "pointer", "u32", "u32", "u32", "pointer", "u32"),
  summariseWide: kernel("u32", "pointer", "u32", "u32", "pointer"),
  climb: kernel("pointer", "u32", "u32", "u32"),
  descend: { parameters: ["u32", "pointer", "pointer", "pointer", "i32"], result: "u32" },
  deinterleave: kernel("u32", "pointer", "u32", "u32", "buffer", "u32", "u32", "u32"),
  interleave: kernel("u32", "pointer", "u32", "u32", "buffer", "u32", "u32", "u32"),
  stage: kernel("u32", "buffer", "u32", "u32", "u32", "pointer", "u32", "u32"),
  kWeight: kernel("pointer", "u32", "u32", "u32", "u32", "pointer", "u32"),
  truePeak: kernel("pointer", "u32", "u32", "u32", "u32", "u32"),
};

/** What the loader needs from a runtime. */
export interface Host {
  /** In Node's terms: `linux_x64`, `darwin_arm64`, `windows_x64`. */
  readonly platform: string;
  /** See `NativeLibrary`. Measured by the "extend" benchmarks of 4 to 512 samples. */
  readonly copyFrom: number;
  /** The library stays open for good: a kernel called after a close would crash. */
  open<T>(path: string, signatures: Record<keyof T, Signature>): T;
  addressOf(array: ArrayBufferView): Address;
  positionOf(array: ArrayBufferView): number;
  /** Writes `bytes` into a new private folder, calls `use` with the path, and removes what it can. */
  withTemporaryFile<T>(name: string, bytes: Uint8Array, use: (path: string) => T): T;
}
