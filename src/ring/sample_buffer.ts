import { checkCapacity, CREATE, type Owner } from "../common/checks.ts";
import {
  type Block,
  type DType,
  type ElementType,
  isFloat,
  type SampleInput,
  type TypedArrays,
} from "../common/dtypes.ts";
import type { DataSizeWarning } from "../common/errors.ts";
import { type Backend, type BackendOptions, chooseLibrary } from "../kernels/backend.ts";
import { allocate } from "../kernels/memory.ts";
import { BufferView, viewOf } from "./buffer_view.ts";
import { type ExtendOptions, QUIETLY } from "./intake.ts";
import { Ring } from "./ring.ts";

/** The options of every buffer that keeps a window of samples. */
export interface SampleBufferOptions<D extends DType> extends BackendOptions {
  /** The element type. Default `"float64"`. */
  dtype?: D;
  /** Gets each `DataSizeWarning`. By default the first one goes to `console.warn`. */
  onWarning?: (warning: DataSizeWarning) => void;
}

export const SAMPLE_BUFFER_OPTIONS: readonly string[] = ["dtype", "backend", "onWarning"];

/** Checks a capacity and a backend, and allocates a ring of one channel. */
export function createRing(owner: Owner, type: ElementType, capacity: unknown, backend: unknown): Ring {
  const size = checkCapacity(owner, CREATE, capacity);
  return new Ring(allocate(owner, type, size, chooseLibrary(owner, backend)), size);
}

export function isInfinite(sample: number): boolean {
  return sample === Infinity || sample === -Infinity;
}

/**
 * A window of the newest samples: a `BufferView` that can be written. A call that throws changes nothing.
 */
export abstract class SampleBuffer<D extends DType = "float64"> extends BufferView<D> {
  readonly #ring: Ring;
  readonly #skipsNaN: boolean;
  readonly #onRewrite: (() => void) | undefined;

  /**
   * `onRewrite` runs when the window was replaced, and now starts at slot 0.
   * @internal
   */
  constructor(ring: Ring, skipsNaN = false, onRewrite?: () => void) {
    super(ring, ring.owner.className, 0, skipsNaN);
    ring.owner.buffer = this;
    this.#ring = ring;
    this.#skipsNaN = skipsNaN;
    this.#onRewrite = onRewrite;
  }

  // Each subclass has its own write methods: one that saw every subclass would go megamorphic.

  /** Adds a sample, dropping the oldest when full. */
  abstract append(sample: SampleInput<D>): void;

  /** Adds a block, dropping the oldest samples as needed. Of a block above the capacity, the newest stay. */
  abstract extend(block: Block<D>, options?: ExtendOptions): void;

  /** `extend` with no size warning. An array of the buffer's own type is never checked sample by sample. */
  extendUnchecked(block: TypedArrays[D]): ReturnType<this["extend"]> {
    return this.extend(block as Block<D>, QUIETLY) as ReturnType<this["extend"]>;
  }

  /** The kernels that this buffer runs on. */
  get backend(): Backend {
    return this.#ring.memory.backend;
  }

  /** Removes every sample. */
  clear(): void {
    this.#ring.clear();
    this.#onRewrite?.();
  }

  /** Removes the NaN samples, keeping the order of the rest, and says how many went. */
  clearNaN(): number {
    return this.#remove(Number.isNaN);
  }

  /** Removes the infinite samples, keeping the order of the rest, and says how many went. */
  clearInfs(): number {
    return this.#remove(isInfinite);
  }

  /** A frozen, live, zero-copy view. */
  view(): BufferView<D> {
    return viewOf(this.#ring, 0, this.#skipsNaN);
  }

  #remove(isUnwanted: (sample: number) => boolean): number {
    const ring = this.#ring, { length } = ring;
    if (!isFloat(ring.type) || !this.some(isUnwanted as () => boolean)) return 0;
    const kept = ring.copy(0, length).filter((sample) => !isUnwanted(sample));
    ring.clear();
    ring.write(kept, kept.length);
    this.#onRewrite?.();
    return length - kept.length;
  }
}
