// The way down a sorted tree. Like float_loops.ts, this file is copied into generated/ for float32, and so spells out
// the cell offsets of ../contract.ts. A unary plus makes 1 of true, and 0 of false, without a branch.
import type { Samples } from "../../common/dtypes.ts";

export const float64Descent = {
  /** The twin of native/sorted.zig. `Descent` in ../sorted.ts says what it does. */
  descend(values: Samples, links: Samples, maxima: Float64Array, change: number): number {
    const ROOT = 0;
    const HEIGHT = 1;
    const PATH = 2;
    const FIRST_BRANCH = 16;
    const BRANCH = 64;
    const LEAF = 48;
    const sample = maxima[0];
    let node = links[ROOT];
    let size = 0;
    for (let level = 0; level < links[HEIGHT]; level++) {
      const countsAt = FIRST_BRANCH + (2 * BRANCH + 1) * node;
      const childrenAt = countsAt + BRANCH;
      const maximaAt = BRANCH * node;
      let entry = 0;
      // A binary search among the entries in use, with no branch to mispredict.
      let span = links[childrenAt + BRANCH];
      while (span > 1) {
        const half = span >> 1;
        entry += half & (0 - +(maxima[maximaAt + entry + half] < sample));
        span -= half;
      }
      size = links[countsAt + entry];
      links[countsAt + entry] = size + change;
      links[PATH + level] = maximaAt + entry;
      node = links[childrenAt + entry];
    }
    const first = LEAF * node;
    const last = change < 0 ? first + size - 1 : first + size;
    let at = last;
    if (change > 0) {
      for (; at > first && values[at - 1] > sample; at--) values[at] = values[at - 1];
      values[at] = sample;
    } else if (change < 0) {
      for (let carried = values[at]; carried > sample;) {
        const before = values[--at];
        values[at] = carried;
        carried = before;
      }
    }
    return 2 * (size + change) + (at === last ? 1 : 0);
  },
};
