import type { Ring } from "./ring.ts";

/** The base of the built-in iterators, which gives them `map`, `take` and so on where the runtime has those. */
const BuiltInIterator = ((globalThis as { Iterator?: unknown }).Iterator ?? Object) as new () => object;

/**
 * Yields a channel's samples, and sees writes made meanwhile. Unlike a generator, it can be inlined into a loop.
 * @internal
 */
export class SampleIterator extends BuiltInIterator implements IterableIterator<number> {
  readonly #ring: Ring;
  readonly #channel: number;
  #index = 0;

  constructor(ring: Ring, channel: number) {
    super();
    this.#ring = ring;
    this.#channel = channel;
  }

  next(): IteratorResult<number> {
    const ring = this.#ring;
    const index = this.#index;
    const done = index < 0 || index >= ring.length;
    this.#index = done ? -1 : index + 1;
    return { value: done ? undefined : ring.elementAt(this.#channel * ring.size + ring.slot(index)), done } as never;
  }

  return(value?: unknown): IteratorResult<number> {
    this.#index = -1;
    return { value, done: true };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
