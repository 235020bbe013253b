// The exponentially weighted figures of a series: the twin of native/series/exponential/.
import type { Weighting } from "../../../common/checks/decay.ts";
import {
  type Average,
  Fade,
  isUsualStep,
  nextMean,
  PairAverage,
  type Shares,
  stepped,
} from "../../arithmetic/exponential.ts";
import * as contract from "../../series/generated/contract.ts";

/** The rows go through the whole recurrence so many at a time. Between blocks, a quicker way is looked for. */
const BLOCK_ROWS = 64;
/** A mean forgets its start after about this many rows, divided by the new sample's share. */
const ROWS_TO_FORGET = 40;
/** V8 may never finish optimising a function that is called once for a million rows: see docs/architecture.md. */
const LONGEST_STRETCH = 1024;

/** @internal */
export class PureWeighing {
  readonly #weighting: Weighting;
  readonly #figure: number;
  readonly #ddof: number;
  readonly #fade: Fade;
  #pairs: PairAverage;

  constructor(weighting: Weighting, figure: number, ddof: number) {
    this.#weighting = weighting;
    this.#figure = figure;
    this.#ddof = ddof;
    this.#fade = new Fade(weighting.alpha);
    this.#pairs = new PairAverage(weighting);
  }

  restart(): void {
    this.#pairs = new PairAverage(this.#weighting);
  }

  /** Goes on from the cells of the contract's `Recurrence`. */
  load(recurrence: readonly number[]): void {
    const { x, y } = this.#pairs;
    x.totalWeight = recurrence[contract.RECURRENCE_TOTAL_WEIGHT];
    x.count = recurrence[contract.RECURRENCE_COUNT];
    x.evenness = recurrence[contract.RECURRENCE_EVENNESS];
    x.kept = recurrence[contract.RECURRENCE_KEPT];
    x.lost = recurrence[contract.RECURRENCE_LOST];
    x.mean = recurrence[contract.RECURRENCE_X_MEAN];
    x.residual = recurrence[contract.RECURRENCE_X_RESIDUAL];
    x.variance = recurrence[contract.RECURRENCE_X_VARIANCE];
    // Both sides have the same weights.
    y.copy(x);
    y.mean = recurrence[contract.RECURRENCE_Y_MEAN];
    y.residual = recurrence[contract.RECURRENCE_Y_RESIDUAL];
    y.variance = recurrence[contract.RECURRENCE_Y_VARIANCE];
    this.#pairs.covariance = recurrence[contract.RECURRENCE_COVARIANCE];
  }

  save(): number[] {
    const { x, y, covariance } = this.#pairs;
    const recurrence: number[] = [];
    recurrence[contract.RECURRENCE_TOTAL_WEIGHT] = x.totalWeight;
    recurrence[contract.RECURRENCE_COUNT] = x.count;
    recurrence[contract.RECURRENCE_EVENNESS] = x.evenness;
    recurrence[contract.RECURRENCE_KEPT] = x.kept;
    recurrence[contract.RECURRENCE_LOST] = x.lost;
    recurrence[contract.RECURRENCE_X_MEAN] = x.mean;
    recurrence[contract.RECURRENCE_X_RESIDUAL] = x.residual;
    recurrence[contract.RECURRENCE_X_VARIANCE] = x.variance;
    recurrence[contract.RECURRENCE_Y_MEAN] = y.mean;
    recurrence[contract.RECURRENCE_Y_RESIDUAL] = y.residual;
    recurrence[contract.RECURRENCE_Y_VARIANCE] = y.variance;
    recurrence[contract.RECURRENCE_COVARIANCE] = covariance;
    return recurrence;
  }

  /** Writes the figure so far at each row. `waits` are only read for a decay by time. */
  write(xs: Float64Array, ys: Float64Array, waits: Float64Array, out: Float64Array): void {
    const figure = this.#figure;
    const takesPairs = figure === contract.COVARIANCE_FIGURE || figure === contract.CORRELATION_FIGURE;
    const average = this.#pairs.x;
    let row = 0;
    while (row < out.length) {
      // Nothing brings a mean back from NaN.
      if (average.mean !== average.mean) {
        out.fill(NaN, row);
        return;
      }
      if (figure === contract.MEAN_FIGURE) row = writeSteadyMeans(average, xs, out, row);
      const end = Math.min(out.length, row + BLOCK_ROWS);
      if (takesPairs) this.#writePairs(xs, ys, waits, out, row, end);
      else this.#writeSingles(xs, waits, out, row, end);
      row = end;
    }
  }

