import { LARGEST_FOR_SHAPE, SMALLEST_FOR_SHAPE } from "../../kernels/pure/series/rescale.ts";
import { type Partial, recentredJoin, type Source } from "../../kernels/pure/series/scan.ts";
import type { PureKernel } from "../../kernels/series/job.ts";
import type { CallSettings } from "../settings.ts";
import type { Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/** A power of two. A longer block would lose more digits to an outlier at its start. */
const BLOCK_SLOTS = 64;

/** The ring as the partials read it. `origin` is the index of the row in slot 0. */
interface Lap extends Source {
  origin: number;
}

/**
 * A figure that merges the partials of a window's parts, which are those of the pure series functions. Rounding makes
 * its last digits depend on where the window is cut. So the cuts are at fixed slots, which the row's index alone sets.
 *
 * A lap is the rows from one visit of slot 0 to the next, and a block is 64 slots. Oldest first, the window is:
 *
 * - The suffix of the newest row's block, which still holds the previous lap.
 * - The later blocks, of the previous lap too.
 * - The earlier blocks, of this lap.
 * - The prefix of the newest row's block, and that row itself.
 * @internal
 */
export class MergingCall<P extends Partial<P>> extends WindowCall {
  readonly #create: () => P;
  /** The series kernel, for a figure whose powers can leave the range of float64. */
  readonly #rescaling: PureKernel | undefined;
  readonly #lap: Lap;
  readonly #previousLap: Lap;
  readonly #empty: P;
  /** Entry k is of the previous lap's blocks after block k. */
  readonly #laterBlocks: P[] = [];
  #earlierBlocks: P;
  /** Entry k is of the later and the earlier blocks, and the last k slots of the newest row's block. */
  readonly #suffixes: P[] = [];
  /** The slot after that block. */
  #blockEnd = 0;
  /** The prefix without the newest row, which a revision starts from, and with it. */
  #prefix: P;
  #prefixWithNewest: P;
  #spare: P;
  readonly #whole: P;
  /** How many samples in the window are very large or very small, and how many are infinite. */
  #outOfRange = 0;
  #infinities = 0;

  constructor(settings: CallSettings, create: () => P, rescaling?: PureKernel) {
    super(settings);
    const { xs, ys } = this.history;
    const out = new Float64Array(1);
    this.#create = create;
    this.#rescaling = rescaling;
    this.#lap = { settings, xs, ys, out, origin: 0 };
    this.#previousLap = { settings, xs, ys, out, origin: 0 };
    this.#empty = create();
    this.#earlierBlocks = create();
    this.#prefix = create();
    this.#prefixWithNewest = create();
    this.#spare = create();
    this.#whole = create();
  }

  take(row: Row): void {
    const slot = this.history.write(row);
    if (!row.isRevision) this.#moveOnTo(slot, row.index);
    const whole = this.#whole;
    this.#prefixWithNewest.setToExtended(this.#prefix, this.#lap, slot);
    whole.setToJoined(this.#suffixes[this.#blockEnd - 1 - slot], this.#prefixWithNewest);
    const hasResult = this.history.hasResult(whole.count);
    if (hasResult) whole.writeFigure(this.#lap, 0);
    else this.#lap.out[0] = NaN;
    row.result = this.#lap.out[0];
    if (this.#rescaling !== undefined) this.#keepInRange(row, hasResult);
  }

  protected rebuild(rows: number): void {
    this.#outOfRange = 0;
    this.#infinities = 0;
    for (const sample of this.history.copy()) this.#countIfOdd(sample, 1);
    if (rows === 0) return;
    // The slots up to the newest row have lost the previous lap, but no window from here on holds any of those rows.
    const newest = this.history.ring.wrap(this.history.ring.head - 1);
    for (let slot = 0; slot <= newest; slot++) {
      this.#moveOnTo(slot, rows - 1 - newest + slot);
      this.#prefixWithNewest.setToExtended(this.#prefix, this.#lap, slot);
    }
  }

  /** Closes the row that was the newest. */
  #moveOnTo(slot: number, index: number): void {
    if (slot % BLOCK_SLOTS === 0) return this.#startBlock(slot, index);
    const closed = this.#prefixWithNewest;
    this.#prefixWithNewest = this.#prefix;
    this.#prefix = closed;
  }

  #startBlock(start: number, index: number): void {
    const empty = this.#empty;
    const suffixes = this.#suffixes;
    if (start === 0) this.#startLap(index);
    else this.#closeBlock();
    this.#prefix.setToJoined(empty, empty);
    this.#blockEnd = Math.min(start + BLOCK_SLOTS, this.history.ring.size);
    while (suffixes.length < this.#blockEnd - start) suffixes.push(this.#create());
    const later = this.#laterBlocks;
    const block = start / BLOCK_SLOTS;
    const isFirstLap = index === start;
    recentredJoin(suffixes[0], isFirstLap ? empty : later[block], this.#earlierBlocks);
    for (let length = 1; length < this.#blockEnd - start; length++) {
      if (isFirstLap) suffixes[length].setToJoined(suffixes[0], empty);
      else suffixes[length].setToExtended(suffixes[length - 1], this.#previousLap, this.#blockEnd - length);
    }
  }

  #closeBlock(): void {
    const joined = this.#spare;
    recentredJoin(joined, this.#earlierBlocks, this.#prefixWithNewest);
    this.#spare = this.#earlierBlocks;
    this.#earlierBlocks = joined;
  }

  #startLap(index: number): void {
    const { size } = this.history.ring;
    const empty = this.#empty;
    this.#lap.origin = index;
    this.#previousLap.origin = index - size;
    this.#earlierBlocks.setToJoined(empty, empty);
    if (index === 0) return;
    const later = this.#laterBlocks;
    const partial = this.#spare;
    while (later.length * BLOCK_SLOTS < size) later.push(this.#create());
    for (let block = later.length - 1; block > 0; block--) {
      const end = Math.min((block + 1) * BLOCK_SLOTS, size);
      partial.setToJoined(empty, empty);
      for (let slot = block * BLOCK_SLOTS; slot < end; slot++) partial.setToExtended(partial, this.#previousLap, slot);
      recentredJoin(later[block - 1], later[block], partial);
    }
  }

  /** Works a result out again on scaled samples, if it may have overflowed or underflowed on the way. */
  #keepInRange(row: Row, hasResult: boolean): void {
    this.#countIfOdd(this.history.leaving, -1);
    this.#countIfOdd(row.x, 1);
    if (this.#outOfRange === 0 || this.#infinities > 0 || !hasResult || Number.isFinite(row.result)) return;
    row.result = this.rescaledFigure(this.#rescaling!);
  }

  #countIfOdd(sample: number, change: 1 | -1): void {
    const size = Math.abs(sample);
    if (size === Infinity) this.#infinities += change;
    else if (size > LARGEST_FOR_SHAPE || (size < SMALLEST_FOR_SHAPE && size > 0)) this.#outOfRange += change;
  }
}
