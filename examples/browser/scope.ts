/// <reference lib="dom" />
// The view of the scope. One TraceBuffer has all the history, and gives the traces, the levels and the captures.
import { type Envelope, RunningQuantileBuffer, TraceBuffer } from "numring";
import { element, setBusy, show } from "./page.ts";
import { axis, line, plot } from "./plot.ts";
import { listenToKeys, listenToPointers } from "./scope_gestures.ts";
import { fitCanvas, paintLanes } from "./scope_lanes.ts";
import { CHANNELS, madeUpFrames, RATE } from "./scope_signal.ts";
import { BEFORE, type Capture, findCapture } from "./scope_trigger.ts";
import { View } from "./scope_view.ts";

const trace = new TraceBuffer(10 * 60 * RATE, { channels: CHANNELS });
const view = new View(trace, 5 * RATE);
const pictureTimes = new RunningQuantileBuffer(30);
const envelopeTimes = new RunningQuantileBuffer(30);
const capturePlot = plot("capture", 170, {
  legend: { show: false },
  scales: { x: { time: false }, y: { range: [-0.7, 1.1] } },
  axes: [{ ...axis((milliseconds) => `${milliseconds} ms`, 30), space: 70 }, axis(String, 36)],
  series: [{}, line("Capture", "#a5d6ff", 1)],
});

let envelopes: Envelope[] = [];
let capture: Capture | undefined;
let recordedUntil = 0;

/** Minutes, seconds and milliseconds since the recording began. */
function clockOf(position: number): string {
  const milliseconds = Math.abs(position) * 1000 / RATE;
  const seconds = (milliseconds % 60_000 / 1000).toFixed(3).padStart(6, "0");
  return `${position < 0 ? "−" : ""}${Math.floor(milliseconds / 60_000)}:${seconds}`;
}

function record(frames: number): void {
  trace.write(madeUpFrames(trace.end, frames));
}

function showCapture(found: Capture | undefined): void {
  if (found === undefined) return;
  capture = found;
  capturePlot.setData([Array.from(found.samples, (_, index) => (index - BEFORE) * 1000 / RATE), found.samples]);
  show("captureTitle", `The capture of channel ${found.channel} at ${clockOf(found.trigger)}`);
}

function drawTraces(): void {
  const { from, to, width } = view.columnsIn(fitCanvas());
  if (envelopes[0]?.min.length !== width) {
    envelopes = Array.from(
      { length: CHANNELS },
      () => ({ min: new Float32Array(width), max: new Float32Array(width) }),
    );
  }
  const started = performance.now();
  envelopes.forEach((out, channel) => trace.envelope(from, to, width, { channel, out }));
  envelopeTimes.append(performance.now() - started);

  const newest = Math.min(to, trace.end);
  const levels = envelopes.map((_, channel) => trace.levels(newest - RATE, newest, { channel }));
  paintLanes(envelopes, levels.map(({ rms }) => rms), view.channel);
  for (const name of ["rms", "mean", "max", "min"] as const) {
    const level = levels[view.channel];
    show(name, level.count === 0 ? "–" : level[name].toFixed(3));
  }
  show("channel", String(view.channel));
  show("from", clockOf(from));
  show("span", `${(to - from).toLocaleString("en")} samples`);
  show("to", clockOf(to));
}

function drawPicture(): void {
  const started = performance.now();
  // A hidden page is not drawn, and the made-up recording waits for it.
  const frames = Math.min(Math.floor((started - recordedUntil) * RATE / 1000), RATE);
  recordedUntil = frames === RATE ? started : recordedUntil + frames * 1000 / RATE;
  record(frames);
  if (!view.isPaused) showCapture(findCapture(trace, frames));
  view.follow();
  drawTraces();
  show("pause", view.isPaused ? "Carry on" : "Pause");
  show("status", view.isPaused ? "Paused, while the recording goes on." : "The view follows the recording.");
  pictureTimes.append(performance.now() - started);
  show("pictureTime", `${pictureTimes.median().toFixed(1)} ms`);
  show("envelopeTime", `${envelopeTimes.median().toFixed(1)} ms`);
  requestAnimationFrame(drawPicture);
}

// The history comes a minute at a time, so that the page can say what it is doing.
while (trace.length < trace.capacity) {
  await new Promise((resolve) => setTimeout(resolve));
  for (let second = 0; second < 60; second++) record(RATE);
}
recordedUntil = performance.now();
showCapture(findCapture(trace, 3 * RATE));

element("pause").onclick = () => view.isPaused = !view.isPaused;
element("zoomIn").onclick = () => view.zoomBy(2);
element("zoomOut").onclick = () => view.zoomBy(1 / 2);
element("whole").onclick = () => view.showAll();
element("goToCapture").onclick = () => {
  if (capture === undefined) return;
  view.choose(capture.channel);
  view.centreOn(capture.trigger);
};
listenToPointers(view);
listenToKeys(view);
drawPicture();
setBusy("scope", false);
