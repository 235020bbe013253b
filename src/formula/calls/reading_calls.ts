/**
 * The calls that keep nothing but their window, and read it at each row.
 * @module
 */
import type { Reading } from "../../common/dtypes.ts";
import { weightedMeanOf } from "../../kernels/arithmetic/figures.ts";
import { checkResult, type Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/** @internal */
export class LagCall extends WindowCall {
  take(row: Row): void {
    const { ring } = this.history;
    this.history.write(row);
    if (ring.length === ring.size) row.result = this.history.xs[ring.head];
    else row.result = NaN;
  }

  protected rebuild(): void {}
}

/** @internal */
export class WeightedCall extends WindowCall {
  /** The window's samples, oldest first. */
  readonly #samples = new Float64Array(this.history.ring.size);

  take(row: Row): void {
    const { ring, xs } = this.history;
    const samples = this.#samples;
    this.history.write(row);
    let present = 0;
    for (let index = 0; index < ring.length; index++) {
      const sample = xs[ring.slot(index)];
      samples[index] = sample;
      if (sample === sample) present++;
    }
    row.result = NaN;
    if (!this.history.hasResult(present)) return;
    // A window that is not yet full has the newest of the weights.
    row.result = weightedMeanOf(samples, 0, ring.length, this.settings.weights!, ring.size - ring.length);
  }

  protected rebuild(): void {}
}

/** @internal */
export class ApplyCall extends WindowCall {
  /** The user's function gets a copy, which it is free to sort, change or transfer. */
  #room = new Float64Array(0);
  /** The part of that which it got last. */
  #samples = this.#room;

  take(row: Row): void {
    const callback = row.callback as (samples: Float64Array, index: number) => Reading;
    this.history.write(row);
    const present = this.#copyPresent();
    row.result = NaN;
    if (!this.history.hasResult(present)) return;
    if (this.#samples.length !== present) this.#samples = this.#room.subarray(0, present);
    row.result = checkResult(this.settings.owner, "fn", callback(this.#samples, row.index));
  }

  /** Gives their number. */
  #copyPresent(): number {
    const { ring, xs } = this.history;
    if (this.#room.length < ring.length) {
      this.#room = new Float64Array(Math.min(2 * ring.length, ring.size));
      this.#samples = this.#room;
    }
    let count = 0;
    for (let index = 0; index < ring.length; index++) {
      const sample = xs[ring.slot(index)];
      if (sample === sample) this.#room[count++] = sample;
    }
    return count;
  }

  protected rebuild(): void {}
}
