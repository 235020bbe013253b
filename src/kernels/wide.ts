/**
 * The kernels for 64-bit integers.
 * @module
 */
import { type Memory, nativeFor, scratchOf } from "./memory.ts";

/**
 * Exact figures for 64-bit integers. `count` and `sum` cover the samples at or above a floor.
 * @internal
 */
export interface WideSummary {
  count: number;
  sum: bigint;
  min: bigint;
  max: bigint;
}

const bigintsOf = (memory: Memory): BigInt64Array => memory.data as unknown as BigInt64Array;

/** Adds a run to `summary`. The dtype must be able to hold `floor`. */
export function summariseWide(storage: Memory, slot: number, count: number, floor: bigint, summary: WideSummary): void {
  const native = nativeFor(storage, count);
  if (native === undefined) {
    const samples = bigintsOf(storage);
    for (const end = slot + count; slot < end; slot++) {
      const sample = samples[slot];
      if (sample < summary.min) summary.min = sample;
      if (sample > summary.max) summary.max = sample;
      if (sample < floor) continue;
      summary.count++;
      summary.sum += sample;
    }
    return;
  }
  const cells = scratchOf(storage, storage.type);
  bigintsOf(cells)[0] = floor;
  native.summariseWide(storage.type.code, storage.address, slot, count, cells.address);
  const [, passed, lowHalves, highHalves, min, max] = bigintsOf(cells);
  summary.count += Number(passed);
  summary.sum += (highHalves << 32n) + lowHalves;
  if (min < summary.min) summary.min = min;
  if (max > summary.max) summary.max = max;
}

/** Writes each sample less `shift` to the start of `floats`. The dtype must be able to hold `shift`. */
export function wideToFloats(storage: Memory, slot: number, count: number, shift: bigint, floats: Memory): void {
  const native = storage.native();
  const { type, data } = storage;
  const cells = scratchOf(storage, type);
  bigintsOf(cells)[0] = shift;
  if (native !== undefined) {
    return native.wideToFloats(type.code, storage.address, slot, count, cells.address, floats.address);
  }
  // Each half's difference is exact as a float, so their sum is rounded once, and no bigint is made.
  const halves = new DataView(data.buffer, data.byteOffset + 8 * slot, 8 * count);
  const isSigned = type.min < 0;
  const shiftHigh = Number(shift >> 32n);
  const shiftLow = Number(shift & 0xffffffffn);
  const out = floats.data;
  for (let index = 0; index < count; index++) {
    const high = isSigned ? halves.getInt32(8 * index + 4, true) : halves.getUint32(8 * index + 4, true);
    out[index] = (high - shiftHigh) * 2 ** 32 + (halves.getUint32(8 * index, true) - shiftLow);
  }
}
