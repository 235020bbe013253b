/**
 * One-off reductions over a channel of a ring.
 * @module
 */
import { ownerNamed } from "../common/checks/arguments.ts";
import { FLOAT64_TYPE, isWide } from "../common/dtypes.ts";
import type { ExactSum } from "../kernels/arithmetic/exact_sum.ts";
import { PARAMETER } from "../kernels/contract.ts";
import { dot } from "../kernels/dot.ts";
import { allocate, type Memory, scratchOf } from "../kernels/memory.ts";
import { find } from "../kernels/search.ts";
import { MOMENTS_WIDTH, type Statistic } from "../kernels/statistics.ts";
import { sumRun } from "../kernels/sum_run.ts";
import { summarise } from "../kernels/summarise.ts";
import { summariseWide, type WideSummary, wideToFloats } from "../kernels/wide.ts";
import type { Ring } from "./ring.ts";

/** Where `reduce` leaves its partial. */
export const RESULT = PARAMETER + 1;

const BLOCKS_PER_CALL = 64;
const MAX_DEPTH = 32;
/** 64-bit integers become floats this many at a time. */
const WIDE_PIECE = 8192;

/** For the pure backend, and for the native one. */
const scratches: Memory[] = [];
const widePieces: Memory[] = [];
const SHARED = /* @__PURE__ */ ownerNamed("BufferView");

function scratchFor({ memory: { library } }: Ring): Memory {
  const length = RESULT + (BLOCKS_PER_CALL + MAX_DEPTH) * MOMENTS_WIDTH;
  return scratches[library ? 1 : 0] ??= allocate(SHARED, FLOAT64_TYPE, length, library);
}

/** The cells that `reduce` will use, for setting a threshold first. */
export function cellsFor(ring: Ring): Float64Array {
  return scratchFor(ring).data;
}

/**
 * Summarises `count` samples from `index` on. The partial is at `RESULT` until the next call. 64-bit integers have
 * `shift` taken off while they are still exact.
 */
export function reduce(
  statistic: Statistic,
  ring: Ring,
  index: number,
  count: number,
  channel = 0,
  shift = 0n,
): Float64Array {
  const scratch = scratchFor(ring);
  if (count === 0) return scratch.data.fill(0, RESULT, RESULT + statistic.width);
  // Order does not matter to a statistic, and the whole storage is one aligned run.
  const slot = count === ring.size ? 0 : ring.slot(index);
  const plane = channel * ring.size;
  const run = ring.run(slot, count);
  reduceRun(statistic, ring.memory, plane + slot, run, scratch, RESULT, shift);
  if (run < count) {
    reduceRun(statistic, ring.memory, plane, count - run, scratch, RESULT + statistic.width, shift);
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
  shift: bigint,
): void {
  const { block, width, merge } = statistic;
  const hasBigints = isWide(storage.type);
  let partials = Math.ceil(count / block);
  if (hasBigints ? count <= WIDE_PIECE : partials <= BLOCKS_PER_CALL) {
    const floats = hasBigints ? asFloats(storage, slot, count, shift) : storage;
    summarise(statistic, floats, hasBigints ? 0 : slot, count, block, cells, at);
  } else {
    const half = (partials >> 1) * block;
    reduceRun(statistic, storage, slot, half, cells, at, shift);
    reduceRun(statistic, storage, slot + half, count - half, cells, at + width, shift);
    partials = 2;
  }
  for (let next = 1; next < partials; next++) merge(cells.data, at, at, at + next * width);
}

/** At most `WIDE_PIECE` 64-bit integers, as floats that last until the next call. */
function asFloats(storage: Memory, slot: number, count: number, shift: bigint): Memory {
  const floats = widePieces[storage.library ? 1 : 0] ??= allocate(
    SHARED,
    FLOAT64_TYPE,
    WIDE_PIECE,
    storage.library,
  );
  wideToFloats(storage, slot, count, shift, floats);
  return floats;
}

/** With a `sign` of 1 it adds `count` samples from `index` on to an exact sum, and with -1 removes them. */
export function sumSamples(total: ExactSum, sign: 1 | -1, ring: Ring, index: number, count: number, channel = 0): void {
  const slot = count === ring.size ? 0 : ring.slot(index);
  const plane = channel * ring.size;
  const run = ring.run(slot, count);
  sumRun(total, sign, ring.memory, plane + slot, run);
  if (run < count) sumRun(total, sign, ring.memory, plane, count - run);
}

/** The index of the oldest sample that is `wanted`, or the length if none is. */
export function indexOfSample(ring: Ring, channel: number, wanted: number): number {
  const slot = ring.slot(0);
  const plane = channel * ring.size;
  const run = ring.run(slot, ring.length);
  const index = find(ring.memory, plane + slot, run, wanted);
  return index < run ? index : run + find(ring.memory, plane, ring.length - run, wanted);
}

/** The index of the newest sample that is `wanted`, or -1 if none is. */
export function lastIndexOfSample(ring: Ring, channel: number, wanted: number): number {
  const plane = channel * ring.size;
  let index = ring.length - 1;
  while (index >= 0 && !Object.is(ring.elementAt(plane + ring.slot(index)), wanted)) index--;
  return index;
}

/** The sum of each sample times its weight. There must be one weight per sample. */
export function weightedSum(ring: Ring, channel: number, weights: Float64Array): number {
  const { memory, length } = ring;
  const cells = scratchOf(memory, FLOAT64_TYPE);
  const hasBigints = isWide(ring.type);
  cells.data[0] = 0;
  cells.data[1] = 0;
  let index = 0;
  while (index < length) {
    const slot = ring.slot(index);
    const from = channel * ring.size + slot;
    const count = ring.run(slot, Math.min(length - index, hasBigints ? WIDE_PIECE : length));
    if (hasBigints) dot(asFloats(memory, from, count, 0n), 0, count, weights, index, false, cells);
    else dot(memory, from, count, weights, index, ring.skipsNaN, cells);
    index += count;
  }
  return Number.isFinite(cells.data[0]) ? cells.data[0] + cells.data[1] : cells.data[0];
}

/** Exact figures for a channel of 64-bit integers; the count and sum are of the samples above `threshold`. */
export function reduceWide(ring: Ring, channel: number, threshold: number | bigint = -Infinity): WideSummary {
  const { min, max } = ring.type as { min: bigint; max: bigint };
  const summary = { count: 0, sum: 0n, min: max, max: min };
  if (!(threshold < max)) return summary;
  const floor = threshold < min ? min : BigInt(typeof threshold === "number" ? Math.floor(threshold) : threshold) + 1n;
  const slot = ring.slot(0);
  const plane = channel * ring.size;
  const run = ring.run(slot, ring.length);
  summariseWide(ring.memory, plane + slot, run, floor, summary);
  summariseWide(ring.memory, plane, ring.length - run, floor, summary);
  return summary;
}
