/// <reference lib="dom" />
// A million prices with their rolling figures, from numring and from the usual running sums.
import { rollingMean, rollingMedian, rollingStdev } from "numring";
import { driftingPlot, exactPlot, shown } from "./series_plots.ts";

const LENGTH = 1_000_000, DRAWN = 1000;
const SPIKE_AT = 300_000, SPIKE = 1e22;

const element = <E extends HTMLElement>(id: string): E => document.getElementById(id) as E;
const slider = element<HTMLInputElement>("window"), spikeButton = element("spike");

const prices = new Float64Array(LENGTH).map((_, index) =>
  100 + 9 * Math.sin(index / 53_000) + 4 * Math.sin(index / 11_000) + 9 * (Math.random() + Math.random() - 1)
);
const priceUnderSpike = prices[SPIKE_AT];
const [means, stdevs, medians, usualMeans, usualStdevs] = Array.from({ length: 5 }, () => new Float64Array(LENGTH));
const drawnIndices = Array.from({ length: DRAWN }, (_, point) => (point + 1) * LENGTH / DRAWN - 1);

/** The usual way: add the sample that arrives, and subtract the one that leaves. */
function addAndSubtract(window: number): void {
  let sum = 0, squares = 0;
  for (let index = 0; index < LENGTH; index++) {
    const leaving = index >= window ? prices[index - window] : 0;
    sum = sum + prices[index] - leaving;
    squares = squares + prices[index] ** 2 - leaving ** 2;
    usualMeans[index] = index >= window - 1 ? sum / window : NaN;
    usualStdevs[index] = Math.sqrt(Math.max(0, squares - sum * sum / window) / (window - 1));
  }
}

function timed(id: string, work: () => void): void {
  const start = performance.now();
  work();
  element(id).textContent = (performance.now() - start).toFixed(0);
}

/** A canvas cannot draw a point that is far outside it. */
function drawn(valueAt: (index: number) => number): (number | null)[] {
  return drawnIndices.map(valueAt).map((value) => Number.isNaN(value) ? null : Math.max(-1000, Math.min(1000, value)));
}

function bandsOf(middles: Float64Array, widths: Float64Array): (number | null)[][] {
  return [2, -2, 0].map((multiple) => drawn((index) => middles[index] + multiple * widths[index]));
}

function update(): void {
  const window = Math.round(10 ** slider.valueAsNumber), hasSpike = prices[SPIKE_AT] === SPIKE;
  element("windowLength").textContent = window.toLocaleString("en");
  timed("meanTime", () => rollingMean(prices, window, { out: means }));
  timed("stdevTime", () => rollingStdev(prices, window, { out: stdevs }));
  timed("medianTime", () => rollingMedian(prices, window, { out: medians }));
  addAndSubtract(window);

  element("lastMean").textContent = means[LENGTH - 1].toFixed(2);
  element("lastUsualMean").textContent = usualMeans[LENGTH - 1].toFixed(2);
  spikeButton.textContent = hasSpike ? "Remove the spike" : "Drop in a spike";
  element("status").textContent = hasSpike
    ? "Sample 300,000 is now 10²². Once it has left the window numring is right again, and the running sums never are."
    : "A million prices, computed again in full whenever the slider moves. One point in a thousand is drawn.";

  shown.low = hasSpike ? -30 : 70;
  shown.high = hasSpike ? 140 : 130;
  const samples = drawn((index) => prices[index]);
  exactPlot.setData([drawnIndices, samples, ...bandsOf(means, stdevs), drawn((index) => medians[index])]);
  driftingPlot.setData([drawnIndices, samples, ...bandsOf(usualMeans, usualStdevs)]);
}

let isUpdateDue = false;
slider.oninput = () => {
  if (isUpdateDue) return;
  isUpdateDue = true;
  requestAnimationFrame(() => {
    isUpdateDue = false;
    update();
  });
};
spikeButton.onclick = () => {
  prices[SPIKE_AT] = prices[SPIKE_AT] === SPIKE ? priceUnderSpike : SPIKE;
  update();
};
update();
