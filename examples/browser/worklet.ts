// The audio thread: it interleaves each quantum into the shared queue, and never waits or allocates.
import { BlockingCircBuffer } from "../../src/pure.ts";

declare const AudioWorkletProcessor: new () => object;
declare function registerProcessor(name: string, processor: unknown): void;

const QUANTUM = 128;
const WHOLE_OR_NOT_AT_ALL = { timeout: 0, partial: false };

class Tap extends AudioWorkletProcessor {
  readonly #queue: BlockingCircBuffer<"float32">;
  readonly #frames = new Float32Array(2 * QUANTUM);

  constructor({ processorOptions }: { processorOptions: { shared: SharedArrayBuffer } }) {
    super();
    this.#queue = BlockingCircBuffer.attach(processorOptions.shared, { dtype: "float32" });
  }

  process(inputs: Float32Array[][]): boolean {
    const channels = inputs[0];
    if (channels.length < 2) return true;
    for (let frame = 0; frame < QUANTUM; frame++) {
      this.#frames[2 * frame] = channels[0][frame];
      this.#frames[2 * frame + 1] = channels[1][frame];
    }
    this.#queue.writeExtend(this.#frames, WHOLE_OR_NOT_AT_ALL);
    return true;
  }
}

registerProcessor("tap", Tap);
