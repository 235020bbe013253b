import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { COMPUTE } from "../../common/actions.ts";
import { allocate } from "../../kernels/memory.ts";
import { neededIn } from "../../kernels/pure/series/bounds.ts";
import { figureOfWindow } from "../../kernels/pure/series/one_window.ts";
import type { PureKernel } from "../../kernels/series/job.ts";
import { Ring } from "../../ring/ring.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";

/**
 * A call that keeps its inputs of the last rows. All else that it holds can be rebuilt from those.
 *
 * Invariant: the inputs of row r are in slot r % window.
 * @internal
 */
export abstract class WindowCall implements Call {
  protected readonly settings: CallSettings;
  protected readonly ring: Ring;
  /** The two channels of the ring, which are the same unless the call takes pairs. */
  protected readonly xs: Float64Array;
  protected readonly ys: Float64Array;
  /** The x that the last `write` put out of the window, or NaN if there was none. */
  protected leaving = NaN;
  /** What each row of the change under way has overwritten, up to a whole window. */
  readonly #lostXs: number[] = [];
  readonly #lostYs: number[] = [];

  constructor(settings: CallSettings) {
    const { kind, window, skipsGaps } = settings;
    const channels = kind.takesPairs ? 2 : 1;
    const memory = allocate(kind.owner, FLOAT64_TYPE, channels * window, undefined, COMPUTE);
    this.settings = settings;
    this.ring = new Ring(memory, window, channels, skipsGaps);
    this.xs = memory.data.subarray(0, window);
    this.ys = kind.takesPairs ? memory.data.subarray(window) : this.xs;
  }

  abstract take(row: Row): void;

  /** Starts again from the ring, which now holds the last of so many rows. */
  protected abstract rebuild(rows: number): void;

  /** Stores the row's inputs, and gives their slot. */
  protected write(row: Row): number {
    const { ring, xs, ys } = this;
    const wasHeld = row.isRevision || ring.length === ring.size;
    const slot = row.isRevision ? ring.wrap(ring.head - 1) : ring.claim();
    if (row.depth < ring.size) {
      this.#lostXs[row.depth] = xs[slot];
      if (ys !== xs) this.#lostYs[row.depth] = ys[slot];
    }
    this.leaving = wasHeld ? xs[slot] : NaN;
    xs[slot] = row.x;
    if (ys !== xs) ys[slot] = row.y;
    return slot;
  }

  /** Whether the window has a result, with so many of its samples present. */
  protected hasResult(present: number): boolean {
    const { ring, settings } = this;
    return present >= neededIn(settings, ring.length) && (ring.length === ring.size || settings.keepsShort);
  }

  undo(count: number, row: Row): void {
    const { xs, ys } = this;
    const first = row.index - row.depth;
    for (let depth = 0; depth < Math.min(count, xs.length); depth++) {
      const slot = (first + depth) % xs.length;
      xs[slot] = this.#lostXs[depth];
      if (ys !== xs) ys[slot] = this.#lostYs[depth];
    }
    const rows = row.isRevision ? first + 1 : first;
    this.#moveTo(rows);
    this.rebuild(rows);
  }

  save(): Float64Array {
    const { ring } = this;
    const saved = new Float64Array(ring.channels * ring.length);
    for (let channel = 0; channel < ring.channels; channel++) {
      ring.load(ring.slot(0), saved, channel * ring.length, ring.length, channel);
    }
    return saved;
  }

  savedLength(rows: number): number {
    return this.ring.channels * Math.min(rows, this.ring.size);
  }

  load(saved: Float64Array, rows: number): boolean {
    const { ring } = this;
    this.#moveTo(rows);
    for (let channel = 0; channel < ring.channels; channel++) {
      ring.store(ring.slot(0), saved, channel * ring.length, ring.length, saved.length, channel);
    }
    this.rebuild(rows);
    return true;
  }

  /** The figure as the series function gives it, which scales samples whose powers leave the range of float64. */
  protected rescaledFigure(kernel: PureKernel): number {
    return figureOfWindow(kernel, this.settings, this.save());
  }

  #moveTo(rows: number): void {
    const { ring } = this;
    // Whole numbers that were worked out as floats would make the cursor's fields boxed doubles.
    ring.moveTo(rows % ring.size | 0, Math.min(rows, ring.size) | 0);
  }
}
