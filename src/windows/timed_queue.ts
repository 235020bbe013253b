import { APPEND } from "../common/checks/actions.ts";
import type { PlainArray } from "../common/dtypes.ts";
import type { Ring } from "../ring/ring.ts";
import { QuantileWindow } from "./quantile_window.ts";
import { SumWindow } from "./sum_window.ts";
import { SummaryWindow } from "./summary_window.ts";
import { replaceNewest } from "./window.ts";

/** Enough for a quiet window never to be resized. */
export const SMALLEST_SIZE = 32;
export const VALUES = 0;
export const TIMES = 1;

/**
 * The last sample that has left a window, which a gauge and a counter still need. Its time is -Infinity if none has.
 * @internal
 */
export interface Departed {
  value: number;
  time: number;
}

/** @internal */
export interface TimedState {
  departed: Departed;
  values: Float64Array;
  times: Float64Array;
  now: number;
  dropped: number;
}

export function emptyState(): TimedState {
  const none = new Float64Array(0);
  return { departed: { value: 0, time: -Infinity }, values: none, times: none, now: -Infinity, dropped: 0 };
}

/** A sample at the time `now` is never too old, even where `now` is so large that the duration is rounded away. */
export function isTooOld(time: number, now: number, duration: number): boolean {
  return time <= now - duration && time < now;
}

/** The samples of both in order of time, at the later of their times. Some may be too old for that. */
export function mergeStates(first: TimedState, second: TimedState): TimedState {
  const total = first.values.length + second.values.length;
  const values = new Float64Array(total);
  const times = new Float64Array(total);
  let inFirst = 0;
  let inSecond = 0;
  for (let place = 0; place < total; place++) {
    const isFirst = (first.times[inFirst] ?? Infinity) <= (second.times[inSecond] ?? Infinity);
    values[place] = isFirst ? first.values[inFirst] : second.values[inSecond];
    times[place] = isFirst ? first.times[inFirst] : second.times[inSecond];
    if (isFirst) inFirst++;
    else inSecond++;
  }
  const departed = first.departed.time > second.departed.time ? first.departed : second.departed;
  return { departed, values, times, now: Math.max(first.now, second.now), dropped: first.dropped + second.dropped };
}

/** A state from which the oldest `count` samples have left. */
export function withoutOldest(state: TimedState, count: number, skipsNaN: boolean): TimedState {
  const { values, times } = state;
  let last = count - 1;
  while (last >= 0 && skipsNaN && Number.isNaN(values[last])) last--;
  const isLater = last >= 0 && times[last] >= state.departed.time;
  const departed = isLater ? { value: values[last], time: times[last] } : state.departed;
  return { ...state, departed, values: values.subarray(count), times: times.subarray(count) };
}

