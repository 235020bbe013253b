import type { Ring } from "../ring/ring.ts";

/**
 * Answers two rare questions about a ring of floats by reading it backwards. It remembers what it has read, so an
 * answer costs amortised O(1). A sample's position is the number written before it. The newest is never remembered,
 * since it can be replaced.
 * @internal
 */
export class LookBack {
  readonly #ring: Ring;
  /** The samples from `flatFrom` up to `flatTo` are all `flatValue`, or NaN. */
  #flatFrom = 0;
  #flatTo = 0;
  #flatValue = NaN;
  /** The position of a sample that counts and is not finite. */
  #nonFinite = -1;

  constructor(ring: Ring) {
    this.#ring = ring;
  }

  /** The value that all samples but NaN have, or NaN if they differ. `written` is the number ever written. */
  flatValue(written: number): number {
    const ring = this.#ring, oldest = written - ring.length;
    let value = NaN, from = written - 1;
    while (from > oldest) {
      const isKnown = from === this.#flatTo && this.#flatFrom < from && !differ(value, this.#flatValue);
      const sample = isKnown ? this.#flatValue : ring.get(ring.slot((from - 1 - oldest) | 0));
      if (differ(value, sample)) break;
      if (sample === sample) value = sample;
      from = isKnown ? this.#flatFrom : from - 1;
    }
    this.#flatFrom = from;
    this.#flatTo = written - 1;
    this.#flatValue = value;
    const newest = ring.get(ring.wrap(ring.head - 1));
    return from > oldest || differ(value, newest) ? NaN : value === value ? value : newest;
  }

  /** Whether a sample that counts is NaN or infinite. It costs O(length) if none is. */
  holdsNonFinite(written: number): boolean {
    const ring = this.#ring, oldest = written - ring.length;
    if (this.#nonFinite >= oldest) return true;
    for (let index = ring.length - 1; index >= 0; index--) {
      const sample = ring.get(ring.slot(index));
      if (Number.isFinite(sample) || (ring.skipsNaN && sample !== sample)) continue;
      if (index < ring.length - 1) this.#nonFinite = oldest + index;
      return true;
    }
    return false;
  }
}

/** NaN differs from nothing. */
function differ(a: number, b: number): boolean {
  return a < b || a > b;
}
