// The weighted mean of each window: the twin of native/series/weighted.zig.
import { weightedMeanOf } from "../../figures.ts";
import { DONE, type PureKernel } from "../../series_contract.ts";
import { applyGapRules, windowsOf } from "./windows.ts";

export const PURE_WEIGHTED: PureKernel = {
  scratchFor: () => 0,

  roll(cells, job) {
    const { xs, out } = job, { starts, ends } = windowsOf(cells, job);
    for (let k = 0; k < job.count; k++) {
      // A window that is cut short keeps its weights in their places.
      const uncutStart = xs + job.first + k - job.option;
      cells[out + k] = weightedMeanOf(cells, xs + starts[k], xs + ends[k], cells, job.weights - uncutStart);
    }
    applyGapRules(cells, job);
    return DONE;
  },
};
