import { APPEND } from "../common/actions.ts";
import type { PlainArray } from "../common/dtypes.ts";
import type { Ring } from "../ring/ring.ts";
import { QuantileWindow } from "./quantile_window.ts";
import { SummaryWindow } from "./summary_window.ts";
import { replaceNewest } from "./window.ts";

/** Enough for a quiet window never to be resized. */
export const SMALLEST_SIZE = 32;
export const VALUES = 0;
export const TIMES = 1;

/** @internal */
export interface TimedState {
  values: Float64Array;
  times: Float64Array;
  now: number;
  dropped: number;
}

/** The samples of both that are young enough for the later of their times, in order of time. */
export function mergeStates(first: TimedState, second: TimedState, duration: number): TimedState {
  const now = Math.max(first.now, second.now);
  const total = first.values.length + second.values.length;
  const values = new Float64Array(total);
  const times = new Float64Array(total);
  let length = 0;
  for (let a = 0, b = 0; a + b < total;) {
    const isFirst = b === second.times.length || (a < first.times.length && first.times[a] <= second.times[b]);
    values[length] = isFirst ? first.values[a] : second.values[b];
    times[length] = isFirst ? first.times[a++] : second.times[b++];
    if (times[length] > now - duration) length++;
  }
  return {
    values: values.subarray(0, length),
    times: times.subarray(0, length),
    now,
    dropped: first.dropped + second.dropped,
  };
}

/**
 * Samples and their times, which never fall, in a float64 ring of two channels whose size follows its length.
 *
 * Invariant: after `expire`, every time is above `now - duration`, and a ring above the smallest size is a quarter
 * full.
 * @internal
 */
export class TimedQueue {
  readonly ring: Ring;
  /** Made afresh when the ring is resized. */
  summary: SummaryWindow;
  readonly duration: number;
  readonly maxSamples: number;
  /** The highest time so far. */
  now = -Infinity;
  /** The samples that were lost for any reason but their age. */
  dropped = 0;
  /** Made when a quantile is first asked for, and dropped when the ring is resized. */
  private ordered: QuantileWindow | undefined;

  constructor(ring: Ring, duration: number, maxSamples: number) {
    this.ring = ring;
    this.summary = new SummaryWindow(ring);
    this.duration = duration;
    this.maxSamples = maxSamples;
  }

  quantiles(): QuantileWindow {
    return this.ordered ??= new QuantileWindow(this.ring);
  }

  timeAt(index: number): number {
    return this.ring.data[this.ring.size + this.ring.slot(index)];
  }

  /** Lets go of the samples that are too old for `now`. */
  expire(): void {
    const { ring } = this;
    const { data, length, size } = ring;
    const cutoff = this.now - this.duration;
    let count = 0;
    for (let slot = ring.slot(0); count < length && data[size + slot] <= cutoff; slot = ring.wrap(slot + 1)) count++;
    if (count === 0) return;
    const shrinks = size > SMALLEST_SIZE && length - count < size / 4;
    if (!shrinks) this.ordered?.leaving(count);
    this.summary.leaving(count);
    ring.drop(count);
    if (shrinks) this.#resize(Math.max(2 * ring.length, SMALLEST_SIZE));
  }

  /** Moves to a time. If that is earlier, every sample's time goes back with it, so that each keeps its age. */
  setTime(now: number): void {
    if (now < this.now) this.#rewind(now);
    this.now = now;
  }

  /** Adds a sample at the time `now`. Above `maxSamples` the oldest goes. */
  push(sample: number): void {
    const { ring } = this;
    this.expire();
    if (ring.length === ring.size) this.#makeRoom();
    ring.data[ring.size + ring.head] = this.now;
    this.summary.append(sample);
    this.ordered?.wrote(1);
  }

  /** The queue must not be empty. */
  replaceNewest(sample: number): void {
    this.ordered?.retracting();
    replaceNewest(this.summary, sample);
    this.ordered?.wrote(1);
  }

  copy(channel: number): PlainArray<"float64"> {
    return this.ring.copy(0, this.ring.length, channel) as PlainArray<"float64">;
  }

  save(): TimedState {
    return { values: this.copy(VALUES), times: this.copy(TIMES), now: this.now, dropped: this.dropped };
  }

  load({ values, times, now, dropped }: TimedState): void {
    const { ring } = this;
    const { length } = values;
    ring.clear();
    this.#resize(Math.max(length, SMALLEST_SIZE));
    ring.store(0, times, 0, length, length, TIMES);
    ring.write(values, length);
    this.summary.reset();
    this.now = now;
    this.dropped = dropped;
  }

  /** How many samples `maxSamples` would push out, if `count` were added at these times. */
  excessOf(times: Float64Array, count: number): number {
    const { ring } = this;
    let excess = 0;
    for (let index = Math.max(0, this.maxSamples - ring.length); index < count; index++) {
      const victim = index - this.maxSamples;
      const time = victim >= 0 ? times[victim] : this.timeAt(ring.length + victim);
      if (time > times[index] - this.duration) excess++;
    }
    return excess;
  }

  #rewind(now: number): void {
    const { data, size } = this.ring;
    for (let cell = size; cell < 2 * size; cell++) data[cell] = now - (this.now - data[cell]);
  }

  #makeRoom(): void {
    const { ring } = this;
    if (ring.size < this.maxSamples) return this.#resize(2 * ring.size);
    this.ordered?.leaving(1);
    this.dropped++;
  }

  #resize(wanted: number): void {
    const size = Math.min(wanted, this.maxSamples);
    this.ordered = undefined;
    this.ring.resize(APPEND, size, size);
    this.summary = new SummaryWindow(this.ring);
  }
}
