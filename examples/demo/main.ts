/**
 * Streams audio through numring in blocks, and prints its level over time: `deno task demo [file.wav]`.
 * @module
 */
import {
  type Backend,
  backendInfo,
  IntegratedGatedBuffer,
  isNumRingError,
  LoudnessMeter,
  RunningMeanBuffer,
  RunningMeanSqBuffer,
} from "../../mod.ts";
import { type Audio, decodeWav } from "./wav.ts";

const WINDOW_SECONDS = 0.4;
const BLOCK_FRAMES = 480;
const ROWS = 16;

interface Level {
  seconds: number;
  mean: number;
  meanSquare: number;
  gated: number;
}

/** A loud tone with one corrupt sample in it, then a quiet one. */
function builtInSignal(): Audio {
  const sampleRate = 48000;
  const samples = new Float32Array(4 * sampleRate).map((_, frame) => {
    const seconds = frame / sampleRate;
    return (seconds < 2 ? 0.5 : 0.5 * 0.1 ** (seconds - 2)) * Math.sin(2 * Math.PI * 440 * seconds);
  });
  samples[1.2 * sampleRate] = 1e10;
  return { sampleRate, channels: 1, samples };
}

function windowOf({ sampleRate, channels }: Audio): number {
  return Math.ceil(WINDOW_SECONDS * sampleRate) * channels;
}

/** The levels after each block. */
function measure(audio: Audio, backend: Backend): Level[] {
  const { samples, sampleRate, channels } = audio, options = { dtype: "float32", backend } as const;
  const window = windowOf(audio), blockSize = Math.min(window, BLOCK_FRAMES * channels);
  const mean = new RunningMeanBuffer(window, options);
  const power = new RunningMeanSqBuffer(window, options);
  const gated = new IntegratedGatedBuffer(window, options);
  const levels: Level[] = [];
  for (let start = 0; start < samples.length; start += blockSize) {
    const block = samples.subarray(start, start + blockSize);
    mean.extend(block);
    power.extend(block);
    gated.extend(block);
    const seconds = (start + block.length) / channels / sampleRate;
    levels.push({ seconds, mean: mean.mean(), meanSquare: power.meanSquare(), gated: gated.gatedMeanSquare() });
  }
  return levels;
}

/** The usual way: add what arrives, and subtract what leaves. */
function runningTotalAt(audio: Audio, seconds: number): number {
  const { samples } = audio, window = windowOf(audio), end = Math.round(seconds * audio.sampleRate);
  let total = 0;
  for (let index = 0; index < end; index++) total += samples[index] ** 2 - (samples[index - window] ?? 0) ** 2;
  return total / Math.min(end, window);
}

function decibels(meanSquare: number): string {
  return meanSquare < 0 ? "negative" : meanSquare === 0 ? "-inf" : (10 * Math.log10(meanSquare)).toFixed(2);
}

function printLevels(audio: Audio, levels: Level[], showsDrift: boolean): void {
  const row = (cells: string[], bar: string): void =>
    console.log(`${cells.map((cell) => cell.padStart(10)).join("")}  ${bar}`.trimEnd());
  row(["time s", "mean", "RMS dB", "gated dB", ...showsDrift ? ["usual dB"] : []], "RMS from -60 to 0 dB");
  const rows = Math.min(ROWS, levels.length);
  for (let index = 1; index <= rows; index++) {
    const { seconds, mean, meanSquare, gated } = levels[Math.ceil(index * levels.length / rows) - 1];
    const cells = [seconds.toFixed(2), mean.toExponential(1), decibels(meanSquare), decibels(gated)];
    let bar = "█".repeat(Math.max(0, Math.min(20, Math.round(20 + 10 * Math.log10(meanSquare) / 3))) || 0).padEnd(
      20,
      "·",
    );
    if (showsDrift) {
      cells.push(decibels(runningTotalAt(audio, seconds)));
      if (meanSquare > 1) bar += "  the spike is in the window";
      else if (cells[4] !== cells[2]) bar += "  the usual total is wrong";
    }
    row(cells, bar);
  }
}

function printLoudness({ samples, sampleRate, channels }: Audio): void {
  const show = (value: number | undefined, unit: string): string =>
    value === undefined ? "too little audio" : `${value.toFixed(1)} ${unit}`;
  try {
    const meter = new LoudnessMeter(sampleRate, { channels });
    meter.write(samples);
    console.log(`Loudness     ${show(meter.integrated(), "LUFS")}`);
    console.log(`Range        ${show(meter.range(), "LU")}`);
    console.log(`True peak    ${show(meter.truePeak(), "dBTP")}`);
  } catch (error) {
    if (!isNumRingError(error)) throw error;
    console.log(`Loudness     not measured. ${error.message}`);
  }
}

function samplesPerSecond(audio: Audio, backend: Backend): number {
  let best = Infinity;
  for (const stop = performance.now() + 400; performance.now() < stop;) {
    const start = performance.now();
    measure(audio, backend);
    best = Math.min(best, performance.now() - start);
  }
  return audio.samples.length / best * 1000;
}

function load(path: string): Audio {
  try {
    return decodeWav(Deno.readFileSync(path));
  } catch (error) {
    console.error(
      `Cannot read ${path}: ${error instanceof Deno.errors.NotFound ? "no such file" : (error as Error).message}`,
    );
    Deno.exit(1);
  }
}

const [path] = Deno.args;
const audio = path === undefined ? builtInSignal() : load(path);
const { samples, sampleRate, channels } = audio, info = backendInfo();

console.log(path ?? "A 440 Hz tone that fades, with one corrupt sample of 1e10 at 1.2 s");
console.log(`${sampleRate} Hz, ${channels} channel(s), levels over the last ${WINDOW_SECONDS} s\n`);
printLevels(audio, measure(audio, info.name), path === undefined);
if (path === undefined) {
  console.log('\n"usual" is the RMS from a running total that subtracts each sample as it leaves.');
}

console.log();
if (path !== undefined) {
  const whole = new RunningMeanSqBuffer(samples.length, { dtype: "float32" });
  whole.extend(samples);
  console.log(`Overall RMS  ${whole.rms().toFixed(6)} (${decibels(whole.meanSquare())} dB)`);
  printLoudness(audio);
}
console.log(`Backend      ${info.name} (${info.name === "native" ? info.isa : info.reason})`);
for (const backend of new Set<Backend>([info.name, "pure"])) {
  console.log(`Speed        ${(samplesPerSecond(audio, backend) / 1e6).toFixed(0)} million samples/s, ${backend}`);
}
