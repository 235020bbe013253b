import { EXTEND } from "../common/actions.ts";
import { checkCapacity, checkInteger, checkIterable, CREATE, type Owner } from "../common/checks.ts";
import { formatBuffer } from "../common/format.ts";
import { Cursor } from "./cursor.ts";

/**
 * A plain array under a cursor. Slots are first used in order, so the array grows only as it fills.
 * @internal
 */
export class ItemRing<T> extends Cursor {
  readonly owner: Owner;
  readonly items: (T | undefined)[] = [];

  constructor(owner: Owner, capacity: number) {
    const size = checkCapacity(owner, CREATE, capacity);
    super(size, size);
    this.owner = owner;
  }

  push(item: T): void {
    this.items[this.claim()] = item;
  }

  shift(): T | undefined {
    if (this.length === 0) return undefined;
    const slot = this.slot(0), item = this.items[slot];
    // A number holds no memory, and `undefined` would make the engine box every number in the array.
    if (typeof item !== "number") this.items[slot] = undefined;
    this.drop(1);
    return item;
  }

  /** Reads all of a user's items first, so that an iterator that throws changes nothing. */
  collect(items: Iterable<T>): T[] {
    return Array.from(checkIterable(this.owner, EXTEND, "the items", items) as Iterable<T>);
  }

  override clear(): void {
    super.clear();
    this.items.length = 0;
  }
}

/** What every buffer of any values can do. It lets go of what it evicts. Order is oldest first. */
export abstract class ItemBuffer<T> implements Iterable<T> {
  readonly #ring: ItemRing<T>;

  /** @internal */
  constructor(ring: ItemRing<T>) {
    this.#ring = ring;
    ring.owner.buffer = this;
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
    const slot = this.#ring.find(checkInteger(this.#ring.owner, "read", "index", index));
    return slot < 0 ? undefined : this.#ring.items[slot];
  }

  /** The oldest item, or `undefined`. */
  peek(): T | undefined {
    return this.at(0);
  }

  /** The items in a new array. */
  toArray(): T[] {
    const ring = this.#ring, slot = ring.slot(0), run = ring.run(slot, ring.length);
    return ring.items.slice(slot, slot + run).concat(ring.items.slice(0, ring.length - run)) as T[];
  }

  /** Yields the items. Like an array's iterator, it sees writes made meanwhile. */
  *[Symbol.iterator](): IterableIterator<T> {
    for (let index = 0; index < this.#ring.length; index++) yield this.at(index) as T;
  }

  /** Removes every item. */
  clear(): void {
    this.#ring.clear();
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
