import {
  ABOVE_KERNEL,
  EXTREMES_KERNEL,
  GATE_KERNEL,
  MOMENTS_KERNEL,
  SKIPPING_NAN,
  SQUARES_KERNEL,
  SUM_KERNEL,
} from "./contract.ts";
import { type Memory, nativeFor } from "./memory.ts";
import { FLOAT_LOOPS } from "./pure/generated/float_loops.ts";
import { FOLDS } from "./pure/generated/folds.ts";
import type { Statistic } from "./statistics.ts";

/**
 * Writes one partial for each `block` samples, from `cells[at]` on. Not for 64-bit integers.
 */
export function summarise(
  statistic: Statistic,
  storage: Memory,
  slot: number,
  count: number,
  block: number,
  cells: Memory,
  at: number,
): void {
  const native = nativeFor(storage, count);
  if (native !== undefined) {
    return native.summarise(
      statistic.kernel,
      storage.type.code,
      storage.address,
      slot,
      count,
      block,
      cells.address,
      at,
    );
  }
  for (const end = slot + count; slot < end; slot += block, at += statistic.width) {
    if (statistic.fold !== undefined) statistic.fold(storage.data, slot, Math.min(slot + block, end), cells.data, at);
    else fold(statistic.kernel, storage, slot, Math.min(slot + block, end), cells.data, at);
  }
}

function fold(kernel: number, { type, data }: Memory, from: number, to: number, cells: Float64Array, at: number): void {
  const folds = FOLDS[type.code];
  switch (kernel) {
    case SUM_KERNEL:
      return folds.sum(data, from, to, cells, at);
    case SQUARES_KERNEL:
      folds.squares(data, from, to, cells, at);
      return folds.commonSquare(data, from, to, cells, at);
    case SQUARES_KERNEL + SKIPPING_NAN:
      FLOAT_LOOPS[type.code].squaresOfNumbers(data, from, to, cells, at);
      return folds.commonSquare(data, from, to, cells, at);
    case ABOVE_KERNEL:
      return folds.above(data, from, to, cells, at);
    case EXTREMES_KERNEL:
      return folds.extremes(data, from, to, cells, at);
    case GATE_KERNEL:
      return FLOAT_LOOPS[type.code].gate(data, from, to, cells, at);
    case MOMENTS_KERNEL:
    case MOMENTS_KERNEL + SKIPPING_NAN:
      return folds.moments(data, from, to, cells, at, kernel !== MOMENTS_KERNEL);
  }
}
