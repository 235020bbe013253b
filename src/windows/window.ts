import type { Samples } from "../common/dtypes.ts";
import type { Ring } from "../ring/ring.ts";

/**
 * What keeps a statistic of a ring up to date. Whoever changes the ring tells its window, by these calls.
 * @internal
 */
export interface Window {
  readonly ring: Ring;
  /** Before the oldest `count` samples go, whether they are dropped or overwritten. It may be more than there are. */
  leaving(count: number): void;
  /** Before the newest sample, which must exist, is replaced. `wrote(1)` follows. */
  retracting(): void;
  /** After `count` samples were written. */
  wrote(count: number): void;
  /** After any other change. The window starts again from whatever the ring holds. */
  reset(): void;
}

/**
 * The window of a running buffer.
 * @internal
 */
export interface RunningWindow extends Window {
  /** Does now what would be left to the next query. */
  refresh(): void;
  /** The number of samples that the statistic covers. */
  count(): number;
}

/** Writes a block of `length` samples to a window's ring. */
export function writeBlock(window: Window, block: Samples, length: number): void {
  const { ring } = window;
  const excess = ring.length + length - ring.capacity;
  if (excess > 0) window.leaving(excess);
  ring.write(block, length);
  window.wrote(length);
}

/** Checks a sample, and puts it in place of the newest in a window's ring. Gives its slot. */
export function replaceNewest(window: Window, value: unknown): number {
  const sample = window.ring.checkReplacement(value);
  window.retracting();
  const slot = window.ring.replaceNewest(sample);
  window.wrote(1);
  return slot;
}
