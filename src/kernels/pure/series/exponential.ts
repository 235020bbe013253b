// The exponentially weighted figures of a series: the twin of native/series/exponential/.
import type { Weighting } from "../../../common/decay.ts";
import { Average, Fade, nextMean, PairAverage, type Shares } from "../../arithmetic/exponential.ts";
import { CORRELATION_FIGURE, COVARIANCE_FIGURE, MEAN_FIGURE, STDEV_FIGURE } from "../../series/generated/contract.ts";

/** The rows go through the whole recurrence so many at a time. Between blocks, a quicker way is looked for. */
const BLOCK_ROWS = 64;
/** A mean forgets its start after about this many rows, divided by the new sample's share. */
const ROWS_TO_FORGET = 40;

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

  /** Writes the figure so far at each row. `waits` are only read for a decay by time. */
  write(xs: Float64Array, ys: Float64Array, waits: Float64Array, out: Float64Array): void {
    const figure = this.#figure;
    const average = this.#pairs.x;
    let row = 0;
    while (row < out.length) {
      // Nothing brings a mean back from NaN.
      if (average.mean !== average.mean) return void out.fill(NaN, row);
      if (figure === MEAN_FIGURE) row = writeSteadyMeans(average, xs, out, row);
      const end = Math.min(out.length, row + BLOCK_ROWS);
      if (figure === COVARIANCE_FIGURE || figure === CORRELATION_FIGURE) this.#writePairs(xs, ys, waits, out, row, end);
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
      if (figure === MEAN_FIGURE) out[row] = average.meanSoFar();
      else if (figure === STDEV_FIGURE) out[row] = Math.sqrt(average.varianceSoFar(this.#ddof));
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
      out[row] = this.#figure === CORRELATION_FIGURE ? pairs.correlationSoFar() : pairs.covarianceSoFar(this.#ddof);
    }
  }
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
  out[from] = stepped(average.mean, xs[from], shares, skipsNaN);
  const half = (to - from - 1) >> 1;
  const done = half * shares.new >= ROWS_TO_FORGET ? writeHalves(xs, out, from + 1, half, shares, skipsNaN) : from + 1;
  writeChain(xs, out, done, to, shares, skipsNaN);
  average.mean = out[to - 1];
  return to;
}

function stepped(mean: number, sample: number, shares: Shares, skipsGaps: boolean): number {
  return sample !== sample && skipsGaps ? mean : nextMean(mean, sample, shares);
}

/** Carries on from the mean before the row `from`. */
function writeChain(
  xs: Float64Array,
  out: Float64Array,
  from: number,
  to: number,
  shares: Shares,
  skipsGaps: boolean,
): void {
  let mean = out[from - 1];
  for (let row = from; row < to; row++) {
    mean = stepped(mean, xs[row], shares, skipsGaps);
    out[row] = mean;
  }
}

/**
 * Each mean waits for the one before, so two halves go side by side, and the second starts from a guess. It is then
 * done again from its true start, only until it meets what the guess led to. Gives the next row.
 */
function writeHalves(
  xs: Float64Array,
  out: Float64Array,
  from: number,
  half: number,
  shares: Shares,
  skips: boolean,
): number {
  const middle = from + half;
  let first = out[from - 1];
  let second = Number.isFinite(xs[middle]) ? xs[middle] : 0;
  for (let row = from; row < middle; row++) {
    first = stepped(first, xs[row], shares, skips);
    second = stepped(second, xs[row + half], shares, skips);
    out[row] = first;
    out[row + half] = second;
  }
  for (let row = middle; row < middle + half; row++) {
    first = stepped(first, xs[row], shares, skips);
    if (Object.is(first, out[row])) break;
    out[row] = first;
  }
  return middle + half;
}
