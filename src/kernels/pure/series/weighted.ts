// The weighted mean of each window: the twin of native/series/weighted.zig.
import { weightedMeanOf } from "../../arithmetic/figures.ts";
import type { PureKernel } from "../../series/job.ts";
import { blankSparse, writeBounds } from "./bounds.ts";

export const PURE_WEIGHTED: PureKernel = {
  scratchFor: () => 0,

  write(job) {
    const { xs, out, starts, ends, firstOwn, settings } = job;
    writeBounds(job);
    for (let row = 0; row < out.length; row++) {
      // A window that is cut short keeps its weights in their places.
      const uncutStart = firstOwn + row - settings.weightsBefore;
      out[row] = weightedMeanOf(xs, starts[row], ends[row], settings.weights!, -uncutStart);
    }
    blankSparse(job);
  },
};
