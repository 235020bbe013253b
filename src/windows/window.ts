/**
 * What keeps a statistic of a ring up to date. Whoever changes the ring tells each of its windows, by these calls.
 * @internal
 */
export interface Window {
  /** Before the oldest `count` samples go, whether they are dropped or overwritten. It may be more than there are. */
  leaving(count: number): void;
  /** Before the newest sample, which must exist, is replaced. `wrote(1)` follows. */
  retracting(): void;
  /** After `count` samples were written. */
  wrote(count: number): void;
  /** After any other change. The window starts again from whatever the ring holds. */
  reset(): void;
}
