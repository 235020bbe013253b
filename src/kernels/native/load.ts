import type { Isa, NativeLibrary } from "../native_library.ts";
import { bunHost } from "./bun.ts";
import { denoHost } from "./deno.ts";
import { LIBRARIES } from "./embedded/libraries.ts";
import { SIGNATURES } from "./generated/signatures.ts";
import type { Host, Symbols } from "./host.ts";
import { checkKnownAnswers } from "./known_answers.ts";
import { ISAS, libraryOf } from "./library.ts";
import { openFromMemory } from "./memory_file.ts";
import { nodeHost } from "./node.ts";
import type { ShippedLibrary } from "./shipped.ts";

let host: Host | undefined;
let outcome: NativeLibrary | string | undefined;
let widestIsa: Isa = "avx512";

/** Lets a test or a benchmark run the kernels of a narrower instruction set than its CPU has. It is not public. */
export function capInstructionSet(widest: Isa): void {
  if (!ISAS.includes(widest)) throw new Error(`The instruction set must be one of ${ISAS.join(", ")}, not ${widest}`);
  if (outcome !== undefined) throw new Error("The instruction set must be capped before the library is loaded");
  widestIsa = widest;
}

/** The library for a new buffer, or the reason why there is none. It loads once per thread. */
export function findLibrary(): NativeLibrary | string {
  return currentHost()?.objection() ?? (outcome ??= loadLibrary());
}

function currentHost(): Host | undefined {
  return host ??= bunHost() ?? denoHost() ?? nodeHost();
}

/** Loads the library, or gives the reason why it cannot. Never throws, prompts or prints. */
export function loadLibrary(): NativeLibrary | string {
  try {
    const host = currentHost();
    return host === undefined ? "this runtime cannot load a library; use Node, Bun or Deno" : loadOn(host);
  } catch (error) {
    return error instanceof Error ? error.message : String(error);
  }
}

function loadOn(host: Host): NativeLibrary {
  const shipped = LIBRARIES[host.platform];
  if (shipped === undefined) throw new Error(`no library is built for ${host.platform}; use x86-64 or arm64`);
  const library = libraryOf(host, openFile(host, shipped) ?? openEmbedded(host, shipped), widestIsa);
  checkKnownAnswers(library);
  return library;
}

function open(host: Host, path: string): Symbols {
  return host.open<Symbols>(path, { ...SIGNATURES, selectIsa: { parameters: ["u32"], result: "u32" } });
}

function openFile(host: Host, shipped: ShippedLibrary): Symbols | undefined {
  const { path } = shipped;
  try {
    return path === undefined ? undefined : open(host, path);
  } catch {
    // Its disk may be mounted noexec.
    return undefined;
  }
}

function openEmbedded(host: Host, { base64, hash }: ShippedLibrary): Symbols {
  const bytes = decodeBase64(base64);
  const openCopy = (path: string): Symbols => open(host, path);
  const hasMemoryFiles = host.hasFfi && host.platform.startsWith("linux");
  // Windows looks for the ".dll"; the others ignore it.
  return (hasMemoryFiles ? openFromMemory(host, bytes, hash, openCopy) : undefined) ??
    host.withTemporaryFile("numring.dll", bytes, openCopy);
}

function decodeBase64(text: string): Uint8Array {
  const { fromBase64 } = Uint8Array as { fromBase64?: (text: string) => Uint8Array };
  const { Buffer } = globalThis as { Buffer?: { from(text: string, encoding: "base64"): Uint8Array } };
  return fromBase64?.(text) ?? Buffer?.from(text, "base64") ??
    Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}
