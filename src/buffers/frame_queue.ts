import { CREATE } from "../common/checks/actions.ts";
import { checkDType, checkSetting, type Owner, POSITIVE_INTEGER, refuseOptions } from "../common/checks/arguments.ts";
import type { DType, ElementType, PlainArray } from "../common/dtypes.ts";
import type { Backend, BackendOptions } from "../kernels/backend.ts";
import { backendOf } from "../kernels/memory.ts";
import { copyFrames, formatFrames } from "../ring/frame_target.ts";
import type { Ring } from "../ring/ring.ts";
import { createRing } from "../ring/sample_buffer.ts";

/** The options of every buffer of frames. */
export interface FrameQueueOptions<D extends DType> extends BackendOptions {
  /** Samples per frame. Default 1. */
  channels?: number;
  /** The element type. Default `"float32"`. */
  dtype?: D;
}

export const FRAME_QUEUE_OPTIONS: readonly string[] = ["channels", "dtype", "backend"];

/** @internal */
export function checkFrameOptions(
  owner: Owner,
  options: FrameQueueOptions<DType> | undefined,
): { channels: number; type: ElementType } {
  const channels = checkSetting(owner, CREATE, "channels", options?.channels, POSITIVE_INTEGER, 1);
  const type = checkDType(owner, CREATE, options?.dtype, "float32");
  return { channels, type };
}

export function createFrameRing(owner: Owner, capacity: number, options: FrameQueueOptions<DType> | undefined): Ring {
  const { channels, type } = checkFrameOptions(owner, options);
  return createRing(owner, type, capacity, options?.backend, false, channels);
}

/** The shape of a buffer of frames. All counts are frames, and a frame is never split. */
export abstract class FrameQueue<D extends DType = "float32"> {
  readonly #ring: Ring;

  /** @internal */
  constructor(ring: Ring) {
    this.#ring = ring;
    ring.owner.buffer = this;
  }

  /** The number of unread frames. */
  get length(): number {
    return this.#ring.length;
  }

  /** The most frames that can be held. */
  get capacity(): number {
    return this.#ring.capacity;
  }

  /** The number of frames that would fit now. */
  get availableSpace(): number {
    return this.#ring.capacity - this.#ring.length;
  }

  /** Samples per frame. */
  get channels(): number {
    return this.#ring.channels;
  }

  /** The element type. */
  get dtype(): D {
    return this.#ring.type.name as D;
  }

  /** The kernels that this buffer runs on. */
  get backend(): Backend {
    return backendOf(this.#ring.memory);
  }

  /** An interleaved copy of the unread frames. It takes nothing out. */
  toTypedArray(): PlainArray<D> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return copyFrames(this.#ring, this.#ring.slot(0), this.#ring.length) as PlainArray<D>;
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#ring.owner.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return formatFrames(this.#ring);
  }
}
