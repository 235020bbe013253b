import type { Host, Parameter, Signature } from "./symbols.ts";

/** The part of `bun:ffi` in use. tests/system/fixtures/bun_types.ts checks it against `bun-types`. */
export interface BunFfi {
  dlopen(
    path: string,
    symbols: Record<string, { args: readonly Parameter[]; returns: Signature["result"] }>,
  ): { symbols: unknown };
  ptr(array: Uint8Array): number;
}

interface BuiltinModules {
  "bun:ffi": BunFfi;
  "node:os": { tmpdir(): string };
  "node:fs": {
    mkdtempSync(prefix: string): string;
    writeFileSync(path: string, bytes: Uint8Array): void;
    rmSync(path: string, options: { recursive: boolean }): void;
  };
}

interface BunGlobals {
  Bun?: unknown;
  process: {
    platform: string;
    arch: string;
    getBuiltinModule<Name extends keyof BuiltinModules>(name: Name): BuiltinModules[Name];
  };
}

const handles: unknown[] = [];

/** `undefined` on other runtimes. */
export function bunHost(): Host | undefined {
  const globals = globalThis as unknown as BunGlobals;
  if (globals.Bun === undefined) return undefined;
  const { process } = globals;
  // A literal import of "bun:ffi" would break every bundler.
  const ffi = process.getBuiltinModule("bun:ffi");
  const positionOf = (array: ArrayBufferView): number => ffi.ptr(array as Uint8Array);

  return {
    platform: `${process.platform.replace("win32", "windows")}_${process.arch}`,
    copyFrom: 256,
    open<T>(path: string, signatures: Record<string, Signature>): T {
      const symbols = Object.entries(signatures).map((
        [name, { parameters, result }],
      ) => [name, { args: parameters, returns: result }]);
      const handle = ffi.dlopen(path, Object.fromEntries(symbols));
      handles.push(handle);
      return handle.symbols as T;
    },
    addressOf: positionOf,
    positionOf,
    withTemporaryFile(name, bytes, use) {
      const fs = process.getBuiltinModule("node:fs");
      const folder = fs.mkdtempSync(`${process.getBuiltinModule("node:os").tmpdir()}/numring-`);
      try {
        fs.writeFileSync(`${folder}/${name}`, bytes);
        return use(`${folder}/${name}`);
      } finally {
        try {
          fs.rmSync(folder, { recursive: true });
        } catch { /* Windows does not remove a loaded library. */ }
      }
    },
  };
}
