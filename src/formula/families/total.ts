/**
 * Counts, sums, means and RMSs. An exact sum nearly always fits in three scalars. While it does not, each bank has a
 * whole `ExactSum` beside the cells.
 * @module
 */
import { MEAN } from "../../figures/catalogue.ts";
import { ExactSum, quickMeanOf, SUM_CELLS } from "../../kernels/arithmetic/exact_sum.ts";
import { errorOf, isExact, LARGEST_TERM } from "../../kernels/arithmetic/rounding.ts";
import { readSum, writeSum } from "../../kernels/arithmetic/sum_bytes.ts";
import { neededIn } from "../../kernels/pure/series/bounds.ts";
import { SHRINK } from "../../kernels/pure/series/rescale.ts";
import { PURE_RMS } from "../../kernels/pure/series/totals.ts";
import { COUNT_FIGURE, MEAN_FIGURE, RMS_FIGURE, SUM_FIGURE } from "../../kernels/series/generated/contract.ts";
import type { Kind } from "../kinds.ts";
import type { Family, Run, RunReader, RunWriter } from "../run.ts";
import type { CallSettings } from "../settings.ts";
import type { General, Site } from "../site.ts";
import {
  earlierStartOf,
  hasResult,
  isSteady,
  rescaledFigure,
  slide,
  slideSteadily,
  slotOf,
  startOf,
  xsOf,
} from "./history.ts";
import { readHistory, writeHistory } from "./history_bytes.ts";

// The cells of a sum, as `ExactSum.tryStore` writes them.
const HIGH = 0;
const LOW = 1;
const COUNT = 2;

/** The sum that is being worked on. For an RMS it is that of the squares. */
const SUM = /* @__PURE__ */ new ExactSum();

/** A site's sums are its first scalars, and its first objects. `number` says which of them is meant. */
function loadSum(run: Run, site: Site, bank: number, number: number): void {
  if (SUM.tryLoad(run.cells, site.cellIn(bank) + number * SUM_CELLS)) return;
  SUM.copy(wholeSumOf(run, site, bank, number));
}

function storeSum(run: Run, site: Site, bank: number, number: number): void {
  if (SUM.tryStore(run.cells, site.cellIn(bank) + number * SUM_CELLS)) return;
  wholeSumOf(run, site, bank, number).copy(SUM);
}

function wholeSumOf({ objects }: Run, site: Site, bank: number, number: number): ExactSum {
  const sums = (objects[site.objectsAt + number] ??= []) as ExactSum[];
  return sums[bank] ??= new ExactSum();
}

function writeFigure(run: Run, figure: number): void {
  if (figure === MEAN_FIGURE) run.value = SUM.mean();
  else if (figure === SUM_FIGURE) run.value = SUM.sum();
  else if (figure === COUNT_FIGURE) run.value = SUM.count;
  else run.value = Math.sqrt(SUM.mean());
}

/** The scalar after the sum of an RMS. It is the row after the last infinite sample. */
const FINITE_FROM = SUM_CELLS;

/** Adds the terms of some rows, or with a change of -1 takes them out. `bank` gets their `FINITE_FROM`. */
function tally(run: Run, site: Site, bank: number, from: number, to: number, change: 1 | -1): void {
  const xs = xsOf(run, site);
  const isSquared = site.settings.figure === RMS_FIGURE;
  for (let row = from; row < to; row++) {
    const sample = xs[slotOf(site, xs, row)];
    if (change > 0 && Math.abs(sample) === Infinity) run.cells[site.cellIn(bank) + FINITE_FROM] = row + 1;
    if (change > 0) SUM.add(isSquared ? sample * sample : sample);
    else SUM.remove(isSquared ? sample * sample : sample);
  }
}

/** Makes `SUM` that of the row's window, from that of the window before. */
function moveSum(run: Run, site: Site): void {
  const { cells, index } = run;
  cells[site.cellIn(run.current) + FINITE_FROM] = cells[site.cellIn(run.earlier) + FINITE_FROM];
  tally(run, site, run.current, earlierStartOf(run, site), startOf(run, site), -1);
  tally(run, site, run.current, index, index + 1, 1);
}

/**
 * The usual step of a sum or a mean, in which the row's sample takes the place of another, and two floats hold the sum.
 * In any other case it says `false`. It is the rule of `SteadySumWindow.append`, from one bank to another.
 */
