/// <reference lib="dom" />
// The page of a million points: it passes the controls to the workers, and draws their answers.
import { withNulls } from "numring";
import type { Bands, BandsAnswer } from "./bands_worker.ts";
import type { MedianAnswer } from "./median_worker.ts";
import { element, setBusy, show } from "./page.ts";
import type { Question, Times } from "./prices.ts";
import { driftingPlot, exactPlot, shown } from "./series_plots.ts";

/** The median is asked for once the slider has rested for this many milliseconds. */
const REST = 150;
/** The page says that it is working once an answer has taken this long. Any sooner would make a drag flicker. */
const PATIENCE = 300;
const WITH_SPIKE =
  "Sample 300,000 of a million is 10²². Once it has left the window numring is right again, and running sums never are.";
const WITHOUT_SPIKE =
  "A million prices, computed again in full whenever the slider moves. Downsampling picks the points that are drawn.";

const slider = element<HTMLInputElement>("window");
const spikeButton = element("spike");
const wanted: Question = { window: 0, hasSpike: true };
/** Whether a worker has failed, so that its answers will never come. */
let hasFailed = false;
const isSame = (a: Question, b: Question): boolean => a.window === b.window && a.hasSpike === b.hasSpike;

/** A worker that has only one question at a time, so that it never falls behind the slider. */
class Helper<Answer> {
  latest: (Question & Answer) | undefined;
  /** Whether it has given no answer yet, or is slow with the next. */
  isOverdue = true;
  readonly #worker: Worker;
  #isBusy = false;
  #overdueTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(script: string) {
    this.#worker = new Worker(script, { type: "module" });
    this.#worker.onmessage = ({ data }: MessageEvent<Question & Answer>) => {
      this.latest = data;
      this.#isBusy = false;
      this.isOverdue = false;
      clearTimeout(this.#overdueTimer);
      if (!this.isUpToDate) this.ask();
      draw();
    };
    this.#worker.onerror = () => {
      hasFailed = true;
      show("status", `Cannot run ${script}, so some figures are missing. Reload the page to try again.`);
      markBusy();
    };
  }

  get isUpToDate(): boolean {
    return this.latest !== undefined && isSame(this.latest, wanted);
  }

  ask(): void {
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#worker.postMessage(wanted);
    this.#overdueTimer = setTimeout(() => {
      this.isOverdue = true;
      markBusy();
    }, PATIENCE);
  }
}

const bands = new Helper<BandsAnswer>("bands_worker.js");
const median = new Helper<MedianAnswer>("median_worker.js");
let restTimer: ReturnType<typeof setTimeout> | undefined;

/** A canvas cannot draw a point that is far outside it. */
function drawable(line: number[]): (number | null)[] {
  return withNulls(line.map((value) => Math.max(-1000, Math.min(1000, value))));
}

/** The upper band, the lower band and the mean. */
function linesOf({ means, stdevs }: Bands): number[][] {
  return [2, -2, 0].map((multiple) => means.map((mean, point) => mean + multiple * stdevs[point]));
}

function describeTime(milliseconds: number | undefined): string {
  if (milliseconds === undefined) return "–";
  if (milliseconds < 1000) return `${milliseconds.toFixed(0)} ms`;
  return milliseconds < 100_000 ? `${(milliseconds / 1000).toFixed(1)} s` : `${(milliseconds / 60_000).toFixed(0)} min`;
}

function showTimes(id: string, { numring, running, afresh }: Times): void {
  const cells = element(id).querySelectorAll("td");
  [numring, running, afresh].forEach((time, column) => cells[column].textContent = describeTime(time));
}

function markBusy(): void {
  for (const id of ["exact", "drifting", "meanTimes", "stdevTimes"]) setBusy(id, bands.isOverdue && !hasFailed);
  setBusy("medianTimes", !median.isUpToDate && !hasFailed);
}

function draw(): void {
  markBusy();
  if (median.latest !== undefined) showTimes("medianTimes", median.latest.medianTimes);
  if (bands.latest === undefined) return;
  const { hasSpike, meanTimes, stdevTimes, indexes, prices, exact, usual } = bands.latest;
  const middle = median.latest && isSame(median.latest, bands.latest) ? median.latest : undefined;
  showTimes("meanTimes", meanTimes);
  showTimes("stdevTimes", stdevTimes);
  show("lastMean", exact.means.at(-1)!.toFixed(2));
  show("lastUsualMean", usual.means.at(-1)!.toFixed(2));
  if (!hasFailed) show("status", hasSpike ? WITH_SPIKE : WITHOUT_SPIKE);
  [shown.low, shown.high] = hasSpike ? [-20, 150] : [50, 150];
  const medians = middle?.medians ?? prices.map(() => NaN);
  exactPlot.setData([indexes, ...[prices, ...linesOf(exact), medians].map(drawable)]);
  driftingPlot.setData([indexes, ...[prices, ...linesOf(usual)].map(drawable)]);
}

function ask(): void {
  wanted.window = Math.round(10 ** slider.valueAsNumber);
  const windowLength = wanted.window.toLocaleString("en");
  show("windowLength", windowLength);
  // The slider's own value is the logarithm.
  slider.ariaValueText = `${windowLength} samples`;
  spikeButton.textContent = wanted.hasSpike ? "Remove the spike" : "Drop in a spike";
  markBusy();
  bands.ask();
  clearTimeout(restTimer);
  restTimer = setTimeout(() => median.ask(), REST);
}

slider.oninput = ask;
spikeButton.onclick = () => {
  wanted.hasSpike = !wanted.hasSpike;
  ask();
};
ask();
