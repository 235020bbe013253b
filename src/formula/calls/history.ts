import { COMPUTE } from "../../common/checks/actions.ts";
import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { allocate } from "../../kernels/memory.ts";
import { neededIn } from "../../kernels/pure/series/bounds.ts";
import { Ring } from "../../ring/ring.ts";
import type { CallSettings } from "../settings.ts";
import type { Row } from "./call.ts";

/**
 * A call's inputs of the last rows, with what it takes to undo a change to them.
 *
 * Invariant: the inputs of row r are in slot r % window.
 * @internal
 */
export class History {
  readonly ring: Ring;
  /** The two channels of the ring, which are the same unless the call takes pairs. */
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** The x that the last `write` put out of the window, or NaN if there was none. */
  leaving = NaN;
  readonly #settings: CallSettings;
  /** What each row of the change under way has overwritten, up to a whole window. */
  readonly #lostXs: number[] = [];
  readonly #lostYs: number[] = [];

  constructor(settings: CallSettings) {
    const { kind, owner, window, skipsGaps } = settings;
    const channels = kind.takesPairs ? 2 : 1;
    const memory = allocate(owner, FLOAT64_TYPE, channels * window, undefined, COMPUTE);
    this.ring = new Ring(memory, window, channels, skipsGaps);
    this.xs = memory.data.subarray(0, window);
    this.ys = kind.takesPairs ? memory.data.subarray(window) : this.xs;
    this.#settings = settings;
  }

  /** Stores the row's inputs, and gives their slot. */
  write(row: Row): number {
    const { ring, xs, ys } = this;
    const wasHeld = row.isRevision || ring.length === ring.size;
    const slot = row.isRevision ? ring.wrap(ring.head - 1) : ring.claim();
    if (row.depth < ring.size) {
      this.#lostXs[row.depth] = xs[slot];
      if (ys !== xs) this.#lostYs[row.depth] = ys[slot];
    }
    this.leaving = xs[slot];
    if (!wasHeld) this.leaving = NaN;
    xs[slot] = row.x;
    if (ys !== xs) ys[slot] = row.y;
    return slot;
  }

  /** Whether the window has a result, with so many of its samples present. */
  hasResult(present: number): boolean {
    const { length, size } = this.ring;
    return present >= neededIn(this.#settings, length) && (length === size || this.#settings.takesShortWindows);
  }

  /** As `Call.undo`. Gives the number of rows that are left. */
  undo(count: number, row: Row): number {
    const { xs, ys } = this;
    const first = row.index - row.depth;
    for (let depth = 0; depth < Math.min(count, xs.length); depth++) {
      const slot = (first + depth) % xs.length;
      xs[slot] = this.#lostXs[depth];
      if (ys !== xs) ys[slot] = this.#lostYs[depth];
    }
    const rows = row.isRevision ? first + 1 : first;
    this.#moveTo(rows);
    return rows;
  }

  /** Oldest first, with every x before every y. */
  copy(): Float64Array {
    const { ring } = this;
    const inputs = new Float64Array(ring.channels * ring.length);
    for (let channel = 0; channel < ring.channels; channel++) {
      ring.load(ring.slot(0), inputs, channel * ring.length, ring.length, channel);
    }
    return inputs;
  }

  /** The reverse of `copy`, after so many rows. */
  load(inputs: Float64Array, rows: number): void {
    const { ring } = this;
    this.#moveTo(rows);
    for (let channel = 0; channel < ring.channels; channel++) {
      ring.store(ring.slot(0), inputs, channel * ring.length, ring.length, inputs.length, channel);
    }
  }

  #moveTo(rows: number): void {
    const { ring } = this;
    // Whole numbers that were worked out as floats would make the cursor's fields boxed doubles.
    ring.moveTo(rows % ring.size | 0, Math.min(rows, ring.size) | 0);
  }
}