function tryExchange(run: Run, site: Site, leavingRow: number, needed: number): boolean {
  const { cells } = run;
  const from = site.cellIn(run.earlier);
  const to = site.cellIn(run.current);
  const xs = xsOf(run, site);
  const leaving = xs[slotOf(site, xs, leavingRow)];
  const arriving = run.value;
  // The count is -1 if the cells do not hold the sum.
  const high = cells[from + HIGH];
  const low = cells[from + LOW];
  const count = cells[from + COUNT];
  const step = arriving - leaving;
  const sum = high + step;
  const stepError = errorOf(arriving, -leaving, step);
  const sumError = errorOf(high, step, sum);
  const middle = low + stepError;
  const lower = middle + sumError;
  const isInRange = Math.abs(leaving) + Math.abs(arriving) < LARGEST_TERM;
  if (!isInRange || !isExact(low, stepError, middle) || !isExact(middle, sumError, lower)) return false;
  if (count < needed) return false;
  cells[to + HIGH] = sum;
  cells[to + LOW] = lower;
  cells[to + COUNT] = count;
  if (site.kind !== MEAN) run.value = sum + lower;
  else {
    const mean = quickMeanOf(cells, to);
    if (mean !== mean) return false;
    run.value = mean;
  }
  return true;
}

/** For a window by count or by age. */
export const TOTAL_FAMILY: Family = {
  scalars: SUM_CELLS + 1,
  objects: 1,
  hasHistory: true,

  take(run, site) {
    const { figure } = site.settings;
    const start = slide(run, site);
    const length = run.index + 1 - start;
    const hasOneLeft = start === earlierStartOf(run, site) + 1;
    const isSumOrMean = figure === SUM_FIGURE || figure === MEAN_FIGURE;
    if (hasOneLeft && isSumOrMean && tryExchange(run, site, start - 1, neededIn(site.settings, length))) return;
    loadSum(run, site, run.earlier, 0);
    moveSum(run, site);
    if (hasResult(site, length, SUM.count)) writeFigure(run, figure);
    else run.value = NaN;
    storeSum(run, site, run.current, 0);
    if (figure !== RMS_FIGURE || run.value !== Infinity) return;
    const hasOverflowed = run.cells[site.cellIn(run.current) + FINITE_FROM] <= start;
    if (hasOverflowed) run.value = rescaledFigure(run, site, PURE_RMS);
  },

  write: writeHistory,

  read(run, site, reader) {
    readHistory(run, site, reader);
    SUM.clear();
    tally(run, site, run.earlier, earlierStartOf(run, site), run.index, 1);
    storeSum(run, site, run.earlier, 0);
    moveSum(run, site);
    storeSum(run, site, run.current, 0);
  },
};

/** The same for a sum or a mean. */
export const SUM_FAMILY: Family = /* @__PURE__ */ Object.assign({ shortWay: takeUsual }, TOTAL_FAMILY);

function takeUsual(run: Run, kind: Kind, window: unknown, options: unknown, general: General): void {
  const { site } = run;
  if (site.kind !== kind || !isSteady(run, site) || !site.isWrittenAs(window, options)) {
    return general.take(kind, window, options);
  }
  slideSteadily(run, site, xsOf(run, site));
  if (!tryExchange(run, site, run.index - site.plainWindow, site.neededWhenFull)) {
    return general.take(kind, window, options);
  }
  run.passSite();
}

/**
 * For a window of `Infinity`, which keeps no samples. An RMS has a second sum, of smaller squares, in case the first
 * overflows.
 * @internal
 */
export class EndlessTotal implements Family {
  readonly objects: number;
  readonly scalars: number;

  constructor({ figure }: CallSettings) {
    this.objects = figure === RMS_FIGURE ? 2 : 1;
    this.scalars = this.objects * SUM_CELLS;
  }

  take(run: Run, site: Site): void {
    const { settings } = site;
    const { figure } = settings;
    const sample = run.value;
    loadSum(run, site, run.earlier, 0);
    SUM.add(figure === RMS_FIGURE ? sample * sample : sample);
    if (SUM.count < neededIn(settings, run.index + 1)) run.value = NaN;
    else writeFigure(run, figure);
    storeSum(run, site, run.current, 0);
    if (figure !== RMS_FIGURE) return;
    const shrunk = sample * SHRINK;
    loadSum(run, site, run.earlier, 1);
    SUM.add(shrunk * shrunk);
    if (run.value === Infinity) run.value = Math.sqrt(SUM.mean()) / SHRINK;
    storeSum(run, site, run.current, 1);
  }

  write(run: Run, site: Site, writer: RunWriter): void {
    for (const [bank, rows] of [[run.earlier, run.length - 1], [run.current, run.length]]) {
      for (let number = 0; number < this.objects; number++) {
        loadSum(run, site, bank, number);
        SUM.gaps = rows - SUM.count;
        writeSum(writer, SUM);
      }
    }
  }

  read(run: Run, site: Site, reader: RunReader): void {
    for (const [bank, rows] of [[run.earlier, run.length - 1], [run.current, run.length]]) {
      for (let number = 0; number < this.objects; number++) {
        SUM.clear();
        readSum(reader, SUM);
        reader.demand(SUM.count + SUM.gaps === rows);
        storeSum(run, site, bank, number);
      }
    }
  }
}
