import {
  checkChannel,
  checkFlag,
  checkOptions,
  checkSetting,
  complaint,
  CREATE,
  MAX_CAPACITY,
  ownerNamed,
  POSITIVE,
  type Rule,
} from "../common/checks.ts";
import { ConfigurationError } from "../common/errors.ts";
import { type Backend, type BackendOptions, chooseLibrary } from "../kernels/backend.ts";
import { toLufs } from "../stats/gate.ts";
import { AudioInput } from "./audio_input.ts";
import { Channels } from "./channels.ts";
import { IntegratedLoudness, LoudnessRange } from "./gating.ts";
import { type ChannelLayout, channelWeights } from "./layouts.ts";
import { MOMENTARY_STEPS, SHORT_TERM_STEPS, Steps, STEPS_PER_SECOND } from "./steps.ts";

/** The options of `LoudnessMeter`. */
export interface LoudnessMeterOptions extends BackendOptions {
  /** The number of channels. Default: the layout's, or 2. */
  channels?: number;
  /** The channels' weights. Without it, 1, 2, 5, 6 and 8 channels take the named layout of that size. */
  layout?: ChannelLayout;
  /** Whether one channel is to be measured as if it played on two speakers. */
  dualMono?: boolean;
  /** Whether to oversample for `truePeak()`. Default `true`. */
  truePeak?: boolean;
  /** How far back `integrated()` and `range()` look. Default 86400, a day. */
  historySeconds?: number;
}

const SAMPLE_RATE: Rule = {
  text: "an integer from 8000 to 384000",
  holds: (value) => Number.isInteger(value) && value >= 8000 && value <= 384000,
};
const OPTIONS = ["channels", "layout", "dualMono", "truePeak", "historySeconds", "backend"];
/** Gating blocks and short-term values are taken every 100 ms. */
const STEPS_PER_HOP = 10;
const MOMENTARY = 0;
const SHORT_TERM = 1;

/**
 * Loudness, loudness range and true peak, after ITU-R BS.1770 and EBU R 128. A measure is `undefined` until there is
 * enough audio for it, and `-Infinity` for silence. No result depends on how the audio is cut, or on when it is read.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `write`, `writePlanar` | O(samples); they allocate only when the history doubles |
 * | `integrated`, `range` | About O(log history) |
 * | The rest | At most 10 ms of audio |
 *
 * ```ts
 * import { assertAlmostEquals } from "@std/assert";
 * import { LoudnessMeter } from "@numring/numring";
 *
 * const tone = new Float32Array(48000).map((_, frame) => 0.1 * Math.sin(2 * Math.PI * 1000 * frame / 48000));
 * const meter = new LoudnessMeter(48000);
 * meter.writePlanar([tone, tone]);
 * assertAlmostEquals(meter.integrated()!, -20, 0.1);
 * ```
 */
export class LoudnessMeter {
  readonly #owner = ownerNamed("LoudnessMeter");
  readonly #sampleRate: number;
  readonly #channelCount: number;
  readonly #measuresTruePeak: boolean;
  readonly #historyLimit: number;
  readonly #input: AudioInput;
  readonly #channels: Channels;
  readonly #steps: Steps;
  /** Mean squares at the end of the last step, and the largest so far. */
  readonly #latest = new Float64Array(2);
  readonly #maxima = new Float64Array(2);
  #integrated!: IntegratedLoudness;
  #range!: LoudnessRange;
  /** Frames of the step under way that have arrived, and those of them that have been through the filter. */
  #staged = 0;
  #filtered = 0;

  /** Makes a meter for audio at 8 kHz to 384 kHz. */
  constructor(sampleRate: number, options?: LoudnessMeterOptions) {
    const owner = this.#owner;
    checkOptions(owner, CREATE, options, OPTIONS);
    this.#sampleRate = checkSetting(owner, CREATE, "sampleRate", sampleRate, SAMPLE_RATE);
    const weights = channelWeights(owner, options?.channels, options?.layout, options?.dualMono);
    const seconds = checkSetting(owner, CREATE, "historySeconds", options?.historySeconds, POSITIVE, 86400);
    const longestStep = Math.ceil(sampleRate / STEPS_PER_SECOND), library = chooseLibrary(owner, options?.backend);
    this.#channelCount = weights.length;
    this.#measuresTruePeak = checkFlag(owner, CREATE, "truePeak", options?.truePeak, true);
    this.#historyLimit = Math.min(Math.round(seconds * STEPS_PER_SECOND / STEPS_PER_HOP) || 1, MAX_CAPACITY);
    this.#input = new AudioInput(owner, weights.length);
    this.#channels = new Channels(owner, library, sampleRate, weights, longestStep, this.#measuresTruePeak);
    this.#steps = new Steps(this.#channels.work, sampleRate, longestStep);
    this.clear();
    owner.buffer = this;
  }

  /** The kernels that this meter runs on. */
  get backend(): Backend {
    return this.#channels.work.backend;
  }

