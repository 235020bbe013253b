import { READ } from "../common/actions.ts";
import { checkCapacity, checkCount, checkSetting, CREATE, POSITIVE, startCreating } from "../common/checks.ts";
import type { Block, DType, TypedArrays } from "../common/dtypes.ts";
import { FrameSource } from "../ring/frame_source.ts";
import { copyFrames, FrameTarget } from "../ring/frame_target.ts";
import type { Ring } from "../ring/ring.ts";
import { createFrameRing, FRAME_QUEUE_OPTIONS, FrameQueue, type FrameQueueOptions } from "./frame_queue.ts";

/** The options of `AudioFramingBuffer`. */
export interface AudioFramingBufferOptions<D extends DType> extends FrameQueueOptions<D> {
  /** How far writing may get ahead of reading. Default 2. */
  seconds?: number;
  /** Seconds to collect before playback starts. Default 0. */
  bufferDelay?: number;
}

/** Rounds up, but not for the last digit of a product such as 0.07 × 100. */
function framesIn(seconds: number, sampleRate: number): number {
  return Math.ceil(seconds * sampleRate * (1 - 4 * Number.EPSILON));
}

/**
 * A playback buffer. The read and write positions move independently, and a frame written at position p is heard at
 * position p or never. Every call costs O(frames), and only `read` allocates.
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { AudioFramingBuffer } from "@numring/numring";
 *
 * const playback = new AudioFramingBuffer(48000);
 * playback.write([1, 2]);
 * assertEquals([...playback.read(3)], [1, 2, 0]);
 * playback.write([3, 4]); // The 3 is too late.
 * assertEquals([...playback.read(1)], [4]);
 * ```
 */
export class AudioFramingBuffer<D extends DType = "float32"> extends FrameQueue<D> {
  /** The frames from the read position up to the write position, if that is ahead. */
  readonly #ring: Ring;
  readonly #source: FrameSource;
  readonly #target: FrameTarget;
  readonly #delayFrames: number;
  #readPosition = 0;
  #writePosition = 0;
  #underruns = 0;
  #overruns = 0;

  /** Allocates `seconds` of frames at this rate. */
  constructor(sampleRate: number, options?: AudioFramingBufferOptions<D>) {
    const owner = startCreating("AudioFramingBuffer", options, [...FRAME_QUEUE_OPTIONS, "seconds", "bufferDelay"]);
    checkSetting(owner, CREATE, "sampleRate", sampleRate, POSITIVE);
    const seconds = checkSetting(owner, CREATE, "seconds", options?.seconds, POSITIVE, 2);
    const delay = checkSetting(owner, CREATE, "bufferDelay", options?.bufferDelay, {
      text: `from 0 to the buffer's ${seconds} seconds`,
      holds: (value) => value >= 0 && value <= seconds,
    }, 0);
    const ring = createFrameRing(owner, checkCapacity(owner, CREATE, framesIn(seconds, sampleRate)), options);
    super(ring);
    this.#ring = ring;
    this.#source = new FrameSource(ring);
    this.#target = new FrameTarget(ring);
    this.#delayFrames = framesIn(delay, sampleRate);
  }

  /** The position of the next frame to be heard. */
  get readPosition(): number {
    return this.#readPosition;
  }

  /** The position of the next frame to be written. */
  get writePosition(): number {
    return this.#writePosition;
  }

  /** How many reads ran out of frames. Reads during `bufferDelay` do not count. */
  get underruns(): number {
    return this.#underruns;
  }

  /** How many writes pushed out unread frames. */
  get overruns(): number {
    return this.#overruns;
  }

  /** Adds interleaved frames, and says how many it stored. Late ones are dropped; too many push out the oldest. */
  write(data: Block<D>): number {
    return this.#write(this.#source.interleaved(data));
  }

  /** `write` with one block per channel, all of one length. */
  writePlanar(channels: readonly Block<D>[]): number {
    return this.#write(this.#source.planar(channels));
  }

  /** Gives exactly `frames` frames, by default the unread ones, with zeros where nothing was written. */
  read(frames: number = this.length): TypedArrays[D] {
    const ring = this.#ring;
    checkCount(ring.owner, READ, "frames", frames);
    const samples = copyFrames(ring, ring.slot(0), this.#playable(frames), frames);
    this.#moveOn(frames);
    return samples as TypedArrays[D];
  }

  /** `read` into all of `out`. Gives its number of frames. */
  readInto(out: TypedArrays[D]): number {
    return this.#readInto(this.#target.interleaved(out));
  }

  /** `readInto` with one array per channel, all of one length. */
  readPlanarInto(outs: readonly TypedArrays[D][]): number {
    return this.#readInto(this.#target.planar(outs));
  }

  /** Starts afresh: no frames, both positions and both counters at 0, and the delay to fill again. */
  clear(): void {
    this.#ring.clear();
    this.#readPosition =
      this.#writePosition =
      this.#underruns =
      this.#overruns =
        0;
  }

  #write(frames: number): number {
    const ring = this.#ring, end = this.#writePosition + frames;
    const count = Math.max(0, Math.min(frames, end - this.#readPosition, ring.capacity)) | 0;
    this.#source.store(ring.head, frames - count, count);
    ring.advance(count);
    this.#writePosition = end;
    if (end - this.#readPosition > ring.capacity) {
      this.#readPosition = end - ring.capacity;
      this.#overruns++;
    }
    return count;
  }

  #readInto(frames: number): number {
    this.#target.load(this.#playable(frames));
    this.#moveOn(frames);
    return frames;
  }

  #isPlaying(): boolean {
    return this.#writePosition >= this.#delayFrames;
  }

  #playable(frames: number): number {
    return this.#isPlaying() ? Math.min(frames, this.#ring.length) : 0;
  }

  #moveOn(frames: number): void {
    if (!this.#isPlaying()) return;
    if (this.#ring.drop(frames) < frames) this.#underruns++;
    this.#readPosition += frames;
  }
}
