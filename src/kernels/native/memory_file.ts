import type { Host } from "./host.ts";

interface Libc {
  memfd_create(name: Uint8Array, flags: number): number;
  write(descriptor: number, bytes: Uint8Array, count: number): number;
  close(descriptor: number): number;
}

const CLOSE_ON_EXEC = 1;
const FAILED = 2 ** 32 - 1;

/** Opens a library on Linux without touching the disk. `undefined` if the system does not allow it. */
export function openFromMemory<T>(
  host: Host,
  bytes: Uint8Array,
  hash: number,
  open: (path: string) => T,
): T | undefined {
  try {
    // musl's loader answers to this name too.
    const libc = host.open<Libc>("libc.so.6", {
      memfd_create: { parameters: ["buffer", "u32"], result: "u32" },
      write: { parameters: ["u32", "buffer", "u32"], result: "u32" },
      close: { parameters: ["u32"], result: "u32" },
    });
    const descriptor = libc.memfd_create(new TextEncoder().encode("numring\0"), CLOSE_ON_EXEC);
    if (descriptor === FAILED) return undefined;
    try {
      // A half-written library would kill the process.
      return libc.write(descriptor, bytes, bytes.length) === bytes.length ? open(pathOf(descriptor, hash)) : undefined;
    } finally {
      libc.close(descriptor);
    }
  } catch {
    return undefined;
  }
}

/**
 * `dlopen` caches by path, and descriptors are reused. Spelling the library's hash in "./" and "/" steps keeps
 * another library, or another version of this one, from being mistaken for it.
 */
function pathOf(descriptor: number, hash: number): string {
  const steps = Array.from(hash.toString(2), (bit) => bit === "1" ? "./" : "/");
  return `/proc/self/fd/${steps.join("")}${descriptor}`;
}
