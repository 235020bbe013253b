/// <reference lib="dom" />
// Works out the rolling figures of a million prices, with numring and with the usual running sums. It is a worker so
// that the slider stays smooth meanwhile.
import { rollingMean, rollingMedian, rollingStdev } from "numring";

export interface Question {
  window: number;
  hasSpike: boolean;
}

/** One point in a thousand of each line. */
export interface Answer extends Question {
  milliseconds: { mean: number; stdev: number; median: number };
  indices: number[];
  prices: number[];
  exact: { means: number[]; stdevs: number[]; medians: number[] };
  usual: { means: number[]; stdevs: number[] };
}

const LENGTH = 1_000_000, DRAWN = 1000;
const SPIKE_AT = 300_000, SPIKE = 1e22;

const prices = new Float64Array(LENGTH).map((_, index) =>
  100 + 9 * Math.sin(index / 53_000) + 4 * Math.sin(index / 11_000) + 9 * (Math.random() + Math.random() - 1)
);
const priceUnderSpike = prices[SPIKE_AT];
const [means, stdevs, medians] = Array.from({ length: 3 }, () => new Float64Array(LENGTH));
const indices = Array.from({ length: DRAWN }, (_, point) => (point + 1) * LENGTH / DRAWN - 1);
const drawn = (line: Float64Array): number[] => indices.map((index) => line[index]);

/** The usual way: add the sample that arrives, and subtract the one that leaves. */
function addAndSubtract(window: number): void {
  let sum = 0, squares = 0;
  for (let index = 0; index < LENGTH; index++) {
    const leaving = index >= window ? prices[index - window] : 0;
    sum = sum + prices[index] - leaving;
    squares = squares + prices[index] ** 2 - leaving ** 2;
    means[index] = index >= window - 1 ? sum / window : NaN;
    stdevs[index] = Math.sqrt(Math.max(0, squares - sum * sum / window) / (window - 1));
  }
}

function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

function answer({ window, hasSpike }: Question): Answer {
  prices[SPIKE_AT] = hasSpike ? SPIKE : priceUnderSpike;
  const milliseconds = {
    mean: timed(() => rollingMean(prices, window, { out: means })),
    stdev: timed(() => rollingStdev(prices, window, { out: stdevs })),
    median: timed(() => rollingMedian(prices, window, { out: medians })),
  };
  const exact = { means: drawn(means), stdevs: drawn(stdevs), medians: drawn(medians) };
  addAndSubtract(window);
  const usual = { means: drawn(means), stdevs: drawn(stdevs) };
  return { window, hasSpike, milliseconds, indices, prices: drawn(prices), exact, usual };
}

addEventListener("message", (event) => postMessage(answer((event as MessageEvent<Question>).data)));