/**
 * Samples and their times, which never fall, in a float64 ring of two channels whose size follows its length.
 *
 * Invariant: after `expire`, no sample is too old, and a ring above the smallest size is a quarter full.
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
  readonly departed: Departed = emptyState().departed;
  /** Made when a quantile is first asked for, and dropped when the ring is resized. */
  private ordered: QuantileWindow | undefined;

  constructor(ring: Ring, duration: number, maxSamples: number) {
    this.ring = ring;
    this.summary = new SummaryWindow(new SumWindow(ring));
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
    const { now, duration } = this;
    let count = 0;
    let slot = ring.slot(0);
    while (count < length && isTooOld(data[size + slot], now, duration)) {
      count++;
      slot = ring.wrap(slot + 1);
    }
    if (count === 0) return;
    this.#noteDeparture(count);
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

  /** Moves on to a time, if it is later. */
  moveOnTo(time: number): void {
    if (time > this.now) this.now = time;
  }

  countDropped(count: number): void {
    this.dropped += count;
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

  /** Adds a sample at a time up to `now`, as `insertAll` does. One that is too old for the window counts as dropped. */
  insert(sample: number, time: number): void {
    if (time === this.now) return this.push(sample);
    if (isTooOld(time, this.now, this.duration)) this.countDropped(1);
    this.insertAll([sample], [time]);
  }

  /**
   * Adds samples whose times are in order and up to `now`, each after those of the same time. The later samples are
   * taken out and put back, so the cost follows their number. A sample that is too old leaves at once.
   */
  insertAll(samples: ArrayLike<number>, times: ArrayLike<number>): void {
    const { ring, now } = this;
    this.expire();
    let next = 0;
    for (; next < times.length && isTooOld(times[next], now, this.duration); next++) {
      this.#offerDeparture(samples[next], times[next]);
    }
    if (next === times.length) return;
    // These are newest first.
    const laterSamples: number[] = [];
    const laterTimes: number[] = [];
    while (ring.length > 0 && this.timeAt(ring.length - 1) > times[next]) {
      laterTimes.push(this.timeAt(ring.length - 1));
      this.ordered?.retracting();
      this.summary.retracting();
      laterSamples.push(ring.data[ring.dropNewest()]);
    }
    // `push` gives each the time `now`, and nothing more expires at an earlier one.
    while (next < times.length || laterTimes.length > 0) {
      const isNew = next < times.length && times[next] < (laterTimes.at(-1) ?? Infinity);
      this.now = isNew ? times[next] : laterTimes.pop()!;
      this.push(isNew ? samples[next] : laterSamples.pop()!);
      if (isNew) next++;
    }
    this.now = now;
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
    const { now, dropped } = this;
    return { departed: { ...this.departed }, values: this.copy(VALUES), times: this.copy(TIMES), now, dropped };
  }

  load({ departed, values, times, now, dropped }: TimedState): void {
    const { ring } = this;
    const { length } = values;
    ring.clear();
    this.#resize(Math.max(length, SMALLEST_SIZE));
    ring.store(0, times, 0, length, length, TIMES);
    ring.write(values, length);
    this.summary.reset();
    this.now = now;
    this.dropped = dropped;
    Object.assign(this.departed, departed);
  }

  /** Whether `maxSamples` would push a sample out, if one were added at this time. */
  overflowsAt(time: number): boolean {
    if (this.ring.length < this.maxSamples) return false;
    return !isTooOld(Math.min(time, this.timeAt(0)), Math.max(time, this.now), this.duration);
  }

  /** How many samples `maxSamples` would push out, if `count` were added at these times. */
  excessOf(times: Float64Array, count: number): number {
    const { ring } = this;
    let excess = 0;
    for (let index = Math.max(0, this.maxSamples - ring.length); index < count; index++) {
      const victim = index - this.maxSamples;
      const time = victim >= 0 ? times[victim] : this.timeAt(ring.length + victim);
      if (!isTooOld(time, times[index], this.duration)) excess++;
    }
    return excess;
  }

  #rewind(now: number): void {
    const { data, size } = this.ring;
    for (let cell = size; cell < 2 * size; cell++) data[cell] = now - (this.now - data[cell]);
    this.departed.time = now - (this.now - this.departed.time);
  }

  /** Before the oldest `count` samples go. */
  #noteDeparture(count: number): void {
    const { ring } = this;
    let index = count - 1;
    while (index > 0 && ring.skipsNaN && Number.isNaN(ring.data[ring.slot(index)])) index--;
    this.#offerDeparture(ring.data[ring.slot(index)], this.timeAt(index));
  }

  /** A gap that is skipped is no sample. After a merge or an insertion, one may have left that is later. */
  #offerDeparture(value: number, time: number): void {
    const { departed } = this;
    if (time < departed.time || (value !== value && this.ring.skipsNaN)) return;
    departed.value = value;
    departed.time = time;
  }

  #makeRoom(): void {
    const { ring } = this;
    if (ring.size < this.maxSamples) return this.#resize(2 * ring.size);
    this.#noteDeparture(1);
    this.ordered?.leaving(1);
    this.dropped++;
  }

  #resize(wanted: number): void {
    const size = Math.min(wanted, this.maxSamples);
    this.ordered = undefined;
    this.ring.resize(APPEND, size, size);
    this.summary = new SummaryWindow(new SumWindow(this.ring));
  }
}
