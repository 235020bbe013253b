// The loop that stages a loudness meter's input. Like moves.ts, this file is copied into generated/ for the other
// dtypes. Cell offsets are those of a row in ../contract.ts.
import type { Samples } from "../../common/dtypes.ts";

export const float64Staging = {
  /** `bits` is the width of integer samples, and 1 for floats. */
  stage(
    block: Samples,
    from: number,
    stride: number,
    count: number,
    work: Float64Array,
    row: number,
    at: number,
    bits: number,
  ): void {
    const scale = 1 / (1 << bits - 1 >>> 0);
    const largestFloat32 = 3.4028234663852886e38;
    let peak = work[row + 7];
    for (let to = row + 24 + at; count > 0; count--, to++, from += stride) {
      let sample = block[from] * scale;
      if (!(Math.abs(sample) <= peak)) {
        if (Math.abs(sample) <= largestFloat32) peak = Math.abs(sample);
        else {
          sample = 0;
          work[row + 8]++;
        }
      }
      work[to] = sample;
    }
    work[row + 7] = peak;
  },
};
