import type { NativeLibrary } from "../contract.ts";
import { bunHost } from "./bun.ts";
import { denoHost } from "./deno.ts";
import { LIBRARIES } from "./embedded/libraries.ts";
import { libraryOf } from "./library.ts";
import { openFromMemory } from "./memory_file.ts";
import { type Host, SIGNATURES, type Symbols } from "./symbols.ts";

/** Loads the embedded library, or gives the reason why it cannot. Never throws, prompts or prints. */
export function loadLibrary(): NativeLibrary | string {
  try {
    const host = bunHost() ?? denoHost();
    return host === undefined ? "this runtime has no FFI; use Deno with --allow-ffi, or Bun" : loadOn(host);
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

function loadOn(host: Host): NativeLibrary {
  const embedded = LIBRARIES[host.platform];
  if (embedded === undefined) throw new Error(`no library is built for ${host.platform}; use x86-64 or arm64`);
  const bytes = decodeBase64(embedded.base64);
  const open = (path: string): Symbols => host.open<Symbols>(path, SIGNATURES);
  // Windows looks for the ".dll"; the others ignore it.
  const symbols = (host.platform.startsWith("linux") ? openFromMemory(host, bytes, embedded.hash, open) : undefined) ??
    host.withTemporaryFile("numring.dll", bytes, open);
  return libraryOf(host, symbols);
}

function decodeBase64(text: string): Uint8Array {
  const { fromBase64 } = Uint8Array as { fromBase64?: (text: string) => Uint8Array };
  return fromBase64?.(text) ?? Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}
