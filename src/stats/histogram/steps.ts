import { bitsFor } from "./buckets.ts";
import { Step } from "./step.ts";

/**
 * Two histograms can be merged if they agree in these.
 * @internal
 */
export interface Scale {
  readonly duration: number;
  readonly steps: number;
  readonly relativeError: number;
}

/**
 * The steps of a window that have samples.
 *
 * Invariant: `live` is in order of time, and each of its steps is the current one or among the `steps - 1` before it.
 * @internal
 */
export class Steps {
  readonly scale: Scale;
  readonly bits: number;
  readonly live: Step[] = [];
  /** The highest time so far, and the index of its step. */
  now = -Infinity;
  current = -Infinity;
  /** The samples that were left out because they were late. */
  dropped = 0;
  /** A step that has just left, for the next one to use. */
  #spare: Step | undefined;

  constructor(scale: Scale) {
    this.scale = scale;
    this.bits = bitsFor(scale.relativeError);
  }

  /** Multiplying first keeps whole times exact, even if the length of a step is no float. */
  indexOf(time: number): number {
    return Math.floor(time * this.scale.steps / this.scale.duration);
  }

  /** The time from the start of the newest `count` steps up to now. */
  coveredBy(count: number): number {
    const { duration, steps } = this.scale;
    return (this.now * steps - (this.current + 1 - count) * duration) / steps;
  }

  hasLeft(index: number): boolean {
    return index <= this.current - this.scale.steps;
  }

  /** Moves on to a time, which has this `index`, if it is later. */
  advance(time: number, index: number): void {
    if (time > this.now) this.now = time;
    if (index > this.current) this.#turnTo(index);
  }

  /** Moves to a time. If that is earlier, each step goes back with it, and stays as many steps old as it was. */
  setTime(time: number): void {
    const index = this.indexOf(time);
    if (time >= this.now) return this.advance(time, index);
    for (const step of this.live) step.index += index - this.current;
    this.now = time;
    this.current = index;
  }

  /** The step of an index that is in the window. */
  stepAt(index: number): Step {
    const { live } = this;
    let place = live.length;
    while (place > 0 && live[place - 1].index > index) place--;
    return place > 0 && live[place - 1].index === index ? live[place - 1] : this.#insert(place, index);
  }

  /** `other` may be these steps. */
  merge(other: Steps): void {
    this.advance(other.now, other.current);
    for (const step of other.live) if (!this.hasLeft(step.index)) this.stepAt(step.index).merge(step);
    this.dropped += other.dropped;
  }

  /** The steps with samples among the newest `count`. */
  newest(count: number): Step[] {
    return this.live.filter(({ index }) => index > this.current - count);
  }

  clear(): void {
    this.live.length = this.dropped = 0;
    this.now = this.current = -Infinity;
    this.#spare = undefined;
  }

  #turnTo(index: number): void {
    const { live } = this;
    this.current = index;
    this.#spare = undefined;
    while (live.length > 0 && this.hasLeft(live[0].index)) this.#spare = live.shift();
    if (live.length === 0 || !this.#spare?.isWorthKeeping) this.#spare = undefined;
  }

  #insert(place: number, index: number): Step {
    const step = this.#spare ?? new Step(this.bits);
    this.#spare = undefined;
    step.clear();
    step.index = index;
    this.live.splice(place, 0, step);
    return step;
  }
}
