/// <reference lib="dom" />
// The main thread: it starts a source, drains the queue that the worklet fills, and says how that is going.
import { BlockingCircBuffer } from "numring";
import { Display } from "./meter_display.ts";
import { element, show } from "./page.ts";
import { type Audio, builtInSignal, fileSource, microphone, type Source } from "./sources.ts";

/** The length of the blocks that loudness is measured in. */
const SHORTEST_SECONDS = 0.4;

const report = (text: string): void => show("status", text);

/** One source, from when it is chosen until it ends or is stopped. */
class Session {
  /** It is aborted when the audio is to end, for whatever reason. */
  readonly #ending = new AbortController();
  /** The worklet counts here the frames for which the queue had no room. */
  readonly #lostFrames = new Int32Array(new SharedArrayBuffer(4));
  #display: Display | undefined;
  #isStopped = false;

  async run(source: Source): Promise<void> {
    report(`Reading ${source.name}…`);
    try {
      const audio = await source.open(this.#ending.signal);
      if (this.#isStopped) return;
      const display = new Display(audio);
      const queue = await this.#tap(audio);
      if (this.#isStopped) return;
      const channels = `${audio.channels} ${audio.channels === 1 ? "channel" : "channels"}`;
      const note = audio.speakers?.note === undefined ? "" : ` ${audio.speakers.note}`;
      report(`Metering ${source.name}, which has ${channels}, at ${audio.sampleRate / 1000} kHz.${note}`);
      const seconds = await this.#meter(queue, audio, display);
      const remark = seconds < SHORTEST_SECONDS ? ` A loudness needs at least ${SHORTEST_SECONDS} s of audio.` : "";
      if (!this.#isStopped) report(`${source.ending}${note}${remark}`);
    } catch (error) {
      if (!this.#isStopped) report(`Cannot start: ${(error as Error).message}`);
      this.stop();
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#ending.abort();
  }

  /** Forgets what has been measured. Audio that is still playing is measured from here on. */
  reset(): void {
    Atomics.store(this.#lostFrames, 0, 0);
    this.#display?.clear();
  }

  async #tap({ sampleRate, channels, connect }: Audio): Promise<BlockingCircBuffer<"float32">> {
    const context = new AudioContext({ sampleRate });
    this.#ending.signal.addEventListener("abort", () => context.close());
    const queue = new BlockingCircBuffer(channels * sampleRate, { dtype: "float32", channels });
    context.addEventListener("statechange", () => context.state === "closed" && queue.close());
    await context.audioWorklet.addModule("worklet.js");
    // "discrete" keeps the browser from mixing the channels up or down.
    const tap = new AudioWorkletNode(context, "tap", {
      channelCount: channels,
      channelCountMode: "explicit",
      channelInterpretation: "discrete",
      numberOfOutputs: 0,
      processorOptions: { shared: queue.shared, channels, lostFrames: this.#lostFrames },
    });
    connect(context, tap, () => this.#ending.abort());
    return queue;
  }

  /** It goes on until the queue is closed and empty, and gives the number of seconds that it has read. */
  async #meter(
    queue: BlockingCircBuffer<"float32">,
    { sampleRate, channels }: Audio,
    display: Display,
  ): Promise<number> {
    let seconds = 0;
    this.#display = display;
    for await (const block of queue.readable(channels * display.blockFrames)) {
      if (session !== this) break;
      display.write(block, Atomics.load(this.#lostFrames, 0) > 0);
      seconds += block.length / channels / sampleRate;
    }
    return seconds;
  }
}

let session: Session | undefined;

function start(source: Source): void {
  session?.stop();
  session?.reset();
  session = new Session();
  session.run(source);
}

const picker = element<HTMLInputElement>("file");
element("signal").onclick = () => start(builtInSignal);
element("microphone").onclick = () => start(microphone);
element("stop").onclick = () => {
  session?.stop();
  report("Stopped.");
};
element("reset").onclick = () => session?.reset();
element("choose").onclick = () => picker.click();
picker.onchange = () => {
  if (picker.files?.[0] !== undefined) start(fileSource(picker.files[0]));
  picker.value = "";
};
