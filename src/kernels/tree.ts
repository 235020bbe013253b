import { type Memory, nativeFor } from "./memory.ts";
import { mergeTotals, type Statistic } from "./statistics.ts";

/** Merging a node takes about as long as adding up this many samples. */
const NODE_WORK = 8;

/** In a binary tree of partials whose node 0 is at cell `base`: merges again all that is above nodes `low` to `high`. */
export function climb({ merge, width }: Statistic, cells: Memory, base: number, low: number, high: number): void {
  const native = nativeFor(cells, NODE_WORK * (high - low)), isTotal = merge === mergeTotals;
  if (isTotal && native !== undefined) return native.climb(cells.address, base, low, high);
  for (low >>= 1, high >>= 1; high > 0; low >>= 1, high >>= 1) {
    for (let node = high; node >= low && node > 0; node--) {
      const left = base + 2 * node * width;
      // A call site of its own is inlined ("extend 128 + mean" benchmark).
      if (isTotal) mergeTotals(cells.data, base + node * width, left, left + width);
      else merge(cells.data, base + node * width, left, left + width);
    }
  }
}
