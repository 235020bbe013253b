/// <reference lib="dom" />
// The main thread: it starts a source, drains the queue that the worklet fills, and says how that is going.
import { BlockingCircBuffer } from "numring";
import { BLOCK_FRAMES, Display, RATE } from "./meter_display.ts";
import { element, show } from "./page.ts";
import { type Audio, builtInSignal, fileSource, microphone, type Source } from "./sources.ts";

/** The length of the blocks that loudness is measured in. */
const SHORTEST_SECONDS = 0.4;

const report = (text: string): void => show("status", text);

/** One source, from when it is chosen until it ends or is stopped. */
class Session {
  readonly #context = new AudioContext({ sampleRate: RATE });
  /** The worklet counts here the frames for which the queue had no room. */
  readonly #lostFrames = new Int32Array(new SharedArrayBuffer(4));
  #display: Display | undefined;
  #isStopped = false;
  #isClosed = false;

  async run(source: Source): Promise<void> {
    report(`Reading ${source.name}…`);
    try {
      const audio = await source.open(this.#context);
      const queue = await this.#tap(audio);
      if (this.#isStopped) return;
      report(`Metering ${source.name}, which has ${audio.channels} ${audio.channels === 1 ? "channel" : "channels"}.`);
      const seconds = await this.#meter(queue, audio.channels);
      const remark = seconds < SHORTEST_SECONDS ? ` A loudness needs at least ${SHORTEST_SECONDS} s of audio.` : "";
      if (!this.#isStopped) report(`Finished ${source.name}.${remark}`);
    } catch (error) {
      if (!this.#isStopped) report(`Cannot start: ${(error as Error).message}`);
      this.stop();
    }
  }

  stop(): void {
    this.#isStopped = true;
    this.#close();
  }

  /** Forgets what has been measured. Audio that is still playing is measured from here on. */
  reset(): void {
    Atomics.store(this.#lostFrames, 0, 0);
    this.#display?.clear();
  }

  async #tap({ channels, connect }: Audio): Promise<BlockingCircBuffer<"float32">> {
    const context = this.#context;
    const queue = new BlockingCircBuffer(channels * RATE, { dtype: "float32", channels });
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
    connect(tap, () => this.#close());
    return queue;
  }

  /** It goes on until the queue is closed and empty, and gives the number of seconds that it has read. */
  async #meter(queue: BlockingCircBuffer<"float32">, channels: number): Promise<number> {
    const display = new Display(channels);
    let seconds = 0;
    this.#display = display;
    for await (const block of queue.readable(channels * BLOCK_FRAMES)) {
      if (session !== this) break;
      display.write(block, Atomics.load(this.#lostFrames, 0) > 0);
      seconds += block.length / channels / RATE;
    }
    return seconds;
  }

  #close(): void {
    if (!this.#isClosed) this.#context.close();
    this.#isClosed = true;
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
