import { type EntryPoints, nodeKernels } from "./generated/signatures.ts";
import type { Host } from "./host.ts";
import { currentProcess, platformOf, withTemporaryFile } from "./process.ts";

const MOST_ARGUMENTS = 8;

/** `undefined` on other runtimes. Ask for Deno's and Bun's hosts first, since both imitate Node. */
export function nodeHost(): Host | undefined {
  const process = currentProcess();
  if (process?.versions?.node === undefined || typeof process.dlopen !== "function") return undefined;
  return {
    platform: platformOf(process),
    callFrom: 96,
    copyFrom: Infinity,
    hasFfi: false,
    objection: () =>
      process.getBuiltinModule === undefined ? "this Node is too old; use Node 20.16, or 22.3 or later" : undefined,
    open<T>(path: string): T {
      const addon = { exports: {} as { bind(cells: Float64Array): EntryPoints } };
      process.dlopen(addon, path);
      // Memory under an explicit buffer never moves.
      const cells = new Float64Array(new ArrayBuffer(8 * MOST_ARGUMENTS));
      const kernels = nodeKernels(addon.exports.bind(cells), cells), [isa] = cells;
      return { ...kernels, selectIsa: () => isa } as T;
    },
    withTemporaryFile(name, bytes, use) {
      try {
        return withTemporaryFile(name, bytes, use);
      } catch (error) {
        const advice = "Node must be allowed to load addons, and to write and run a file in the temporary folder";
        throw new Error(`${advice} (${(error as Error).message})`);
      }
    },
  };
}
