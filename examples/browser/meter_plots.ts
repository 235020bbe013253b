import type uPlot from "uplot";
import { axis, plot } from "./plot.ts";

export const WAVEFORM_FRAMES = 2048;
export const LEVEL_SECONDS = 12;
export const FLOOR_DB = -60;

const inUnit = (unit: string) => (tick: number): string => `${tick} ${unit}`;

export const waveformPlot: uPlot = plot("waveform", 170, {
  legend: { show: false },
  // Quiet audio is magnified, up to tenfold.
  scales: {
    x: { time: false },
    y: { range: (_, min, max) => [-1, 1].map((sign) => sign * 1.1 * Math.max(0.1, -min, max)) as [number, number] },
  },
  axes: [axis(inUnit("ms"), 30), axis(String, 60)],
  series: [{}, { stroke: "#58a6ff", width: 1.5 }],
});

export const levelPlot: uPlot = plot("levels", 260, {
  legend: { live: false },
  scales: {
    x: {
      time: false,
      range: (_, __, latest) => [Math.max(0, latest - LEVEL_SECONDS), Math.max(LEVEL_SECONDS, latest)],
    },
    y: { range: [FLOOR_DB, 0] },
  },
  axes: [axis(inUnit("s"), 30), axis(inUnit("dB"), 60)],
  series: [
    {},
    { label: "RMS over 50 ms", stroke: "#58a6ff", fill: "#58a6ff22", fillTo: FLOOR_DB, points: { show: false } },
    { label: "Momentary", stroke: "#56d364", width: 2, points: { show: false } },
    { label: "Short-term", stroke: "#f2b84b", width: 2, points: { show: false } },
  ],
});
