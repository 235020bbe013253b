// The audio thread: it interleaves each quantum into the shared queue, and never waits or allocates.
import { BlockingCircBuffer } from "numring";

declare const AudioWorkletProcessor: new () => object;
declare function registerProcessor(name: string, processor: unknown): void;

const QUANTUM = 128;
const WHOLE_OR_NOT_AT_ALL = { timeout: 0, partial: false };

interface TapOptions {
  shared: SharedArrayBuffer;
  channels: number;
  /** Its one cell counts the frames for which the queue had no room. */
  lostFrames: Int32Array;
}

class Tap extends AudioWorkletProcessor {
  readonly #queue: BlockingCircBuffer<"float32">;
  readonly #frames: Float32Array;
  readonly #lostFrames: Int32Array;

  constructor({ processorOptions }: { processorOptions: TapOptions }) {
    super();
    this.#queue = BlockingCircBuffer.attach(processorOptions.shared, { dtype: "float32" });
    this.#frames = new Float32Array(processorOptions.channels * QUANTUM);
    this.#lostFrames = processorOptions.lostFrames;
  }

  process(inputs: Float32Array[][]): boolean {
    const channels = inputs[0];
    // An input that is not connected has no channels.
    if (channels.length === 0) return true;
    for (let channel = 0; channel < channels.length; channel++) {
      const samples = channels[channel];
      for (let frame = 0; frame < QUANTUM; frame++) this.#frames[frame * channels.length + channel] = samples[frame];
    }
    const written = this.#queue.writeExtend(this.#frames, WHOLE_OR_NOT_AT_ALL);
    if (written === 0) Atomics.add(this.#lostFrames, 0, QUANTUM);
    return true;
  }
}

registerProcessor("tap", Tap);
