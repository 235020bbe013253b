import type { ElementType, Samples } from "../common/dtypes.ts";
import type { NativeKernels } from "./native/generated/signatures.ts";

export type { NativeKernels };

/** Which kernels a buffer runs on. */
export type Backend = "native" | "pure";

/** An instruction set that the native kernels are compiled for. */
export type Isa = "sse2" | "avx2" | "avx512" | "neon";

/** @internal */
export interface NativeLibrary {
  readonly isa: Isa;
  readonly kernels: NativeKernels;
  /** The fewest samples for which a native call is worth what it costs. */
  readonly callFrom: number;
  /** The fewest samples of a whole block that a native copy moves as fast as `TypedArray.set`. */
  readonly copyFrom: number;
  /** An array that never moves, so that kernels can have it by address. */
  createArray(type: ElementType, length: number): Samples;
  /** An array for results, with anything in it. The caller must write every element before a user sees it. */
  createResults(length: number): Float64Array;
}
