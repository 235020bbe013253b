import {
  type Backend,
  IntegratedGatedBuffer,
  isNumRingError,
  LoudnessMeter,
  OverwriteCircBuffer,
  RunningMeanBuffer,
  RunningMeanSqBuffer,
} from "../../mod.ts";
import { type Audio, type Format, speakersOf } from "./wav.ts";

export const WINDOW_SECONDS = 0.4;
const ROWS = 16;
const BLOCK_FRAMES = 480;

export interface Level {
  seconds: number;
  mean: number;
  meanSquare: number;
  gated: number;
}

export interface Analysis {
  levels: Level[];
  meanSquare: number;
  /** The reason, if there is none. */
  meter: LoudnessMeter | string;
  /** What had to be assumed about the speakers. */
  note?: string;
}

export function windowOf({ sampleRate, channels }: Format): number {
  return Math.ceil(WINDOW_SECONDS * sampleRate) * channels;
}

function createWindows(
  format: Format,
  backend?: Backend,
): [RunningMeanBuffer<"float32">, RunningMeanSqBuffer<"float32">, IntegratedGatedBuffer<"float32">] {
  const window = Math.min(windowOf(format), format.frames * format.channels);
  const options = { dtype: "float32", backend } as const;
  return [
    new RunningMeanBuffer(window, options),
    new RunningMeanSqBuffer(window, options),
    new IntegratedGatedBuffer(window, options),
  ];
}

function createMeter(format: Format): Pick<Analysis, "meter" | "note"> {
  const { options, note } = speakersOf(format);
  try {
    return { meter: new LoudnessMeter(format.sampleRate, options), note };
  } catch (error) {
    if (!isNumRingError(error)) throw error;
    return { meter: error.message };
  }
}

/** Goes through the audio once, in memory that does not depend on its length. */
export function analyse(audio: Audio, onProgress: (share: number) => void): Analysis {
  const { sampleRate, channels, frames } = audio;
  const windows = createWindows(audio);
  const [mean, power, gated] = windows;
  const { meter, note } = createMeter(audio);
  const rows = Math.min(ROWS, frames);
  const levels: Level[] = [];
  let done = 0;
  let sumSquares = 0;
  let current: OverwriteCircBuffer<"float32"> | undefined;
  for (const block of audio.blocks()) {
    (current ??= new OverwriteCircBuffer(block.length, { dtype: "float32" })).clear();
    current.extend(block);
    sumSquares += current.sumSquares();
    if (typeof meter !== "string") meter.write(block);
    for (let rest = block; rest.length > 0;) {
      const rowEnd = Math.ceil((levels.length + 1) * frames / rows);
      const part = rest.subarray(0, (rowEnd - done) * channels);
      for (const window of windows) window.extendUnchecked(part);
      rest = rest.subarray(part.length);
      done += part.length / channels;
      if (done < rowEnd) continue;
      levels.push({
        seconds: done / sampleRate,
        mean: mean.mean(),
        meanSquare: power.meanSquare(),
        gated: gated.gatedMeanSquare(),
      });
    }
    onProgress(done / frames);
  }
  return { levels, meanSquare: sumSquares / (frames * channels), meter, note };
}

/** Times the three moving levels on the first block of the audio, with a query every 480 frames. */
export function samplesPerSecond(audio: Audio, backend: Backend): number {
  const [samples] = audio.blocks();
  const windows = createWindows(audio, backend);
  const size = BLOCK_FRAMES * audio.channels;
  let best = Infinity;
  for (const stop = performance.now() + 300; performance.now() < stop;) {
    const start = performance.now();
    for (let at = 0; at < samples.length; at += size) {
      for (const window of windows) window.extendUnchecked(samples.subarray(at, at + size));
      windows[0].mean(), windows[1].meanSquare(), windows[2].gatedMeanSquare();
    }
    best = Math.min(best, performance.now() - start);
  }
  return samples.length / best * 1000;
}
