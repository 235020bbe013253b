/**
 * A read or a write that may have to wait, as steps that never do. Blocking and async calls drive the same steps.
 * @module
 */
import { now } from "../common/clock.ts";
import type { Samples } from "../common/dtypes.ts";
import { ownLength } from "../common/typed_arrays.ts";
import { WRITE_LOCK } from "./header.ts";
import type { SharedRing } from "./shared_ring.ts";
import { tryLock, unlock, wake } from "./sync.ts";

/** @internal */
export abstract class Transfer {
  deadline: number;
  /** Samples moved so far. */
  count = 0;
  isOver = false;
  /** Whether it ended by its own last step, and not by a deadline or a signal. */
  isComplete = false;
  onOver: (() => void) | undefined;

  constructor(timeout: number) {
    this.deadline = now() + timeout;
  }

  /** Moves what it can, and says whether there is nothing more to wait for. */
  abstract step(): boolean;

  end(): void {
    this.isOver = true;
    this.onOver?.();
  }
}

/** @internal */
export class Write extends Transfer {
  /** From its first sample to its last, a write holds the lock, so that no other writer's come between. */
  holdsLock = false;
  isClosed = false;
  readonly length: number;
  readonly #shared: SharedRing;
  readonly #block: Samples;
  readonly #least: number;

  constructor(shared: SharedRing, block: Samples, length: number, least: number, timeout: number) {
    super(timeout);
    this.#shared = shared;
    this.#block = block;
    this.length = length;
    this.#least = least;
  }

  step(): boolean {
    const shared = this.#shared, { header } = shared;
    this.isClosed = shared.isClosed;
    // The caller may have detached or shrunk the block since the last step.
    if (this.isClosed || ownLength(shared.ring.type, this.#block) < this.length) return true;
    if (this.length === 0) return true;
    if (!(this.holdsLock ||= tryLock(header, WRITE_LOCK))) return false;
    const count = shared.put(this.#block, this.count, this.length, this.#least);
    this.count += count;
    if (count > 0) wake(header);
    if (this.count === 0) this.#release();
    return this.count === this.length;
  }

  override end(): void {
    this.#release();
    super.end();
  }

  #release(): void {
    if (this.holdsLock) unlock(this.#shared.header, WRITE_LOCK, false);
    this.holdsLock = false;
  }
}

/** @internal */
export class Read extends Transfer {
  readonly #shared: SharedRing;
  readonly #most: number;
  readonly #least: number;
  readonly #out: Samples | undefined;
  #allocated: Samples | undefined;

  /** Without `out`, it allocates an array once it knows how many samples there are. */
  constructor(shared: SharedRing, out: Samples | undefined, most: number, least: number, timeout: number) {
    super(timeout);
    this.#shared = shared;
    this.#out = out;
    this.#most = most;
    this.#least = least;
  }

  step(): boolean {
    const shared = this.#shared, { type } = shared.ring;
    if (this.#most === 0 || (this.#out !== undefined && ownLength(type, this.#out) < this.#most)) return true;
    // Closed first: after that the length can only fall.
    const { isClosed } = shared, available = Math.min(shared.length, this.#most);
    if (available < this.#least) return isClosed;
    this.count = shared.tryRead(this.#out ?? (this.#allocated = new type.Array(available)), available, this.#least);
    return this.count > 0;
  }

  /** What a read without `out` took. */
  samples(): Samples {
    const samples = this.#allocated ?? new this.#shared.ring.type.Array(0);
    return samples.length === this.count ? samples : samples.slice(0, this.count);
  }
}
