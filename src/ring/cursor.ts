/**
 * The positions of a ring, apart from what it stores. An index counts from the oldest element; a slot is a place in
 * the storage. Any range is at most two runs of slots: one up to the end of the storage, and one from slot 0.
 * @internal
 */
export class Cursor {
  /** Slots in the storage. */
  size = 0;
  /** The most elements kept. */
  capacity = 0;
  /** The slot that the next element goes to. */
  head = 0;
  length = 0;

  constructor(size: number, capacity: number) {
    this.size = size;
    this.capacity = capacity;
  }

  /** Puts the end of `length` elements at the slot `head`. */
  moveTo(head: number, length: number): void {
    this.head = head;
    this.length = length;
  }

  /** A capacity below the length drops the oldest. */
  setCapacity(capacity: number): void {
    this.moveTo(this.head, Math.min(this.length, capacity));
    this.capacity = capacity;
  }

  /** Brings a position that is at most one lap out back into the storage. */
  wrap(position: number): number {
    return position < 0 ? position + this.size : position >= this.size ? position - this.size : position;
  }

  slot(index: number): number {
    return this.wrap(this.head - this.length + index);
  }

  /** The slot of an index that may count from the newest, or -1 if there is no such element. */
  find(index: number): number {
    const forward = index < 0 ? index + this.length : index;
    return forward >= 0 && forward < this.length ? this.slot(forward) : -1;
  }

  /** How many of `count` slots from `slot` lie before the end of the storage. */
  run(slot: number, count: number): number {
    return Math.min(count, this.size - slot);
  }

  /** Takes the slot for one more element, dropping the oldest when full. */
  claim(): number {
    const slot = this.head;
    this.head = slot + 1 === this.size ? 0 : slot + 1;
    if (this.length < this.capacity) this.length++;
    return slot;
  }

  /** `claim` for a ring that is full. */
  turn(): void {
    const next = this.head + 1;
    this.head = next === this.size ? 0 : next;
  }

  /** Counts in `count` elements, at most `size`, that were stored from `head` on. */
  advance(count: number): void {
    this.moveTo(this.wrap(this.head + count), Math.min(this.length + count, this.capacity));
  }

  /** Counts in `count` elements before the oldest, and gives the first of their slots. There must be room. */
  retreat(count: number): number {
    this.moveTo(this.head, this.length + count);
    return this.slot(0);
  }

  /** Forgets up to `count` of the oldest elements, and says how many. */
  drop(count: number): number {
    const dropped = Math.min(count, this.length);
    this.moveTo(this.head, this.length - dropped);
    return dropped;
  }

  /** Forgets the newest element, which must exist, and gives its slot. */
  dropNewest(): number {
    this.moveTo(this.wrap(this.head - 1), this.length - 1);
    return this.head;
  }

  clear(): void {
    this.moveTo(0, 0);
  }
}
