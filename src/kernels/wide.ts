import type { WideSummary } from "./contract.ts";
import type { Memory } from "./memory.ts";

/** Adds a run of 64-bit integers to `summary`. The dtype must be able to hold `floor`. */
export function summariseWide(storage: Memory, slot: number, count: number, floor: bigint, summary: WideSummary): void {
  if (storage.native() !== undefined) return storage.library!.summariseWide(storage, slot, count, floor, summary);
  for (const sample of storage.data.subarray(slot, slot + count) as unknown as BigInt64Array) {
    if (sample < summary.min) summary.min = sample;
    if (sample > summary.max) summary.max = sample;
    if (sample < floor) continue;
    summary.count++;
    summary.sum += sample;
  }
}
