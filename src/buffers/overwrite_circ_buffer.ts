import { APPEND, EXTEND } from "../common/actions.ts";
import {
  checkChoice,
  checkDType,
  checkFlag,
  checkOptions,
  complaint,
  CREATE,
  startCreating,
} from "../common/checks.ts";
import type { Block, DType, Sample, SampleInput, Samples, TypedArrays } from "../common/dtypes.ts";
import { ConfigurationError } from "../common/errors.ts";
import { toSample } from "../common/samples.ts";
import { type ExtendOptions, Intake, QUIETLY } from "../ring/intake.ts";
import type { Ring } from "../ring/ring.ts";
import { createRing, SAMPLE_BUFFER_OPTIONS, SampleBuffer, type SampleBufferOptions } from "../ring/sample_buffer.ts";

/** The options of `OverwriteCircBuffer`. */
export interface OverwriteCircBufferOptions<D extends DType> extends SampleBufferOptions<D> {
  /** When a write gives back what it pushed out. Under `"conditional"` each call says. Default `"never"`. */
  returnOverwritten?: "never" | "always" | "conditional";
}

/** The option of a single write to an `OverwriteCircBuffer`. */
export interface OverwriteOptions {
  /** Whether to give back what this write pushes out. An error under `"never"`. */
  returnOverwritten?: boolean;
}

const APPEND_OPTIONS = ["returnOverwritten"];
const EXTEND_OPTIONS = ["returnOverwritten", "warnSize"];

/**
 * The newest `capacity` samples. Reads take nothing out.
 *
 * | Call | Cost |
 * | --- | --- |
 * | `append`, `shift`, `at`, `partitions` | O(1) |
 * | `extend` | O(block) |
 * | Reductions and copies | O(length) |
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { OverwriteCircBuffer } from "@numring/numring";
 *
 * const history = new OverwriteCircBuffer(3, { dtype: "int32" });
 * history.extend([1, 2, 3]);
 * history.append(4);
 * assertEquals([...history], [2, 3, 4]);
 * assertEquals(history.sum(), 9);
 * ```
 */
export class OverwriteCircBuffer<D extends DType = "float64"> extends SampleBuffer<D> {
  readonly #ring: Ring;
  readonly #intake: Intake;
  readonly #options: OverwriteCircBufferOptions<D>;
  readonly #alwaysReturns: boolean;
  readonly #nothing: Samples;

  /** Allocates room for exactly `capacity` samples. */
  constructor(capacity: number, options?: OverwriteCircBufferOptions<D>) {
    const owner = startCreating("OverwriteCircBuffer", options, [...SAMPLE_BUFFER_OPTIONS, "returnOverwritten"]);
    const policies = ["never", "always", "conditional"] as const;
    const policy = checkChoice(owner, CREATE, "returnOverwritten", options?.returnOverwritten, policies);
    const ring = createRing(owner, checkDType(owner, CREATE, options?.dtype, "float64"), capacity, options?.backend);
    const intake = new Intake(ring, options?.onWarning);
    super(ring);
    this.#ring = ring;
    this.#intake = intake;
    this.#options = {
      dtype: this.dtype,
      backend: this.backend,
      onWarning: options?.onWarning,
      returnOverwritten: policy,
    };
    this.#alwaysReturns = policy === "always";
    this.#nothing = Object.freeze(new ring.type.Array(0)) as Samples;
  }

  /** Adds a sample, dropping the oldest when full. Gives the dropped one if that was asked for. */
  override append(sample: SampleInput<D>, options?: OverwriteOptions): Sample<D> | undefined {
    if (options !== undefined || this.#alwaysReturns === true) return this.#appendReturning(sample, options);
    this.#ring.append(sample);
    return undefined;
  }

  #appendReturning(sample: SampleInput<D>, options: OverwriteOptions | undefined): Sample<D> | undefined {
    checkOptions(this.#ring.owner, APPEND, options, APPEND_OPTIONS);
    const evicted = this.#returns(APPEND, options) && this.isFull ? this.peek() : undefined;
    this.#ring.append(sample);
    return evicted;
  }

  /**
   * Adds a block, dropping the oldest samples as needed. If asked, gives all that appending them one by one would
   * have pushed out, oldest first; otherwise a shared empty array.
   */
  override extend(block: Block<D>, options?: ExtendOptions & OverwriteOptions): TypedArrays[D] {
    const isPlain = (options === undefined || options === QUIETLY) && this.#alwaysReturns === false;
    if (isPlain && this.#ring.tryWrite(block) > 0) return this.#nothing as TypedArrays[D];
    const returns = this.#returns(EXTEND, options);
    const samples = this.#intake.acceptExtension(block, options, EXTEND_OPTIONS), { length } = this.#intake;
    const evicted = returns ? this.#evictedBy(samples, length) : this.#nothing;
    this.#ring.write(samples, length);
    return evicted as TypedArrays[D];
  }

  #evictedBy(samples: Samples, length: number): Samples {
    const ring = this.#ring;
    const evicted = new ring.type.Array(Math.max(0, ring.length + length - ring.capacity));
    const held = Math.min(evicted.length, ring.length);
    ring.load(ring.slot(0), evicted, 0, held);
    for (let index = held; index < evicted.length; index++) evicted[index] = samples[index - held];
    return evicted;
  }

  #returns(action: string, options: OverwriteOptions | undefined): boolean {
    const { owner } = this.#ring;
    const isAsked = checkFlag(owner, action, "returnOverwritten", options?.returnOverwritten, false);
    if (isAsked && this.#options.returnOverwritten === "never") {
      const problem = 'the buffer\'s returnOverwritten must be "conditional" or "always"';
      throw complaint(ConfigurationError, owner, action, problem, isAsked);
    }
    return isAsked || this.#alwaysReturns;
  }

  /** Takes the oldest sample out. `undefined` when empty. */
  shift(): Sample<D> | undefined {
    const oldest = this.peek();
    this.#ring.drop(1);
    return oldest;
  }

  /** Sets every sample held to `value`. The length stays. */
  fill(value: SampleInput<D>): this {
    const ring = this.#ring;
    ring.fill(ring.slot(0), ring.length, toSample(ring.owner, "fill", ring.type, value));
    return this;
  }

  /** Whether the samples wrap around the end of the storage. */
  get isFragmented(): boolean {
    const ring = this.#ring;
    return ring.run(ring.slot(0), ring.length) < ring.length;
  }

  /** The samples as one or two live subarrays of the storage, oldest first. */
  partitions(): TypedArrays[D][] {
    return this.#ring.lend(this.#ring.slot(0), this.#ring.length) as TypedArrays[D][];
  }

  /** An independent buffer with the same samples and options. */
  clone(): OverwriteCircBuffer<D> {
    const clone = new OverwriteCircBuffer(this.capacity, this.#options);
    clone.extendUnchecked(this.toTypedArray());
    return clone;
  }
}
