import type { Address } from "../contract.ts";
import type { Host, Signature } from "./symbols.ts";

interface DenoApi {
  build: { os: string; arch: string };
  permissions?: { querySync?(descriptor: { name: string }): { state: string; partial?: boolean } };
  dlopen?(path: string, signatures: Record<string, Signature>): { symbols: unknown };
  UnsafePointer: { of(array: ArrayBufferView): Address; value(address: Address): bigint };
  makeTempDirSync(options: { prefix: string }): string;
  writeFileSync(path: string, bytes: Uint8Array): void;
  removeSync(path: string, options: { recursive: boolean }): void;
}

/** Deno unloads a library when its handle is collected. */
const handles: unknown[] = [];

/** `undefined` on other runtimes. Throws the reason if this Deno may not load a library. */
export function denoHost(): Host | undefined {
  const deno = (globalThis as { Deno?: DenoApi }).Deno;
  if (deno === undefined) return undefined;
  if (typeof deno.dlopen !== "function") throw new Error("this Deno host has no FFI; use the Deno CLI or Bun");

  // Asking first is what avoids a prompt.
  const demand = (name: string, advice: string): void => {
    const status = deno.permissions?.querySync?.({ name });
    if (status?.state !== "granted" || status.partial) throw new Error(advice);
  };
  demand("ffi", "Deno has no FFI permission; run with --allow-ffi");

  return {
    platform: `${deno.build.os}_${deno.build.arch === "x86_64" ? "x64" : deno.build.arch.replace("aarch", "arm")}`,
    copyFrom: 0,
    open<T>(path: string, signatures: Record<string, Signature>): T {
      const handle = deno.dlopen!(path, signatures);
      handles.push(handle);
      return handle.symbols as T;
    },
    addressOf: (array) => deno.UnsafePointer.of(array),
    positionOf: (array) => Number(deno.UnsafePointer.value(deno.UnsafePointer.of(array))),
    withTemporaryFile(name, bytes, use) {
      demand("write", "the library has to go through a temporary file; run with --allow-ffi --allow-write");
      const folder = deno.makeTempDirSync({ prefix: "numring-" });
      try {
        deno.writeFileSync(`${folder}/${name}`, bytes);
        return use(`${folder}/${name}`);
      } finally {
        try {
          deno.removeSync(folder, { recursive: true });
        } catch { /* Windows does not remove a loaded library. */ }
      }
    },
  };
}
