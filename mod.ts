/**
 * Numerical ring buffers and moving statistics, with exact sums and means. The hot loops run natively on Node, Bun and
 * Deno (with `--allow-ffi`), and as plain TypedArray code everywhere else.
 *
 * ```ts
 * import { RunningMeanBuffer } from "numring";
 *
 * const window = new RunningMeanBuffer(3);
 * window.extend([1e17, 1, 2]);
 * window.append(3);
 * console.log(window.mean()); // 2
 * ```
 *
 * These rules hold for every call, so the members do not repeat them:
 *
 * - A `capacity` is an integer from 1 to 2^31 − 1. Any other is a `CapacityError`.
 * - A `block` is a typed array, an array or any iterable of samples. Samples are in order from the oldest.
 * - An argument of the wrong kind, such as a string for a sample, is a `DataTypeError`.
 * - A sample that the buffer's element type, its `dtype`, cannot hold is a `ValueRangeError`. So is a bad count.
 * - An unknown option, or a bad value for one, is a `ConfigurationError`.
 * - A call that throws changes nothing, unless the error is from the `onClose` of a `Resampler`.
 *
 * A `rolling` or `ewm` function takes `values`, or `xs` and `ys` of equal lengths, and gives one result for each
 * sample, so empty input gives an empty result. Its `window` is a number of samples or an age, and a result is NaN
 * until a count window is full. Unequal lengths, and times that fall, are a `ValueRangeError`.
 * @module
 */
import { registerLoader } from "./src/kernels/backend.ts";
import { findLibrary } from "./src/kernels/native/load.ts";

export * from "./src/pure.ts";

registerLoader(findLibrary);
