import { SIEVE_BELOW, SIEVE_GAPS, SIEVE_HIGH, SIEVE_KEPT, SIEVE_LOW, SIEVE_WITHIN } from "../kernels/contract.ts";
import { sift } from "../kernels/search.ts";
import type { Ring } from "../ring/ring.ts";

/** So many samples stay in the cache from one sieve to the next. */
const SIFTED_AT_ONCE = 16384;

/**
 * Counts a ring's samples against two bounds, and keeps those from the low to the high one while it has room.
 * @internal
 */
export class Sieve {
  readonly low: number;
  readonly high: number;
  readonly kept: Float64Array;
  readonly #cells: Float64Array;

  constructor(low: number, high: number, room: number) {
    this.low = low;
    this.high = high;
    this.#cells = new Float64Array(SIEVE_KEPT + room);
    this.#cells[SIEVE_LOW] = low;
    this.#cells[SIEVE_HIGH] = high;
    this.kept = this.#cells.subarray(SIEVE_KEPT);
  }

  /** How many samples were below the low bound. */
  get below(): number {
    return this.#cells[SIEVE_BELOW];
  }

  /** How many were from the low to the high bound, whether there was room for them or not. */
  get within(): number {
    return this.#cells[SIEVE_WITHIN];
  }

  get gaps(): number {
    return this.#cells[SIEVE_GAPS];
  }

  /** Takes in a run of a ring's slots. */
  take(ring: Ring, slot: number, count: number): void {
    sift(ring.memory, slot, count, this.#cells);
  }
}

/** Puts a ring through new sieves, in one pass. */
export function siftAll(ring: Ring, sieves: readonly Sieve[]): void {
  let index = 0;
  while (index < ring.length) {
    const slot = ring.slot(index);
    const count = ring.run(slot, Math.min(SIFTED_AT_ONCE, ring.length - index));
    for (const sieve of sieves) sieve.take(ring, slot, count);
    index += count;
  }
}

export function sifted(ring: Ring, low: number, high: number, room: number): Sieve {
  const sieve = new Sieve(low, high, room);
  siftAll(ring, [sieve]);
  return sieve;
}
