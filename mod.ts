/**
 * Numerical ring buffers and moving statistics that cannot drift. The hot loops run natively on Node, Bun and Deno
 * (with `--allow-ffi`), and as plain TypedArray code everywhere else.
 *
 * ```ts
 * import { RunningMeanBuffer } from "numring";
 *
 * const window = new RunningMeanBuffer(3);
 * window.extend([1e17, 1, 2]);
 * window.append(3);
 * console.log(window.mean()); // 2
 * ```
 * @module
 */
import { registerLoader } from "./src/kernels/backend.ts";
import { findLibrary } from "./src/kernels/native/load.ts";

export * from "./src/pure.ts";

registerLoader(findLibrary);
