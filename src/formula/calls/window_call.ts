import { figureOfWindow } from "../../kernels/pure/series/one_window.ts";
import type { PureKernel } from "../../kernels/series/job.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row, RunReader, RunWriter } from "./call.ts";
import { History } from "./history.ts";

/**
 * A call that keeps its inputs of the last rows, and perhaps a tally of them, such as their sum or their order.
 *
 * Invariant: between two rows, each row of the window has been tallied once.
 * @internal
 */
export abstract class WindowCall implements Call {
  protected readonly settings: CallSettings;
  protected readonly history: History;

  constructor(settings: CallSettings) {
    this.settings = settings;
    this.history = new History(settings);
  }

  abstract take(row: Row): void;

  /** 1 takes the sample of a row in, and -1 takes it out. */
  protected tally(_row: number, _change: 1 | -1): void {}

  /** Adds a row to the history and to the tally. */
  protected takeIn(row: Row): void {
    const { start } = this.history;
    if (row.isRevision) this.tally(row.index, -1);
    this.history.add(row);
    this.moveStartFrom(start);
    this.tally(row.index, 1);
  }

  /** Makes a tally that starts at some row start where the window does. */
  protected moveStartFrom(from: number): void {
    const { start } = this.history;
    for (let row = from; row < start; row++) this.tally(row, -1);
    for (let row = start; row < from; row++) this.tally(row, 1);
  }

  undo(): void {
    const { history } = this;
    const { start, end, firstChanged } = history;
    for (let row = Math.max(start, firstChanged); row < end; row++) this.tally(row, -1);
    history.undo();
    this.moveStartFrom(Math.min(start, firstChanged));
    if (firstChanged < history.end) this.tally(firstChanged, 1);
  }

  write(writer: RunWriter): void {
    this.history.write(writer);
  }

  read(reader: RunReader, rows: number): void {
    this.history.read(reader, rows);
    this.moveStartFrom(rows);
  }

  /** The figure as the series function gives it, which scales samples whose powers leave the range of float64. */
  protected rescaledFigure(kernel: PureKernel): number {
    return figureOfWindow(kernel, this.settings, this.history.copy());
  }
}