  #writeSingles(xs: Float64Array, waits: Float64Array, out: Float64Array, from: number, to: number): void {
    const average = this.#pairs.x;
    const fade = this.#fade;
    const figure = this.#figure;
    for (let row = from; row < to; row++) {
      if (this.#weighting.isTimed) fade.setToWait(waits[row]);
      average.sample = xs[row];
      average.follow(average, fade);
      if (figure === contract.MEAN_FIGURE) out[row] = average.meanSoFar();
      else if (figure === contract.STDEV_FIGURE) out[row] = Math.sqrt(average.varianceSoFar(this.#ddof));
      else out[row] = average.varianceSoFar(this.#ddof);
    }
  }

  #writePairs(
    xs: Float64Array,
    ys: Float64Array,
    waits: Float64Array,
    out: Float64Array,
    from: number,
    to: number,
  ): void {
    const pairs = this.#pairs;
    const fade = this.#fade;
    for (let row = from; row < to; row++) {
      if (this.#weighting.isTimed) fade.setToWait(waits[row]);
      pairs.x.sample = xs[row];
      pairs.y.sample = ys[row];
      pairs.follow(pairs, fade);
      out[row] = this.#figure === contract.CORRELATION_FIGURE
        ? pairs.correlationSoFar()
        : pairs.covarianceSoFar(this.#ddof);
    }
  }
}

/** Rows whose samples all have the same shares. */
interface Steady {
  readonly xs: Float64Array;
  readonly out: Float64Array;
  readonly shares: Shares;
  readonly skipsGaps: boolean;
}

/**
 * Writes the means from the row `from` on, for as long as the samples all have the same shares, and gives the next row.
 * Of the state it keeps up only the mean, which is all that matters now.
 */
function writeSteadyMeans(average: Average, xs: Float64Array, out: Float64Array, from: number): number {
  const shares = average.steadyShares();
  if (shares === undefined) return from;
  const { skipsNaN, agesGaps } = average.weighting;
  let to = agesGaps ? from : out.length;
  while (to < out.length && xs[to] === xs[to]) to++;
  if (to === from) return from;
  const steady = { xs, out, shares, skipsGaps: skipsNaN };
  const half = (to - from) >> 1;
  const isWorthHalves = half * shares.new >= ROWS_TO_FORGET;
  out[from] = meanAfter(steady, average.mean, from);
  if (isWorthHalves) writeHalves(steady, from, half);
  writeChain(steady, isWorthHalves ? from + 2 * half : from + 1, to);
  average.mean = out[to - 1];
  return to;
}

function meanAfter({ xs, shares, skipsGaps }: Steady, mean: number, row: number): number {
  const sample = xs[row];
  return sample !== sample && skipsGaps ? mean : nextMean(mean, sample, shares);
}

/** Carries on from the mean before the row `from`. */
function writeChain(steady: Steady, from: number, to: number): void {
  const { out } = steady;
  let mean = out[from - 1];
  for (let row = from; row < to; row++) {
    mean = meanAfter(steady, mean, row);
    out[row] = mean;
  }
}

/**
 * Each mean waits for the one before, so two halves go side by side, and the second starts from a guess. It is then
 * done again from its true start, only until it meets what the guess led to. The first row must have its mean.
 */
function writeHalves(steady: Steady, from: number, half: number): void {
  const { xs, out } = steady;
  const middle = from + half;
  out[middle] = Number.isFinite(xs[middle]) ? xs[middle] : 0;
  let row = from + 1;
  while (row < middle) {
    if (out[row - 1] !== out[row - 1]) {
      out.fill(NaN, row, middle + half);
      return;
    }
    out[row] = meanAfter(steady, out[row - 1], row);
    out[row + half] = meanAfter(steady, out[row + half - 1], row + half);
    row = writeUsualSteps(steady, row + 1, Math.min(middle, row + LONGEST_STRETCH), half);
  }
  for (row = middle; row < middle + half; row++) {
    const mean = meanAfter(steady, out[row - 1], row);
    if (Object.is(mean, out[row])) break;
    out[row] = mean;
  }
}

/** Gives the first row at which either half needs more than the usual step. With no call in it, the loop is quick. */
function writeUsualSteps({ xs, out, shares }: Steady, from: number, to: number, half: number): number {
  const share = shares.new;
  let first = out[from - 1];
  let second = out[from + half - 1];
  for (let row = from; row < to; row++) {
    const firstSample = xs[row];
    const secondSample = xs[row + half];
    const firstNext = stepped(first, firstSample, share);
    const secondNext = stepped(second, secondSample, share);
    if (!isUsualStep(first, firstSample, firstNext) || !isUsualStep(second, secondSample, secondNext)) return row;
    first = firstNext;
    second = secondNext;
    out[row] = first;
    out[row + half] = second;
  }
  return to;
}
