import { type Memory, nativeFor } from "./memory.ts";
import { mergeTotals, type Statistic } from "./statistics.ts";

/** Merging a node takes about as long as adding up this many samples. */
const NODE_WORK = 8;

/** In a binary tree of partials whose node 0 is at cell `base`: merges again all that is above nodes `low` to `high`. */
export function climb({ merge, width }: Statistic, cells: Memory, base: number, low: number, high: number): void {
  const isTotal = merge === mergeTotals;
  if (isTotal && low === high) return climbFromLeaf(cells.data, base, low);
  const native = nativeFor(cells, NODE_WORK * (high - low));
  if (isTotal && native !== undefined) return native.climb(cells.address, base, low, high);
  for (low >>= 1, high >>= 1; high > 0; low >>= 1, high >>= 1) {
    for (let node = high; node >= low && node > 0; node--) {
      const left = base + 2 * node * width;
      merge(cells.data, base + node * width, left, left + width);
    }
  }
}

/** The total stays in registers, so that no level waits for the store of the last ("extend 128 + mean" benchmark). */
function climbFromLeaf(cells: Float64Array, base: number, node: number): void {
  let count = cells[base + 2 * node], sum = cells[base + 2 * node + 1];
  while (node > 1) {
    const sibling = base + (node << 1 ^ 2) | 0, parent = base + (node & ~1) | 0;
    cells[parent] = count += cells[sibling];
    cells[parent + 1] = sum += cells[sibling + 1];
    node >>= 1;
  }
}
