/**
 * Numerical ring buffers and moving statistics that cannot drift. The hot loops run natively on Deno (with
 * `--allow-ffi`) and Bun, and as plain TypedArray code everywhere else.
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { RunningMeanBuffer } from "@numring/numring";
 *
 * const window = new RunningMeanBuffer(3);
 * window.extend([1e17, 1, 2]);
 * window.append(3);
 * assertEquals(window.mean(), 2);
 * ```
 * @module
 */
import { registerLoader } from "./src/kernels/backend.ts";
import { findLibrary } from "./src/kernels/native/load.ts";

export * from "./src/pure.ts";

registerLoader(findLibrary);
