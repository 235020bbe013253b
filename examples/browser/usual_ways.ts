// The two ways in which moving figures are usually written by hand, to set beside numring.

/** A trial reads windows for at least this many milliseconds. An estimate takes the quickest of so many trials. */
const TRIAL_TIME = 4;
const TRIALS = 5;

/** Adds the sample that arrives, and subtracts the one that leaves. That is quick, but every rounding error stays. */
export function runningMeans(prices: Float64Array, window: number, out: Float64Array): void {
  let sum = 0;
  for (let index = 0; index < prices.length; index++) {
    const leaving = index >= window ? prices[index - window] : 0;
    sum = sum + prices[index] - leaving;
    out[index] = sum / window;
  }
  out.fill(NaN, 0, window - 1);
}

export function runningStdevs(prices: Float64Array, window: number, out: Float64Array): void {
  let sum = 0;
  let squares = 0;
  for (let index = 0; index < prices.length; index++) {
    const arriving = prices[index];
    const leaving = index >= window ? prices[index - window] : 0;
    sum = sum + arriving - leaving;
    squares = squares + arriving * arriving - leaving * leaving;
    out[index] = Math.sqrt(Math.max(0, squares - sum * sum / window) / (window - 1));
  }
}

export function meanOf(samples: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < samples.length; index++) sum += samples[index];
  return sum / samples.length;
}

export function stdevOf(samples: Float64Array): number {
  const mean = meanOf(samples);
  let squares = 0;
  for (let index = 0; index < samples.length; index++) squares += (samples[index] - mean) * (samples[index] - mean);
  return Math.sqrt(squares / (samples.length - 1));
}

export function medianOf(samples: Float64Array): number {
  const sorted = samples.toSorted();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The milliseconds that it would take to read every window afresh, which does not drift. That could be hours, so it
 * times the first windows, in doubling batches. A trial that the machine interrupts only runs slower, so the quickest
 * one counts. The results go into `out`.
 */
export function estimateAfresh(
  prices: Float64Array,
  window: number,
  figureOf: (samples: Float64Array) => number,
  out: Float64Array,
): number {
  const windowCount = prices.length - window + 1;
  let quickest = Infinity;
  let batch = 1;
  let trials = 0;
  while (trials < TRIALS) {
    const start = performance.now();
    for (let first = 0; first < batch; first++) out[first] = figureOf(prices.subarray(first, first + window));
    const elapsed = performance.now() - start;
    if (elapsed < TRIAL_TIME && batch < windowCount) {
      // This batch is too short to time, so any earlier trial of it was an interrupted one.
      batch = Math.min(2 * batch, windowCount);
      trials = 0;
    } else {
      quickest = Math.min(quickest, elapsed / batch);
      trials++;
    }
  }
  return quickest * windowCount;
}
