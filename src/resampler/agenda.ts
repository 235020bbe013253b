import { MinHeap } from "../common/min_heap.ts";
import type { Stream } from "./stream.ts";

/**
 * The keys that have a bucket to hand on at one index. One may be listed twice.
 * @internal
 */
export interface Entry {
  streams: Stream[];
  /** Whether its buckets have begun to go. The streams are then in order, and stay as they are. */
  isClosing: boolean;
  /** So many of them have had their turn. */
  done: number;
}

/**
 * Which buckets are to be handed on, in order of time. So closing costs what closes, however many keys there are.
 * @internal
 */
export class Agenda {
  /** It is Infinity if there is no entry. */
  lowestIndex = Infinity;
  readonly #entries = new Map<number, Entry>();
  #indexes = new MinHeap();
  /** How many times a stream is listed, and about how many of those are of abandoned streams. */
  #listings = 0;
  #staleListings = 0;

  add(index: number, stream: Stream): void {
    this.#listings++;
    const known = this.#entries.get(index);
    if (known !== undefined) {
      known.streams.push(stream);
      return;
    }
    this.#entries.set(index, { streams: [stream], isClosing: false, done: 0 });
    this.#indexes.add(index);
    this.lowestIndex = this.#indexes.lowest;
  }

  /** The entry with the lowest index, which must have closed. It stays until `removeFirst`. */
  closeFirst(): Entry {
    const entry = this.#entries.get(this.lowestIndex)!;
    if (!entry.isClosing) entry.streams.sort((first, second) => first.order - second.order);
    entry.isClosing = true;
    return entry;
  }

  removeFirst(): void {
    this.#listings -= this.#entries.get(this.lowestIndex)!.streams.length;
    this.#entries.delete(this.lowestIndex);
    this.#indexes.removeLowest();
    this.lowestIndex = this.#indexes.lowest;
  }

  /** For a stream that was abandoned, and is listed about so many times. Such listings go once they are half of all. */
  noteAbandoned(listings: number): void {
    this.#staleListings += listings;
    if (2 * this.#staleListings <= this.#listings) return;
    this.#indexes = new MinHeap();
    this.#listings = 0;
    this.#staleListings = 0;
    for (const [index, entry] of this.#entries) {
      if (!entry.isClosing) entry.streams = entry.streams.filter((stream) => !stream.isAbandoned);
      this.#listings += entry.streams.length;
      if (entry.streams.length > 0) this.#indexes.add(index);
      else this.#entries.delete(index);
    }
    this.lowestIndex = this.#indexes.lowest;
  }
}
