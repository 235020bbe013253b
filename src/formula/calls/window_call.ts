import { figureOfWindow } from "../../kernels/pure/series/one_window.ts";
import type { PureKernel } from "../../kernels/series/job.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";
import { History } from "./history.ts";

/**
 * A call that keeps its inputs of the last rows. All else that it holds can be rebuilt from those. What every row needs
 * is in `History`, since V8 would box the floats of a method that saw every subclass.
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

  /** Starts again from the history, which now holds the last of so many rows. */
  protected abstract rebuild(rows: number): void;

  undo(count: number, row: Row): void {
    this.rebuild(this.history.undo(count, row));
  }

  save(): Float64Array {
    return this.history.copy();
  }

  savedLength(rows: number): number {
    const { channels, size } = this.history.ring;
    return channels * Math.min(rows, size);
  }

  load(saved: Float64Array, rows: number): boolean {
    this.history.load(saved, rows);
    this.rebuild(rows);
    return true;
  }

  /** The figure as the series function gives it, which scales samples whose powers leave the range of float64. */
  protected rescaledFigure(kernel: PureKernel): number {
    return figureOfWindow(kernel, this.settings, this.history.copy());
  }
}
