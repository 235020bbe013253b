import { MinHeap } from "../common/min_heap.ts";
import type { Figures } from "./open_bucket.ts";
import type { Plan } from "./plan.ts";
import type { Stream } from "./stream.ts";

/**
 * The keys that have a bucket to hand on at one index. One may be listed twice.
 * @internal
 */
export interface Entry {
  readonly index: number;
  readonly end: number;
  readonly streams: Stream[];
  /** So many of them have had their turn. */
  done: number;
}

/**
 * Which buckets are to be handed on, in order of time. So closing costs what closes, however many keys there are.
 * @internal
 */
export class Agenda {
  /** The entry with the lowest index. */
  first: Entry | undefined;
  readonly #plan: Plan;
  readonly #entries = new Map<number, Entry>();
  readonly #indexes = new MinHeap();

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  /** Infinity if there is no entry. */
  get lowestIndex(): number {
    return this.first === undefined ? Infinity : this.first.index;
  }

  add(index: number, stream: Stream): void {
    const known = this.#entries.get(index);
    if (known !== undefined) {
      known.streams.push(stream);
      return;
    }
    const entry = { index, end: this.#plan.bucketing.endOf(index), streams: [stream], done: 0 };
    this.#entries.set(index, entry);
    this.#indexes.add(index);
    if (index === this.#indexes.lowest) this.first = entry;
  }

  /** Hands on the buckets of the first entry, which must have closed. If `receive` throws, that one and the rest stay. */
  handOnFirst(receive: (figures: Figures) => void): void {
    const entry = this.first!;
    const { index, streams } = entry;
    if (entry.done === 0) streams.sort((first, second) => first.order - second.order);
    for (; entry.done < streams.length; entry.done++) {
      const stream = streams[entry.done];
      if (stream.nextIndex > index) continue;
      stream.handOn(index, receive);
      if (this.#plan.empty !== "drop" && stream.nextIndex < Infinity) this.add(stream.nextIndex, stream);
    }
    this.#entries.delete(index);
    this.#indexes.removeLowest();
    this.first = this.#entries.get(this.#indexes.lowest);
  }
}
