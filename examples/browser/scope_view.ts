import type { TraceBuffer } from "numring";

const FEWEST_SAMPLES = 9;

/** The range of positions that is on the screen, and the chosen channel. A share goes from 0 at the left to 1. */
export class View {
  readonly #trace: TraceBuffer;
  #to = 0;
  #span: number;
  /** The recording goes on while the view is paused. */
  isPaused = false;
  channel = 0;

  constructor(trace: TraceBuffer, span: number) {
    this.#trace = trace;
    this.#span = span;
  }

  /** The range as at most so many columns. Each has the same samples from one picture to the next, so that none flickers. */
  columnsIn(pixels: number): { from: number; to: number; width: number } {
    // One column is kept spare, for the part of one that rounding the right edge up takes from the left.
    const samplesPerColumn = Math.ceil(this.#span / Math.max(pixels - 1, 1));
    const width = Math.ceil(this.#span / samplesPerColumn) + 1;
    const to = Math.ceil(this.#to / samplesPerColumn) * samplesPerColumn;
    return { from: to - width * samplesPerColumn, to, width };
  }

  follow(): void {
    if (!this.isPaused) this.#to = this.#trace.end;
  }

  scrollBy(share: number): void {
    this.isPaused = true;
    this.#moveTo(this.#to + share * this.#span);
  }

  /** What is at `share` stays there. A view that is not paused keeps to the newest sample. */
  zoomBy(factor: number, share = 0.5): void {
    const span = Math.max(FEWEST_SAMPLES, Math.min(this.#span / factor, this.#trace.capacity));
    const to = this.#to + (1 - share) * (span - this.#span);
    this.#span = span;
    this.#moveTo(to);
  }

  showAll(): void {
    this.#span = this.#trace.capacity;
    this.#to = this.#trace.end;
  }

  centreOn(position: number): void {
    this.isPaused = true;
    this.#moveTo(position + this.#span / 2);
  }

  choose(channel: number): void {
    this.channel = Math.max(0, Math.min(channel, this.#trace.channels - 1));
  }

  /** An envelope may reach beyond the history, but the middle of the screen stays within it. */
  #moveTo(to: number): void {
    const half = this.#span / 2;
    this.#to = Math.max(this.#trace.start + half, Math.min(to, this.#trace.end + half));
  }
}
