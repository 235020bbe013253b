/**
 * The stages of a loudness meter. None has a crossover: a sample gets the same arithmetic however the audio is cut.
 * @module
 */
import { type ElementType, isFloat, type Samples } from "../common/dtypes.ts";
import { FIRST_ROW, TAPS } from "./contract.ts";
import type { Memory } from "./memory.ts";
import { interpolatePhase, kWeightRow } from "./pure/filters.ts";
import { STAGING } from "./pure/generated/staging.ts";

/** Stages every `stride`th sample of a block in a row, with full scale at 1, and keeps the row's sample peak. */
export function stage(
  type: ElementType,
  block: Samples,
  from: number,
  stride: number,
  count: number,
  work: Memory,
  row: number,
  at: number,
): void {
  const native = work.native();
  if (native !== undefined) native.stage(type.code, block, from, stride, count, work.address, row, at);
  else STAGING[type.code].stage(block, from, stride, count, work.data, row, at, isFloat(type) ? 1 : 8 * type.bytes);
}

/** Writes the weighted energy of `count` staged frames. An odd number of channels needs one more, silent row. */
export function kWeight(
  work: Memory,
  rowSize: number,
  channels: number,
  at: number,
  count: number,
  energies: Memory,
  to: number,
): void {
  const native = work.native();
  if (native !== undefined) {
    return native.kWeight(work.address, rowSize, (channels + 1) >> 1, at, count, energies.address, to);
  }
  energies.data.fill(0, to, to + count);
  for (let channel = 0; channel < channels; channel++) {
    kWeightRow(work.data, FIRST_ROW + channel * rowSize, at, count, energies.data, to);
  }
}

/** Raises the cell `peak` to the largest magnitude that the filter gives over a row's first `count` samples. */
export function truePeak(work: Memory, row: number, count: number, filter: number, phases: number, peak: number): void {
  const native = work.native();
  if (native !== undefined) return native.truePeak(work.address, row, count, filter, phases, peak);
  for (let phase = 0; phase < phases; phase++) interpolatePhase(work.data, row, count, filter + phase * TAPS, peak);
}
