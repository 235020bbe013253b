/**
 * One-off reductions over a channel of a ring.
 * @module
 */
import { ownerNamed } from "../common/checks.ts";
import { ELEMENT_TYPES, FLOAT64 } from "../common/dtypes.ts";
import { PARAMETER } from "../kernels/contract.ts";
import { allocate, allocateCells, type Memory } from "../kernels/memory.ts";
import { MOMENTS_WIDTH, type Statistic } from "../kernels/statistics.ts";
import { summarise } from "../kernels/summarise.ts";
import { summariseWide, type WideSummary } from "../kernels/wide.ts";
import { Ring } from "./ring.ts";

/** Where `reduce` leaves its partial. */
export const RESULT = PARAMETER + 1;

const BLOCKS_PER_CALL = 64;
const MAX_DEPTH = 32;

/** For the pure backend, and for the native one. */
const scratches: Memory[] = [];

function scratchFor({ memory: { library } }: Ring): Memory {
  const length = RESULT + (BLOCKS_PER_CALL + MAX_DEPTH) * MOMENTS_WIDTH;
  return scratches[library ? 1 : 0] ??= allocate(ownerNamed("BufferView"), ELEMENT_TYPES[FLOAT64], length, library);
}

/** The cells that `reduce` will use, for setting a threshold first. */
export function cellsFor(ring: Ring): Float64Array {
  return scratchFor(ring).data;
}

/** Summarises `count` samples from `index` on. The partial is at `RESULT` until the next call. */
export function reduce(statistic: Statistic, ring: Ring, index: number, count: number, channel = 0): Float64Array {
  const scratch = scratchFor(ring);
  if (count === 0) return scratch.data.fill(0, RESULT, RESULT + statistic.width);
  // Order does not matter to a statistic, and the whole storage is one aligned run.
  const slot = count === ring.size ? 0 : ring.slot(index);
  const plane = channel * ring.size, run = ring.run(slot, count);
  reduceRun(statistic, ring.memory, plane + slot, run, scratch, RESULT);
  if (run < count) {
    reduceRun(statistic, ring.memory, plane, count - run, scratch, RESULT + statistic.width);
    statistic.merge(scratch.data, RESULT, RESULT, RESULT + statistic.width);
  }
  return scratch.data;
}

/** Halves a long run, so that rounding error grows only with the logarithm of its length. */
function reduceRun(
  statistic: Statistic,
  storage: Memory,
  slot: number,
  count: number,
  cells: Memory,
  at: number,
): void {
  const { block, width, merge } = statistic;
  let partials = Math.ceil(count / block);
  if (partials <= BLOCKS_PER_CALL) summarise(statistic, storage, slot, count, block, cells, at);
  else {
    const half = (partials >> 1) * block;
    reduceRun(statistic, storage, slot, half, cells, at);
    reduceRun(statistic, storage, slot + half, count - half, cells, at + width);
    partials = 2;
  }
  for (let next = 1; next < partials; next++) merge(cells.data, at, at, at + next * width);
}

/** `reduce` over a channel of 64-bit integers, as floats. `shift` is taken off while they are still exact. */
export function reduceAsFloats(statistic: Statistic, ring: Ring, channel: number, shift: bigint): Float64Array {
  const floats = new Ring(allocateCells(ring.memory, ring.length + 1), ring.length);
  for (const sample of ring.copy(0, ring.length, channel) as unknown as BigInt64Array) {
    floats.append(Number(sample - shift));
  }
  return reduce(statistic, floats, 0, ring.length);
}

/** Exact figures for a channel of 64-bit integers; the count and sum are of the samples above `threshold`. */
export function reduceWide(ring: Ring, channel: number, threshold: number | bigint = -Infinity): WideSummary {
  const { min, max } = ring.type as { min: bigint; max: bigint };
  const summary = { count: 0, sum: 0n, min: max, max: min };
  if (!(threshold < max)) return summary;
  const floor = threshold < min ? min : BigInt(typeof threshold === "number" ? Math.floor(threshold) : threshold) + 1n;
  const slot = ring.slot(0), plane = channel * ring.size, run = ring.run(slot, ring.length);
  summariseWide(ring.memory, plane + slot, run, floor, summary);
  summariseWide(ring.memory, plane, ring.length - run, floor, summary);
  return summary;
}
