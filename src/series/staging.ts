import type { Memory } from "../kernels/memory.ts";
import { type Contents, type Layout, layOut } from "../kernels/series_layout.ts";
import type { Column } from "./input/column.ts";
import { type Call, returnWorkArea, takeWorkArea } from "./work_area.ts";

/** Planes that have to grow get this much to spare, so that a window that keeps growing seldom moves them. */
const GROWTH = 8 / 7;

/**
 * The work area of one call, which holds the rows from `from` up to `to` of each column. Rows that the next piece needs
 * too are kept, and not read again, so results may overwrite the input.
 * @internal
 */
export class Staging {
  work!: Memory;
  layout: Layout | undefined;
  from = 0;
  to = 0;
  readonly #call: Call;
  readonly #columns: readonly Column[];
  readonly #contents: Contents;

  constructor(call: Call, columns: readonly Column[], contents: Contents) {
    this.#call = call;
    this.#columns = columns;
    this.#contents = contents;
  }

  /** Makes room for `held` rows, and the scratch that so many need. */
  reserve(held: number, scratchFor: (room: number) => number): Layout {
    const old = this.layout, oldCells = this.work?.data, { owner, library } = this.#call;
    const room = old && held <= old.room ? old.room : Math.min(Math.ceil(held * GROWTH), this.#columns[0].length);
    const layout = this.layout = layOut(this.#contents, room, scratchFor(room));
    if (!old || layout.size > oldCells.length) this.work = takeWorkArea(owner, library, layout.size);
    if (!old || (room === old.room && oldCells === this.work.data)) return layout;
    // Planes only move up, so the last goes first.
    for (let index = old.columns.length - 1; index >= 0; index--) {
      const at = old.columns[index];
      this.work.data.set(oldCells.subarray(at, at + this.to - this.from), layout.columns[index]);
    }
    return layout;
  }

  /** Holds at least these rows, from the first cell of each plane on. `from` must not have fallen. */
  load(from: number, to: number): void {
    const kept = Math.max(0, this.to - from);
    this.#columns.forEach((column, index) => {
      const at = this.layout!.columns[index];
      this.work.data.copyWithin(at, at + from - this.from, at + from - this.from + kept);
      column.copy(from + kept, to, this.work, at + kept);
    });
    this.from = from;
    this.to = Math.max(to, this.to);
  }

  release(): void {
    if (this.layout) returnWorkArea(this.work);
  }
}
