/**
 * The calls that keep nothing but their window, and read it at each row.
 * @module
 */
import { weightedMeanOf } from "../../kernels/arithmetic/figures.ts";
import { checkResult, type Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/** @internal */
export class LagCall extends WindowCall {
  take(row: Row): void {
    const { history } = this;
    history.add(row);
    if (history.length === this.settings.window) row.result = history.xs[history.start & history.mask];
    else row.result = NaN;
  }
}

/** @internal */
export class WeightedCall extends WindowCall {
  /** The window's samples, oldest first. */
  readonly #samples = new Float64Array(this.settings.window);

  take(row: Row): void {
    const { history } = this;
    const samples = this.#samples;
    history.add(row);
    const { xs, mask, start, length } = history;
    let present = 0;
    for (let offset = 0; offset < length; offset++) {
      const sample = xs[(start + offset) & mask];
      samples[offset] = sample;
      if (sample === sample) present++;
    }
    row.result = NaN;
    if (!history.hasResult(present)) return;
    // A window that is not yet full has the newest of the weights.
    row.result = weightedMeanOf(samples, 0, length, this.settings.weights!, samples.length - length);
  }
}

/** @internal */
export class ApplyCall extends WindowCall {
  /** The user's function gets a copy, which it is free to sort, change or transfer. */
  #room = new Float64Array(0);
  /** The part of that which it got last. */
  #samples = this.#room;

  take(row: Row): void {
    const callback = row.callback!;
    this.history.add(row);
    const present = this.#copyPresent();
    row.result = NaN;
    if (!this.history.hasResult(present)) return;
    if (this.#samples.length !== present) this.#samples = this.#room.subarray(0, present);
    row.result = checkResult(this.settings.owner, "fn", callback(this.#samples, row.index));
  }

  /** Gives their number. */
  #copyPresent(): number {
    const { xs, mask, start, end, length } = this.history;
    if (this.#room.length < length) {
      this.#room = new Float64Array(Math.min(2 * length, this.settings.window));
      this.#samples = this.#room;
    }
    let count = 0;
    for (let row = start; row < end; row++) {
      const sample = xs[row & mask];
      if (sample === sample) this.#room[count++] = sample;
    }
    return count;
  }
}
