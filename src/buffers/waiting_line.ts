/** The longest delay that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1;

interface Waiter<Offer, Result> {
  readonly offer: Offer;
  readonly settle: (result: Result) => void;
}

/**
 * Async calls that wait for their turn, first come, first served.
 * @internal
 */
export class WaitingLine<Offer, Result> {
  readonly #waiters = new Set<Waiter<Offer, Result>>();

  get size(): number {
    return this.#waiters.size;
  }

  /** Waits to be served. Gives `late` at the timeout, and rejects at the signal. */
  join(offer: Offer, late: Result, timeout: number, signal: AbortSignal | undefined): Promise<Result> {
    if (timeout === 0) return Promise.resolve(late);
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const leave = (): void => {
        this.#waiters.delete(waiter);
        if (timer !== undefined) clearTimeout(timer);
        signal?.removeEventListener("abort", abort);
      };
      const abort = (): void => {
        leave();
        reject(signal!.reason);
      };
      const settle = (result: Result): void => {
        leave();
        resolve(result);
      };
      const countDown = (left: number): void => {
        timer = setTimeout(
          () => left > MAX_DELAY_MS ? countDown(left - MAX_DELAY_MS) : settle(late),
          Math.min(left, MAX_DELAY_MS),
        );
      };
      const waiter = { offer, settle };
      this.#waiters.add(waiter);
      signal?.addEventListener("abort", abort);
      if (timeout < Infinity) countDown(timeout);
    });
  }

  /** Gives the first waiter its result, and returns what it came with. The line must not be empty. */
  serve(result: Result): Offer {
    const [first] = this.#waiters;
    first.settle(result);
    return first.offer;
  }
}
