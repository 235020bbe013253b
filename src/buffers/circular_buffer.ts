import { ownerNamed } from "../common/checks.ts";
import { ItemBuffer, ItemRing } from "../ring/item_buffer.ts";

/**
 * The newest `capacity` items, of any type. `append`, `shift` and `at` cost O(1).
 *
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { CircularBuffer } from "@numring/numring";
 *
 * const log = new CircularBuffer<string>(2);
 * log.extend(["a", "b", "c"]);
 * assertEquals(log.toArray(), ["b", "c"]);
 * ```
 */
export class CircularBuffer<T = unknown> extends ItemBuffer<T> {
  readonly #ring: ItemRing<T>;

  /** Makes a buffer whose storage grows to `capacity` items as it fills. */
  constructor(capacity: number) {
    const ring = new ItemRing<T>(ownerNamed("CircularBuffer"), capacity);
    super(ring);
    this.#ring = ring;
  }

  /** Adds an item, dropping the oldest when full. */
  append(item: T): void {
    this.#ring.push(item);
  }

  /** Appends each item. */
  extend(items: Iterable<T>): void {
    for (const item of this.#ring.collect(items)) this.#ring.push(item);
  }

  /** Takes the oldest item out. `undefined` when empty. */
  shift(): T | undefined {
    return this.#ring.shift();
  }
}
