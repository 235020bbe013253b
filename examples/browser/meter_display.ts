/// <reference lib="dom" />
// Measures the audio that it is given, and shows the figures and the plots.
import { CircularBuffer, FrameBuffer, isNumRingError, LoudnessMeter, RunningMeanSqBuffer } from "numring";
import { FLOOR_DB, LEVEL_SECONDS, levelPlot, WAVEFORM_FRAMES, waveformPlot } from "./meter_plots.ts";
import { show } from "./page.ts";
import type { Audio } from "./sources.ts";

const BLOCKS_PER_SECOND = 50;
const RMS_SECONDS = 0.05;
const MEASURES = ["integrated", "shortTerm", "momentary", "range", "truePeak"] as const;

const plotted = (level: number | undefined): number | null => level === undefined ? null : Math.max(FLOOR_DB, level);

/** The meter's own errors are for programmers, so this says what is wrong with the audio. */
function createMeter({ sampleRate, channels, speakers }: Audio): LoudnessMeter {
  try {
    return new LoudnessMeter(sampleRate, speakers?.options ?? { channels });
  } catch (cause) {
    if (!isNumRingError(cause)) throw cause;
    const problem = cause.received === sampleRate
      ? `loudness cannot be measured at ${sampleRate} Hz.`
      : `it does not say which speakers its ${channels} channels are for, and loudness depends on that.`;
    throw new Error(problem, { cause });
  }
}

export class Display {
  /** How many frames to write at a time. */
  readonly blockFrames: number;
  readonly #meter: LoudnessMeter;
  readonly #power: RunningMeanSqBuffer<"float32">;
  readonly #waveform: FrameBuffer;
  /** The time of each of its frames. */
  readonly #milliseconds: Float64Array;
  /** Each row is a time, and then the RMS, the momentary and the short-term loudness. */
  readonly #levels = new CircularBuffer<(number | null)[]>(LEVEL_SECONDS * BLOCKS_PER_SECOND);
  #hasLostAudio = false;
  #drawRequest: number | undefined;

  constructor(audio: Audio) {
    const { sampleRate, channels } = audio;
    this.blockFrames = Math.ceil(sampleRate / BLOCKS_PER_SECOND);
    this.#meter = createMeter(audio);
    this.#milliseconds = new Float64Array(WAVEFORM_FRAMES).map((_, frame) => 1000 * frame / sampleRate);
    this.#power = new RunningMeanSqBuffer(channels * Math.round(RMS_SECONDS * sampleRate), { dtype: "float32" });
    this.#waveform = new FrameBuffer(WAVEFORM_FRAMES, { channels, overflow: "overwrite" });
  }

  /** `hasLostAudio` says whether any audio so far never reached the meter. */
  write(block: Float32Array, hasLostAudio: boolean): void {
    const meter = this.#meter;
    meter.write(block);
    this.#power.extend(block);
    this.#waveform.write(block);
    const levels = [20 * Math.log10(this.#power.rms()), meter.momentary(), meter.shortTerm()];
    this.#levels.append([meter.seconds, ...levels.map(plotted)]);
    this.#hasLostAudio = hasLostAudio;
    this.#drawRequest ??= requestAnimationFrame(() => this.#draw());
  }

  clear(): void {
    for (const part of [this.#meter, this.#power, this.#waveform, this.#levels]) part.clear();
    this.#hasLostAudio = false;
    if (this.#drawRequest !== undefined) cancelAnimationFrame(this.#drawRequest);
    this.#draw();
  }

  #draw(): void {
    const waveform = this.#waveform;
    const rows = this.#levels.toArray();
    this.#drawRequest = undefined;
    waveformPlot.setData([this.#milliseconds.subarray(0, waveform.length), waveform.view(0).toTypedArray()]);
    levelPlot.setData([0, 1, 2, 3].map((column) => rows.map((row) => row[column])) as [number[]]);
    for (const name of MEASURES) {
      const figure = rows.length === 0 ? undefined : this.#meter[name]();
      show(name, figure?.toFixed(1).replace("Infinity", "∞") ?? "–");
    }
    const warning = "The page was too busy to meter some of the audio, so the figures leave it out.";
    show("warning", this.#hasLostAudio ? warning : "");
  }
}
