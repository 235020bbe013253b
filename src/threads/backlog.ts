import { now } from "../common/clock.ts";
import type { SharedRing } from "./shared_ring.ts";
import { listen, sleep, sleepAsync } from "./sync.ts";
import { type Transfer, Write } from "./transfers.ts";

/** A pending `Atomics.waitAsync` keeps no runtime alive, so a timer always runs beside it. */
const KEEP_ALIVE_MS = 1000;
const POLL_MS = 2;
/** Wakes to follow at once, before the event loop gets a turn. */
const EAGER_ROUNDS = 4;

/** By buffer identity, so that two attachments on one thread share theirs. */
const backlogs = new Map<string, Backlog>();

/**
 * The calls of this thread that are waiting on one buffer, in call order. A blocking call keeps the async ones
 * moving, since their event loop cannot.
 * @internal
 */
export class Backlog {
  readonly #header: Int32Array;
  readonly #identity: string;
  readonly #writes = new Set<Transfer>();
  readonly #reads = new Set<Transfer>();
  #deadline = Infinity;
  #isListening = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  static find(shared: SharedRing): Backlog | undefined {
    return backlogs.size === 0 ? undefined : backlogs.get(shared.layout.identity);
  }

  static of(shared: SharedRing): Backlog {
    return Backlog.find(shared) ?? new Backlog(shared);
  }

  private constructor(shared: SharedRing) {
    this.#header = shared.header;
    this.#identity = shared.layout.identity;
  }

  /** Whether an async write of this thread is still partway through its block, after moving what it can. */
  holdsLock(): boolean {
    this.watch();
    const [first] = this.#writes;
    return first instanceof Write && first.holdsLock;
  }

  /** Blocks until the transfer is over. */
  run(transfer: Transfer): void {
    this.#add(transfer);
    while (!transfer.isOver) {
      const token = listen(this.#header);
      this.#advance();
      if (!transfer.isOver) sleep(this.#header, token, this.#deadline - now());
    }
    this.watch();
  }

  /** Settles when the transfer is over. It rejects only if the signal stops it before it has moved anything. */
  runAsync(transfer: Transfer, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const abort = (): void => {
        if (transfer.count === 0) reject(signal!.reason);
        this.#end(transfer);
        this.watch();
      };
      signal?.addEventListener("abort", abort);
      transfer.onOver = () => {
        signal?.removeEventListener("abort", abort);
        resolve();
      };
      this.#add(transfer);
      this.watch();
    });
  }

  /** Moves what can be moved, and arranges to be called again at the next wake or deadline. */
  watch(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#timer = undefined;
    let pause = 0;
    for (let round = 0; round < EAGER_ROUNDS && !this.#isEmpty(); round++) {
      const token = listen(this.#header);
      this.#advance();
      if (this.#isEmpty()) break;
      const patience = Math.max(0, Math.min(this.#deadline - now(), KEEP_ALIVE_MS));
      if (this.#isListening || this.#listen(token, patience) === false) {
        pause = this.#isListening ? patience : Math.min(patience, POLL_MS);
        break;
      }
    }
    // A worklet has no timers, and needs none to stay alive.
    if (!this.#isEmpty()) this.#timer = globalThis.setTimeout?.(() => this.watch(), Math.ceil(pause));
    else if (backlogs.get(this.#identity) === this) backlogs.delete(this.#identity);
  }

  /** Says whether the wake has already come. */
  #listen(token: number, patience: number): boolean {
    const wake = sleepAsync(this.#header, token, patience);
    if (typeof wake === "boolean") return wake;
    this.#isListening = true;
    wake.then(() => {
      this.#isListening = false;
      this.watch();
    });
    return false;
  }

  #isEmpty(): boolean {
    return this.#writes.size + this.#reads.size === 0;
  }

  #add(transfer: Transfer): void {
    backlogs.set(this.#identity, this);
    (transfer instanceof Write ? this.#writes : this.#reads).add(transfer);
    this.#deadline = Math.min(this.#deadline, transfer.deadline);
    this.#advance();
  }

  #end(transfer: Transfer): void {
    if (this.#writes.delete(transfer) || this.#reads.delete(transfer)) transfer.end();
  }

  #advance(): void {
    for (let hasChanged = true; hasChanged;) {
      const wrote = this.#step(this.#writes), read = this.#step(this.#reads);
      hasChanged = this.#expire() || wrote || read;
    }
  }

  /** Steps the oldest transfers until one has to wait, and says whether anything happened. */
  #step(queue: Set<Transfer>): boolean {
    let hasChanged = false;
    for (const transfer of queue) {
      const { count } = transfer;
      transfer.isComplete = transfer.step();
      if (!transfer.isComplete) return hasChanged || transfer.count > count;
      this.#end(transfer);
      hasChanged = true;
    }
    return hasChanged;
  }

  #expire(): boolean {
    const time = now();
    if (time < this.#deadline) return false;
    this.#deadline = Infinity;
    for (const transfer of [...this.#writes, ...this.#reads]) {
      if (transfer.deadline <= time) this.#end(transfer);
      else this.#deadline = Math.min(this.#deadline, transfer.deadline);
    }
    return true;
  }
}
