import { gzipSync } from "node:zlib";

/** The bytes with a correct checksum, which gzip works out independently. */
export function resealed(bytes) {
  bytes.set(gzipSync(bytes.subarray(0, -4)).subarray(-8, -4), bytes.length - 4);
  return bytes;
}
