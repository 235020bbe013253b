import process from "node:process";

/** The bytes that a program holds, once all garbage is collected. V8 must expose its `gc`. */
export function bytesInUse() {
  // The first collection only marks the memory of typed arrays as free.
  for (let round = 0; round < 2; round++) globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}
