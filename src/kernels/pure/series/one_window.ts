import type { PureKernel, Settings } from "../../series/job.ts";

/** The figure of some samples, as a series function gives it for a window of just those. There must be one. */
export function figureOfWindow(kernel: PureKernel, settings: Settings, xs: Float64Array): number {
  const window = xs.length;
  const out = new Float64Array(1);
  kernel.write({
    settings,
    origin: 0,
    sampleCount: window,
    firstOwn: window - 1,
    rowCount: 1,
    window,
    xs,
    ys: xs,
    out,
    starts: new Int32Array(1),
    ends: new Int32Array(1),
    scratch: new Float64Array(kernel.scratchFor(window, window)),
  });
  return out[0];
}
