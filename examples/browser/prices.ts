/// <reference lib="dom" />
// The million prices of the page, and what its two workers have in common.

export interface Question {
  window: number;
  hasSpike: boolean;
}

export const LENGTH = 1_000_000;
const DRAWN = 1000;
const SPIKE_AT = 300_000, SPIKE = 1e22;

/** One point in a thousand is drawn. */
export const DRAWN_INDICES: number[] = Array.from({ length: DRAWN }, (_, point) => (point + 1) * LENGTH / DRAWN - 1);
export const drawn = (line: Float64Array): number[] => DRAWN_INDICES.map((index) => line[index]);

/** The same in each worker. Its noise is lopsided, so that the median lies below the mean. */
function priceAt(index: number): number {
  const noise = Math.abs(Math.sin(index) * 43_758.5453) % 1;
  return 92 + 9 * Math.sin(index / 53_000) + 4 * Math.sin(index / 11_000) + 40 * noise ** 4;
}

export function timed(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Makes this worker reply to each question. */
export function serve(answer: (prices: Float64Array, window: number) => object): void {
  const prices = new Float64Array(LENGTH).map((_, index) => priceAt(index));
  addEventListener("message", (event) => {
    const question = (event as MessageEvent<Question>).data;
    prices[SPIKE_AT] = question.hasSpike ? SPIKE : priceAt(SPIKE_AT);
    postMessage({ ...question, ...answer(prices, question.window) });
  });
}
