/// <reference lib="dom" />
// The page of a million points: it passes the controls to the worker, and draws the answers.
import { driftingPlot, exactPlot, shown } from "./series_plots.ts";
import type { Answer, Question } from "./series_worker.ts";

const element = <E extends HTMLElement>(id: string): E => document.getElementById(id) as E;
const slider = element<HTMLInputElement>("window"), spikeButton = element("spike");
const worker = new Worker("series_worker.js", { type: "module" });
const wanted: Question = { window: 0, hasSpike: false };
let isBusy = false;

/** A canvas cannot draw a point that is far outside it. */
function drawable(line: number[]): (number | null)[] {
  return line.map((value) => Number.isNaN(value) ? null : Math.max(-1000, Math.min(1000, value)));
}

/** The upper band, the lower band and the mean. */
function bandsOf({ means, stdevs }: Answer["usual"]): number[][] {
  return [2, -2, 0].map((multiple) => means.map((mean, point) => mean + multiple * stdevs[point]));
}

function draw({ hasSpike, milliseconds, indices, prices, exact, usual }: Answer): void {
  for (const [name, time] of Object.entries(milliseconds)) element(`${name}Time`).textContent = time.toFixed(0);
  element("lastMean").textContent = exact.means.at(-1)!.toFixed(2);
  element("lastUsualMean").textContent = usual.means.at(-1)!.toFixed(2);
  element("status").textContent = hasSpike
    ? "Sample 300,000 is now 10²². Once it has left the window numring is right again, and the running sums never are."
    : "A million prices, computed again in full whenever the slider moves. One point in a thousand is drawn.";
  [shown.low, shown.high] = hasSpike ? [-30, 140] : [70, 130];
  exactPlot.setData([indices, ...[prices, ...bandsOf(exact), exact.medians].map(drawable)]);
  driftingPlot.setData([indices, ...[prices, ...bandsOf(usual)].map(drawable)]);
}

/** Only one question is out at a time, so the worker never falls behind the slider. */
function ask(): void {
  wanted.window = Math.round(10 ** slider.valueAsNumber);
  element("windowLength").textContent = wanted.window.toLocaleString("en");
  spikeButton.textContent = wanted.hasSpike ? "Remove the spike" : "Drop in a spike";
  if (!isBusy) worker.postMessage(wanted);
  isBusy = true;
}

worker.onmessage = ({ data }: MessageEvent<Answer>) => {
  isBusy = false;
  if (data.window !== wanted.window || data.hasSpike !== wanted.hasSpike) ask();
  draw(data);
};
slider.oninput = ask;
spikeButton.onclick = () => {
  wanted.hasSpike = !wanted.hasSpike;
  ask();
};
ask();