  /** The length of the audio written. */
  get seconds(): number {
    return (this.#steps.startOf(this.#steps.count) + this.#staged) / this.#sampleRate;
  }

  /** How many samples were taken as 0, because they were not finite as a float32. */
  get invalidSamples(): number {
    return this.#channels.invalidSamples();
  }

  /** Measures interleaved frames: floats, or an `Int16Array` or `Int32Array` of PCM at full scale. */
  write(interleaved: Iterable<number>): void {
    this.#write(this.#input.interleaved(interleaved));
  }

  /** `write` with one block per channel, all of one length. */
  writePlanar(channels: readonly Iterable<number>[]): void {
    this.#write(this.#input.planar(channels));
  }

  /** The loudness of the last 0.4 s, in LUFS. */
  momentary(): number | undefined {
    return this.#loudnessOver(MOMENTARY_STEPS);
  }

  /** The loudness of the last 3 s, in LUFS. */
  shortTerm(): number | undefined {
    return this.#loudnessOver(SHORT_TERM_STEPS);
  }

  /** The gated loudness of the history, in LUFS. It needs 0.4 s. */
  integrated(): number | undefined {
    return this.#integrated.lufs();
  }

  /** The highest momentary loudness so far, on a 10 ms grid, in LUFS. */
  maxMomentary(): number | undefined {
    return this.#steps.count < MOMENTARY_STEPS ? undefined : toLufs(this.#maxima[MOMENTARY]);
  }

  /** The highest short-term loudness so far, on a 10 ms grid, in LUFS. */
  maxShortTerm(): number | undefined {
    return this.#steps.count < SHORT_TERM_STEPS ? undefined : toLufs(this.#maxima[SHORT_TERM]);
  }

  /** The loudness range of the history, in LU. It needs 3 s, and is 0 for silence. */
  range(): number | undefined {
    return this.#range.lu();
  }

  /** The largest sample so far of one channel, or of all, in dBFS. */
  samplePeak(channel?: number): number | undefined {
    return this.#peak(channel, false);
  }

  /** The largest value so far between or at the samples of one channel, or of all, in dBTP. */
  truePeak(channel?: number): number | undefined {
    if (this.#measuresTruePeak) return this.#peak(channel, true);
    throw complaint(ConfigurationError, this.#owner, "read", "the option truePeak must be true", false);
  }

  /** Forgets all audio. */
  clear(): void {
    this.#integrated = new IntegratedLoudness(this.#channels.work, this.#historyLimit);
    this.#range = new LoudnessRange(this.#channels.work, this.#historyLimit);
    this.#channels.clear();
    this.#steps.clear();
    this.#maxima.fill(0);
    this.#staged = this.#filtered = 0;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const shape = `${this.#channelCount} × ${this.#sampleRate} Hz`;
    return `LoudnessMeter<${shape}> { seconds: ${this.seconds}, integrated: ${this.integrated()} }`;
  }

  #write(frames: number): void {
    for (let from = 0; from < frames;) {
      const count = Math.min(frames - from, this.#steps.frames - this.#staged);
      this.#input.stage(this.#channels, from, count, this.#staged);
      from += count;
      this.#staged += count;
      if (this.#staged === this.#steps.frames) this.#endStep();
    }
    this.#input.release();
  }

  #filter(): void {
    const steps = this.#steps, at = this.#filtered;
    this.#channels.filter(at, this.#staged - at, steps.energies, steps.row + at);
    this.#filtered = this.#staged;
  }

  #endStep(): void {
    const steps = this.#steps;
    this.#filter();
    this.#channels.endStep(this.#staged);
    steps.endStep();
    this.#staged = this.#filtered = 0;
    this.#record(MOMENTARY, MOMENTARY_STEPS, this.#integrated);
    this.#record(SHORT_TERM, SHORT_TERM_STEPS, this.#range);
  }

  #record(measure: number, window: number, history: IntegratedLoudness | LoudnessRange): void {
    const steps = this.#steps, latest = this.#latest;
    if (steps.count < window) return;
    steps.measure(window, 0);
    latest[measure] = steps.meanSquare;
    if (latest[measure] > this.#maxima[measure]) this.#maxima[measure] = latest[measure];
    if (steps.count % STEPS_PER_HOP === 0) history.add(latest, measure);
  }

  #loudnessOver(window: number): number | undefined {
    if (this.#steps.count < window) return undefined;
    this.#filter();
    this.#steps.measure(window, this.#staged);
    return toLufs(this.#steps.meanSquare);
  }

  #peak(channel: number | undefined, isTrue: boolean): number | undefined {
    const first = channel === undefined ? 0 : checkChannel(this.#owner, channel, this.#channelCount);
    if (this.#steps.count === 0 && this.#staged === 0) return undefined;
    let peak = 0;
    for (let next = first; next <= (channel ?? this.#channelCount - 1); next++) {
      peak = Math.max(peak, isTrue ? this.#channels.truePeak(next, this.#staged) : this.#channels.samplePeak(next));
    }
    return 20 * Math.log10(peak);
  }
}
