import { setToPortableFade } from "../../common/checks/decay.ts";
import { Fade, PairAverage } from "../../kernels/arithmetic/exponential.ts";
import { AVERAGE_CELLS, isSound, loadAverage, storeAverage } from "../../kernels/arithmetic/exponential_state.ts";
import {
  COVARIANCE_FIGURE,
  MEAN_FIGURE,
  STDEV_FIGURE,
  VARIANCE_FIGURE,
} from "../../kernels/series/generated/contract.ts";
import type { Family, Run, RunReader, RunWriter } from "../run.ts";
import type { CallSettings } from "../settings.ts";
import type { Site } from "../site.ts";
import { ROW } from "./row.ts";

// The scalars. A snapshot has a row's inputs, so they are kept too. The wait is the half-lives since the row before,
// under a decay by time. A figure of one series ends before `Y`.
const WAIT = 0;
const X = 1;
const X_AVERAGE = 2;
const Y = X_AVERAGE + AVERAGE_CELLS;
const Y_AVERAGE = Y + 1;
const COVARIANCE = Y_AVERAGE + AVERAGE_CELLS;

/**
 * An exponential figure, by the one recurrence. A figure of one series uses only the x side of the averages.
 * @internal
 */
export class Exponential implements Family {
  readonly scalars: number;
  readonly #takesPairs: boolean;
  readonly #fade: Fade;
  readonly #averages: PairAverage;

  constructor({ weighting, kind }: CallSettings) {
    this.#takesPairs = kind.takesPairs ?? false;
    this.scalars = this.#takesPairs ? COVARIANCE + 1 : Y;
    this.#fade = new Fade(weighting.alpha);
    this.#averages = new PairAverage(weighting);
  }

  take(run: Run, site: Site): void {
    const { figure, ddof, duration } = site.settings;
    const { cells } = run;
    const to = site.cellIn(run.current);
    const averages = this.#averages;
    if (site.isTimed) cells[to + WAIT] = ROW.wait / duration;
    cells[to + X] = run.value;
    if (this.#takesPairs) cells[to + Y] = ROW.y;
    this.#follow(run, site);
    // This spells out `meanSoFar` and the like, whose results V8 might box: see docs/architecture.md.
    const { x } = averages;
    if (!x.hasFigure) run.value = NaN;
    else if (figure === MEAN_FIGURE) run.value = x.mean;
    else if (figure === STDEV_FIGURE) run.value = Math.sqrt(x.variance / x.biasDivisor(ddof));
    else if (figure === VARIANCE_FIGURE) run.value = x.variance / x.biasDivisor(ddof);
    else if (figure === COVARIANCE_FIGURE) run.value = averages.covariance / x.biasDivisor(ddof);
    else run.value = averages.correlationSoFar();
  }

  /** It has the inputs of the newest row, and the averages before that. */
  write(run: Run, site: Site, writer: RunWriter): void {
    for (const [at, count] of this.#storedCells(run, site)) writer.cells(run.cells, at, count);
  }

  read(run: Run, site: Site, reader: RunReader): void {
    const { x, y } = this.#averages;
    for (const [at, count] of this.#storedCells(run, site)) reader.cells(run.cells, at, count);
    this.#load(run.cells, site.cellIn(run.earlier));
    reader.demand(isSound(x) && isSound(y) && run.cells[site.cellIn(run.current) + WAIT] >= 0);
    this.#follow(run, site);
  }

  #storedCells(run: Run, site: Site): [at: number, count: number][] {
    const from = site.cellIn(run.earlier);
    const to = site.cellIn(run.current);
    const stored: [number, number][] = [[to + X, 1], [from + X_AVERAGE, AVERAGE_CELLS]];
    if (this.#takesPairs) stored.push([to + Y, 1], [from + Y_AVERAGE, AVERAGE_CELLS], [from + COVARIANCE, 1]);
    if (site.isTimed) stored.push([to + WAIT, 1]);
    return stored;
  }

  #load(cells: Float64Array, at: number): void {
    const averages = this.#averages;
    loadAverage(averages.x, cells, at + X_AVERAGE);
    if (!this.#takesPairs) return;
    loadAverage(averages.y, cells, at + Y_AVERAGE);
    averages.covariance = cells[at + COVARIANCE];
  }

  /** Works out the current averages, from the earlier ones and the current inputs. */
  #follow(run: Run, site: Site): void {
    const { cells } = run;
    const to = site.cellIn(run.current);
    const averages = this.#averages;
    const { x, y } = averages;
    this.#load(cells, site.cellIn(run.earlier));
    if (site.isTimed) setToPortableFade(this.#fade, cells[to + WAIT]);
    x.sample = cells[to + X];
    if (this.#takesPairs) {
      y.sample = cells[to + Y];
      averages.follow(averages, this.#fade);
      // A gap on either side has made gaps of both.
      cells[to + X] = x.sample;
      cells[to + Y] = y.sample;
      storeAverage(y, cells, to + Y_AVERAGE);
      cells[to + COVARIANCE] = averages.covariance;
    } else x.follow(x, this.#fade);
    storeAverage(x, cells, to + X_AVERAGE);
  }
}
