import { type EntryPoints, nodeKernels } from "./generated/signatures.ts";
import type { Host } from "./host.ts";
import { builtin, currentProcess, platformOf, type Process, withTemporaryFile } from "./process.ts";

const MOST_ARGUMENTS = 8;

/** Node says so before it looks at the arguments, so a call with none finds out, and loads nothing. */
function forbidsAddons(process: Process): boolean {
  try {
    Reflect.apply(process.dlopen, process, []);
    return false;
  } catch (error) {
    return (error as { code?: string }).code === "ERR_DLOPEN_DISABLED";
  }
}

function objectionOf(process: Process): string | undefined {
  if (process.getBuiltinModule === undefined) return "this Node is too old; use Node 20.16, or 22.3 or later";
  if (process.permission !== undefined && forbidsAddons(process)) {
    return "Node's permission model forbids addons; run with --allow-addons";
  }
  return undefined;
}

/** `undefined` on other runtimes. Ask for Deno's and Bun's hosts first, since both imitate Node. */
export function nodeHost(): Host | undefined {
  const process = currentProcess();
  if (process?.versions?.node === undefined || typeof process.dlopen !== "function") return undefined;
  const objection = objectionOf(process);
  return {
    platform: platformOf(process),
    callFrom: 96,
    copyFrom: Infinity,
    hasFfi: false,
    objection: () => objection,
    open<T>(path: string): T {
      const addon = { exports: {} as { bind(cells: Float64Array): EntryPoints & { selectIsa(): void } } };
      // As in Node's own loader. Windows opens a path of over 260 characters only in this form.
      process.dlopen(addon, builtin<{ toNamespacedPath(path: string): string }>("node:path").toNamespacedPath(path));
      // Memory under an explicit buffer never moves.
      const cells = new Float64Array(new ArrayBuffer(8 * MOST_ARGUMENTS));
      const entryPoints = addon.exports.bind(cells);
      function selectIsa(widest: number): number {
        cells[0] = widest;
        entryPoints.selectIsa();
        return cells[0];
      }
      return { ...nodeKernels(entryPoints, cells), selectIsa } as T;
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
