import { now } from "../common/clock.ts";
import { READ_CURSOR, READ_TURN, WRITE_CURSOR, WRITE_TURN } from "./header.ts";
import { wake } from "./sync.ts";

// The words of each side, from WRITE_TURN and READ_TURN on.
/** The ticket of the oldest waiter that has been passed over, or 0. */
const CLAIM = 0;
const TICKETS = 1;
/** It rises whenever the claimant sees the other side move, so it stands still if that thread is dead or stuck. */
const PULSE = 2;

/** How long a waiter stands back for a claim that gets nowhere. */
const PATIENCE_MS = 50;

/** Whether a waiter has a claim on the writers' side, or on the readers'. */
export function isClaimed(header: Int32Array, isWrite: boolean): boolean {
  return header[(isWrite ? WRITE_TURN : READ_TURN) + CLAIM] !== 0;
}

/**
 * Keeps a waiter from starving. A lock goes to whoever is quickest, and room or samples to whoever needs least. So a
 * waiter that has been passed over claims the next turn, and the others that can wait stand back for it.
 * @internal
 */
export class Turn {
  /** When to look again, even without a wake. */
  retryAt = Infinity;
  readonly #header: Int32Array;
  readonly #words: number;
  readonly #ownCursor: number;
  readonly #otherCursor: number;
  #ticket = 0;
  #isPassedOver = false;
  // What it saw at its last look.
  #own = 0;
  #other = 0;
  #claim = 0;
  #pulse = 0;

  constructor(header: Int32Array, isWrite: boolean) {
    this.#header = header;
    this.#words = isWrite ? WRITE_TURN : READ_TURN;
    this.#ownCursor = isWrite ? WRITE_CURSOR : READ_CURSOR;
    this.#otherCursor = isWrite ? READ_CURSOR : WRITE_CURSOR;
  }

  /** Whether this waiter may try now. */
  mayGo(): boolean {
    const header = this.#header;
    const words = this.#words;
    const claim = Atomics.load(header, words + CLAIM);
    if (claim !== 0 && claim !== this.#ticket && !this.#outranks(claim)) {
      const pulse = Atomics.load(header, words + PULSE);
      if (claim !== this.#claim || pulse !== this.#pulse) this.retryAt = now() + PATIENCE_MS;
      this.#claim = claim;
      this.#pulse = pulse;
      if (now() < this.retryAt) return false;
      Atomics.compareExchange(header, words + CLAIM, claim, 0);
    }
    this.#claim = 0;
    this.retryAt = Infinity;
    return true;
  }

  /** Notes that it still has to wait. */
  waits(): void {
    const header = this.#header;
    const words = this.#words;
    const own = Atomics.load(header, this.#ownCursor);
    const other = Atomics.load(header, this.#otherCursor);
    // Tickets are odd, so that none is 0.
    if (this.#ticket === 0) this.#ticket = Atomics.add(header, words + TICKETS, 2) | 1;
    else if (own !== this.#own || other !== this.#other) {
      const claim = Atomics.load(header, words + CLAIM);
      this.#isPassedOver ||= own !== this.#own;
      if (claim === this.#ticket) Atomics.add(header, words + PULSE, 1);
      else if (this.#isPassedOver && (claim === 0 || this.#outranks(claim))) {
        Atomics.compareExchange(header, words + CLAIM, claim, this.#ticket);
      }
    }
    this.#own = own;
    this.#other = other;
  }

  /** Gives up its claim, if it has one. */
  end(): void {
    const ticket = this.#ticket;
    const claimAt = this.#words + CLAIM;
    this.retryAt = Infinity;
    if (ticket !== 0 && Atomics.compareExchange(this.#header, claimAt, ticket, 0) === ticket) wake(this.#header);
  }

  #outranks(claim: number): boolean {
    return this.#ticket !== 0 && ((this.#ticket - claim) | 0) < 0;
  }
}
