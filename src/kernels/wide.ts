import { allocate, type Memory } from "./memory.ts";

/** Exact figures for 64-bit integers. `count` and `sum` cover the samples at or above a floor. */
export interface WideSummary {
  count: number;
  sum: bigint;
  min: bigint;
  max: bigint;
}

const scratch: Memory[] = [];

/** Adds a run to `summary`. The dtype must be able to hold `floor`. */
export function summariseWide(storage: Memory, slot: number, count: number, floor: bigint, summary: WideSummary): void {
  const { owner, type, library } = storage;
  const native = storage.native();
  if (native === undefined) {
    const data = storage.data as unknown as BigInt64Array;
    for (let index = slot; index < slot + count; index++) {
      const sample = data[index];
      if (sample < summary.min) summary.min = sample;
      if (sample > summary.max) summary.max = sample;
      if (sample < floor) continue;
      summary.count++;
      summary.sum += sample;
    }
    return;
  }
  const memory = scratch[type.code] ??= allocate({ ...owner, buffer: undefined }, type, 6, library);
  const cells = memory.data as unknown as BigInt64Array;
  cells[0] = floor;
  native.summariseWide(type.code, storage.address, slot, count, memory.address);
  const [, passed, lowHalves, highHalves, min, max] = cells;
  summary.count += Number(passed);
  summary.sum += (highHalves << 32n) + lowHalves;
  if (min < summary.min) summary.min = min;
  if (max > summary.max) summary.max = max;
}
