// The loops that move and find samples. A loop that has seen several kinds of array runs several times slower
// (bench/polymorphism_bench.ts), so `deno task build` copies these into generated/ for the other dtypes.
import type { Samples } from "../../common/dtypes.ts";

export const float64Moves = {
  copy(target: Samples, to: number, source: Samples, from: number, count: number): void {
    let index = 0;
    for (; index + 4 <= count; index += 4) {
      target[to + index] = source[from + index];
      target[to + index + 1] = source[from + index + 1];
      target[to + index + 2] = source[from + index + 2];
      target[to + index + 3] = source[from + index + 3];
    }
    for (; index < count; index++) target[to + index] = source[from + index];
  },

  set(target: Samples, to: number, source: Samples): void {
    target.set(source, to);
  },

  find(data: Samples, slot: number, count: number, wanted: number): number {
    for (let index = 0; index < count; index++) {
      const sample = data[slot + index];
      if ((sample === wanted || sample !== sample) && Object.is(sample, wanted)) return index;
    }
    return count;
  },

  stride(
    target: Samples,
    to: number,
    toStep: number,
    source: Samples,
    from: number,
    fromStep: number,
    count: number,
  ): void {
    for (; count > 0; count--, to += toStep, from += fromStep) target[to] = source[from];
  },
};
