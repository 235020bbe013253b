import { QUERY } from "../common/checks/actions.ts";
import { checkInteger, refuseOptions } from "../common/checks/arguments.ts";
import { formatBuffer } from "../common/format.ts";
import { offerStorage, type Storage } from "../common/storage.ts";
import type { ItemRing } from "./item_ring.ts";

/** What every buffer of any values can do. It lets go of what it evicts. Order is oldest first. */
export abstract class ItemBuffer<T> implements Iterable<T> {
  readonly #ring: ItemRing<T>;

  /** @internal */
  constructor(ring: ItemRing<T>) {
    this.#ring = ring;
    ring.owner.buffer = this;
    offerStorage<ItemBuffer<unknown>>(ItemBuffer.prototype, ItemBuffer.#storageOf);
  }

  static #storageOf(buffer: ItemBuffer<unknown>): Storage {
    const ring = buffer.#ring;
    return {
      chunks: () => [{ values: ring.toArray(), length: ring.length }],
      copy: (longest) => ring.length > longest ? undefined : ring.toArray(),
    };
  }

  /** The number of items held. */
  get length(): number {
    return this.#ring.length;
  }

  /** The most items that can be held. */
  get capacity(): number {
    return this.#ring.capacity;
  }

  /** Whether there are no items. */
  get isEmpty(): boolean {
    return this.#ring.length === 0;
  }

  /** Whether the length has reached the capacity. */
  get isFull(): boolean {
    return this.#ring.length === this.#ring.capacity;
  }

  /** The item at `index`, or `undefined`. A negative index counts from the newest. */
  at(index: number): T | undefined {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const slot = this.#ring.find(checkInteger(this.#ring.owner, QUERY, "index", index));
    return slot < 0 ? undefined : this.#ring.items[slot];
  }

  /** The oldest item, or `undefined`. */
  peek(): T | undefined {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.at(0);
  }

  /** The items in a new array. */
  toArray(): T[] {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#ring.toArray();
  }

  /** The same as `toArray`, so that `JSON.stringify` shows the items. */
  toJSON(): T[] {
    return this.#ring.toArray();
  }

  /** Yields the items. Like an array's iterator, it sees writes made meanwhile. */
  *[Symbol.iterator](): IterableIterator<T> {
    for (let index = 0; index < this.#ring.length; index++) yield this.at(index) as T;
  }

  /** Removes every item. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#ring.clear();
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return this.#ring.owner.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](
    _depth: number,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    const show = (index: number): string => inspect(this.at(index), { ...options, depth: 1, customInspect: false });
    return formatBuffer(this.#ring.owner.className, this, show);
  }
}
