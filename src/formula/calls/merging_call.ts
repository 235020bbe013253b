import type { MergingFigure } from "../../figures/figure.ts";
import { LARGEST_FOR_SHAPE, SMALLEST_FOR_SHAPE } from "../../kernels/pure/series/rescale.ts";
import type { Partial, Source } from "../../kernels/pure/series/scan.ts";
import type { CallSettings } from "../settings.ts";
import { Blocks, Layout } from "./blocks.ts";
import type { Row } from "./call.ts";
import { WindowCall } from "./window_call.ts";

/** Where a partial writes its figure. */
export const OUT: Float64Array = /* @__PURE__ */ new Float64Array(1);

/**
 * A figure that merges the partials of a window's parts, which are those of the pure series functions. Oldest first, the
 * window is:
 *
 * - A suffix of the front block, which is the block of the last row that has left.
 * - Some whole blocks.
 * - The prefix of the newest row's block, and that row itself.
 *
 * Every partial here is worked out from the history when it is first needed, and forgotten if one of its rows changes.
 * @internal
 */
export class MergingCall<P extends Partial<P>> extends WindowCall {
  readonly #figure: MergingFigure;
  readonly #layout: Layout;
  readonly #blocks: Blocks<P>;
  readonly #source: { -readonly [Name in keyof Source]: Source[Name] };
  readonly #empty: P;
  readonly #whole: P;
  /** The rows of the front block and of the newest block. The first of these is 0 only while they are not known. */
  #newestEnd = 0;
  #newestStart = 0;
  #frontStart = 0;
  #frontEnd = 0;
  /** Entry k is of the last k rows of the front block, and the whole blocks. So many are up to date. */
  readonly #suffixes: P[];
  #suffixCount = 0;
  /** Of the newest block's rows before `#prefixEnd`, which a revision starts from, and with that row too. */
  #prefix: P;
  #prefixWithNewest: P;
  #prefixEnd = -1;
  #hasNewest = false;
  /** How many samples in the window are very large or very small, and how many are infinite. */
  #outOfRange = 0;
  #infinities = 0;

  constructor(settings: CallSettings, figure: MergingFigure) {
    super(settings);
    const create = figure.createPartial as () => P;
    const layout = new Layout(settings.window);
    this.#figure = figure;
    this.#layout = layout;
    this.#source = { settings, xs: this.history.xs, ys: this.history.ys, out: OUT, origin: 0 };
    this.#empty = create();
    this.#whole = create();
    this.#suffixes = [create()];
    this.#prefix = create();
    this.#prefixWithNewest = create();
    this.#blocks = new Blocks(create, this.#empty, (partial, block) => {
      this.#read(partial, layout.startOf(block), layout.startOf(block + 1));
    });
  }

  take(row: Row): void {
    const { history } = this;
    const whole = this.#whole;
    if (row.isRevision) this.#forgetFrom(row.index);
    this.takeIn(row);
    this.#source.xs = history.xs;
    this.#source.ys = history.ys;
    this.#mergeWindow(history.start, row.index);
    const hasResult = history.hasResult(whole.count);
    if (hasResult) whole.writeFigure(this.#source, 0);
    else OUT[0] = NaN;
    row.result = OUT[0];
    const mayHaveLeftRange = this.#outOfRange > 0 && this.#infinities === 0 && !Number.isFinite(row.result);
    if (hasResult && mayHaveLeftRange) row.result = this.rescaledFigure(this.#figure.pure);
  }

  override undo(): void {
    super.undo();
    this.#forgetFrom(this.history.firstChanged);
  }

  protected override tally(row: number, change: 1 | -1): void {
    if (this.#figure.degree === undefined) return;
    const size = Math.abs(this.history.xs[row & this.history.mask]);
    if (size === Infinity) this.#infinities += change;
    else if (size > LARGEST_FOR_SHAPE || (size < SMALLEST_FOR_SHAPE && size > 0)) this.#outOfRange += change;
  }

  #mergeWindow(start: number, index: number): void {
    const isNewestKnown = index >= this.#newestStart && index < this.#newestEnd;
    if (!isNewestKnown || start <= this.#frontStart || start > this.#frontEnd) this.#findBlocks(start, index);
    // Only a window by age can lie within one block.
    if (start > this.#newestStart) return this.#read(this.#whole, start, index + 1);
    this.#movePrefixTo(index);
    this.#whole.setToJoined(this.#suffixOf(this.#frontEnd - start), this.#prefixWithNewest);
  }

  #findBlocks(start: number, index: number): void {
    const layout = this.#layout;
    const front = layout.blockOf(start - 1);
    const newest = layout.blockOf(index);
    this.#frontStart = layout.startOf(front);
    this.#frontEnd = layout.startOf(front + 1);
    this.#newestStart = layout.startOf(newest);
    this.#newestEnd = layout.startOf(newest + 1);
    if (front < newest) this.#blocks.join(this.#suffixes[0], front, layout.cutBetween(front, newest), newest);
    this.#suffixCount = 1;
  }

  #suffixOf(length: number): P {
    const suffixes = this.#suffixes;
    for (let count = this.#suffixCount; count <= length; count = ++this.#suffixCount) {
      if (count === suffixes.length) suffixes.push(this.#figure.createPartial() as P);
      this.#extend(suffixes[count], suffixes[count - 1], this.#frontEnd - count);
    }
    return suffixes[length];
  }

  #movePrefixTo(index: number): void {
    if (index === this.#prefixEnd + 1 && index > this.#newestStart && this.#hasNewest) {
      const closed = this.#prefixWithNewest;
      this.#prefixWithNewest = this.#prefix;
      this.#prefix = closed;
    } else if (index !== this.#prefixEnd) {
      this.#read(this.#prefix, this.#newestStart, index);
    }
    this.#extend(this.#prefixWithNewest, this.#prefix, index);
    this.#prefixEnd = index;
    this.#hasNewest = true;
  }

  /** Forgets the partials that hold this row or a later one. */
  #forgetFrom(row: number): void {
    if (row <= this.#prefixEnd) this.#hasNewest = false;
    if (row < this.#prefixEnd) this.#prefixEnd = -1;
    if (row >= this.#newestStart) return;
    this.#blocks.forget(this.#layout.blockOf(row), this.#layout.blockOf(this.#newestStart));
    this.#newestEnd = 0;
  }

  #read(partial: P, from: number, to: number): void {
    partial.setToJoined(this.#empty, this.#empty);
    for (let row = from; row < to; row++) this.#extend(partial, partial, row);
  }

  #extend(partial: P, other: P, row: number): void {
    const slot = row & this.history.mask;
    this.#source.origin = row - slot;
    partial.setToExtended(other, this.#source, slot);
  }
}
