/**
 * The one recurrence of the exponential figures. `ExponentialMean` and the pure functions run this code, and
 * native/series/exponential/recurrence.zig follows it step for step, so that all give the same bits.
 *
 * A sample gets a share of the new mean, and the old mean keeps the rest. The mean moves that share of the way to the
 * sample. Close to the sample, that step rounds to nothing, and a flat run would never be reached. So the mean is then
 * nudged by its last place instead, which costs no more than a rounding does. The variance is that of the deviations
 * from the mean, each with its sample's share (West, 1979).
 *
 * Floats are passed in fields, or V8 would box them: see docs/architecture.md.
 * @module
 */
import type { Weighting } from "../../common/checks/decay.ts";
import { correlationOf } from "./figures.ts";

const SMALLEST_NORMAL = 2 ** -1022;
/** Below this, what stays of the old mean is worked out for itself, and not as what is left over. */
export const LITTLE_KEPT = 1 / 64;
/** Under a smaller share a step can round to nothing far from the sample, where a nudge would be too much. */
const LEAST_NUDGED_SHARE = 1 / 1024;

/**
 * The shares of the new mean that come from the new sample, and from the old mean.
 * @internal
 */
export interface Shares {
  new: number;
  old: number;
}

/**
 * The shares of every weight that a row keeps, and loses.
 * @internal
 */
export class Fade {
  kept = NaN;
  lost = NaN;

  constructor(alpha: number) {
    this.kept = 1 - alpha;
    this.lost = alpha;
  }

  /** For a decay by time. Each share is worked out so that it keeps its digits when it is the small one. */
  setToWait(halfLives: number): void {
    if (halfLives < 1) {
      this.lost = -Math.expm1(-Math.LN2 * halfLives);
      this.kept = 1 - this.lost;
    } else {
      this.kept = 2 ** -halfLives;
      this.lost = 1 - this.kept;
    }
  }
}

/** For a sample that weighs 1, after others that weigh `earlier` in all. */
export function setToPlainShares(shares: Shares, earlier: number): void {
  shares.new = 1 / (earlier + 1);
  shares.old = earlier * shares.new;
}

export function stepped(mean: number, sample: number, share: number): number {
  return mean - share * (mean - sample);
}

/** Whether the step from `mean` to `next` stands as it is, as long as the old mean has not too little a share. */
export function isUsualStep(mean: number, sample: number, next: number): boolean {
  const change = Math.abs(next - mean);
  return change >= SMALLEST_NORMAL ? change < Infinity : sample === next && sample === mean;
}

export function nextMean(mean: number, sample: number, shares: Shares): number {
  const next = stepped(mean, sample, shares.new);
  if (isUsualStep(mean, sample, next) && shares.old >= LITTLE_KEPT) return next;
  // The unary plus tells V8 that this is a float too, or it would box the usual result.
  return +unusualNextMean(mean, sample, shares);
}

function unusualNextMean(mean: number, sample: number, shares: Shares): number {
  // Going by the distance would keep the rounding error of a mean that is forgotten.
  if (shares.old === 0 && mean === mean) return sample;
  const distance = sample - mean;
  if (!(Math.abs(distance) < Infinity)) return shares.old * mean + shares.new * sample;
  if (shares.old < LITTLE_KEPT) return sample - shares.old * distance;
  const next = stepped(mean, sample, shares.new);
  if (shares.new < LEAST_NUDGED_SHARE) return next;
  // On its way to zero the mean would pass through the subnormals, which are slow for whatever reads them.
  if (sample === 0) return sample;
  if (next !== mean) return next;
  const nudge = Math.max(Math.abs(mean) * Number.EPSILON, Number.MIN_VALUE);
  if (Math.abs(distance) <= nudge) return sample;
  return distance > 0 ? mean + nudge : mean - nudge;
}

/** The share with which `stepped` may take a sample, or NaN if the old mean keeps too little for that. */
export function usualShareOf(alpha: number): number {
  return 1 - alpha >= LITTLE_KEPT ? alpha : NaN;
}

/**
 * The mean of an `Average` with no options, for a caller that never asks for its variance.
 * @internal
 */
export class BareMean {
  /** NaN before the first sample. */
  mean = NaN;
  isEmpty = true;
  readonly #usualShare: number = NaN;
  readonly #shares: Shares;

  constructor(alpha: number) {
    this.#usualShare = usualShareOf(alpha);
    this.#shares = { new: alpha, old: 1 - alpha };
  }

  take(sample: number): void {
    const mean = this.mean;
    const next = stepped(mean, sample, this.#usualShare);
    if (isUsualStep(mean, sample, next)) this.mean = next;
    else this.#takeUnusual(sample);
  }

  #takeUnusual(sample: number): void {
    this.mean = this.isEmpty ? sample : nextMean(this.mean, sample, this.#shares);
    this.isEmpty = false;
  }
}

/** What only fades would stay among the subnormals for good. */
function flushed(value: number): number {
  return Math.abs(value) < SMALLEST_NORMAL ? 0 : value;
}

/**
 * The exponential mean and variance of one series, after some row. A new one has had none.
 * @internal
 */
export class Average {
  readonly weighting: Weighting;
  /** The samples counted up to the seed, or under `adjust` the sum of their weights. */
  totalWeight = 0;
  mean = 0;
  /** What rounding has left out of the mean. The variance needs it, if a large offset is to cost no digits. */
  residual = 0;
  variance = 0;
  /** The samples that were present. */
  count = 0;
  /** 1 − Σw² / (Σw)², by which a variance is divided to correct its bias. */
  evenness = 0;
  /** The shares of each weight that ageing has kept, and lost, since the last sample present. */
  kept = 0;
  lost = 0;
  /** The argument of `follow`. */
  sample = NaN;
  /** The last sample's shares, and its deviation from the old mean: 0 if that was forgotten, and NaN if not finite. */
  readonly shares: Shares = { new: NaN, old: NaN };
  deviation = NaN;

  constructor(weighting: Weighting) {
    this.weighting = weighting;
  }

  /** Becomes `previous`, which may be itself, with `sample` taken in. Says whether that was no gap to be skipped. */
  follow(previous: Average, fade: Fade): boolean {
    if (this.sample !== this.sample && this.weighting.skipsNaN) {
      this.#skipGap(previous, fade);
      return false;
    }
    this.#weigh(previous, fade);
    this.#move(previous);
    return true;
  }

  copy(other: Average): void {
    this.totalWeight = other.totalWeight;
    this.mean = other.mean;
    this.residual = other.residual;
    this.variance = other.variance;
    this.count = other.count;
    this.evenness = other.evenness;
    this.kept = other.kept;
    this.lost = other.lost;
  }

  get hasFigure(): boolean {
    return this.count >= this.weighting.minCount;
  }

  meanSoFar(): number {
    return this.hasFigure ? this.mean : NaN;
  }

  varianceSoFar(ddof: number): number {
    return this.hasFigure ? this.variance / this.biasDivisor(ddof) : NaN;
  }

  biasDivisor(ddof: number): number {
    return ddof > 0 && this.evenness > 0 ? this.evenness : 1;
  }

  /** The shares of every sample from now on until a gap ages them, if they no longer change and a mean has begun. */
  steadyShares(): Shares | undefined {
    const { weighting } = this;
    if (weighting.isTimed || !this.hasFigure || this.lost !== 0) return undefined;
    const next = new Average(weighting);
    next.#weigh(this, new Fade(weighting.alpha));
    return next.totalWeight === this.totalWeight && next.shares.old >= LITTLE_KEPT ? next.shares : undefined;
  }

  #skipGap(previous: Average, fade: Fade): void {
    this.copy(previous);
    if (!this.weighting.agesGaps) return;
    this.lost += this.kept * fade.lost;
    this.kept *= fade.kept;
  }

  /** Works out the shares of a sample, and all that follows from them alone. */
  #weigh(previous: Average, fade: Fade): void {
    const { weighting, shares } = this;
    const kept = previous.kept * fade.kept;
    shares.new = previous.lost + previous.kept * fade.lost;
    shares.old = kept;
    this.totalWeight = previous.totalWeight;
    if (weighting.adjusts || previous.count < weighting.seed) {
      const earlier = weighting.adjusts ? kept * previous.totalWeight : previous.totalWeight;
      this.totalWeight = earlier + 1;
      setToPlainShares(shares, earlier);
    } else if (previous.lost !== 0 && !weighting.isTimed) {
      shares.new = weighting.alpha / (kept + weighting.alpha);
      shares.old = kept / (kept + weighting.alpha);
    }
    this.count = previous.count + 1;
    this.evenness = shares.old * (shares.old * previous.evenness + 2 * shares.new);
    this.kept = 1;
    this.lost = 0;
  }

  #move(previous: Average): void {
    const { sample, shares } = this;
    const { mean, residual, variance } = previous;
    const next = nextMean(mean, sample, shares);
    const distance = sample - mean;
    this.mean = next;
    if (shares.old === 0 && mean === mean) {
      this.residual = 0;
      this.deviation = sample - sample;
      this.variance = sample - sample;
    } else if (Math.abs(distance) < Infinity) {
      const deviation = distance - residual;
      this.deviation = deviation;
      if (shares.old < LITTLE_KEPT) this.residual = (sample - next) - shares.old * deviation;
      else this.residual = residual + (shares.new * deviation - (next - mean));
      this.variance = shares.old * (variance + shares.new * deviation * deviation);
      if (distance === 0) this.#flush();
    } else {
      this.residual = 0;
      this.deviation = NaN;
      this.variance = Math.abs(next) < Infinity ? Infinity : NaN;
    }
  }

  #flush(): void {
    this.residual = flushed(this.residual);
    this.variance = flushed(this.variance);
  }
}

/** Whether an average has a figure, and its next sample gets the shares of the fade. */
export function isSettled({ weighting, hasFigure, kept, lost }: Average): boolean {
  return !weighting.adjusts && hasFigure && kept === 1 && lost === 0;
}

/**
 * The usual case of `Average.follow`, in which the step stands as it is. Says whether this was one, and otherwise
 * changes nothing. Both averages must be settled, with one total weight. It is for the JIT: see docs/architecture.md.
 */
export function tryFollow(average: Average, previous: Average, fade: Fade, sample: number): boolean {
  const mean = previous.mean;
  const residual = previous.residual;
  const kept = fade.kept;
  const lost = fade.lost;
  const next = stepped(mean, sample, lost);
  if (kept < LITTLE_KEPT || sample === mean || !isUsualStep(mean, sample, next)) return false;
  const deviation = (sample - mean) - residual;
  average.mean = next;
  average.residual = residual + (lost * deviation - (next - mean));
  average.variance = kept * (previous.variance + lost * deviation * deviation);
  average.count = previous.count + 1;
  average.evenness = kept * (kept * previous.evenness + 2 * lost);
  return true;
}

/**
 * The averages of pairs, with their covariance. A pair is a gap if either side is.
 * @internal
 */
export class PairAverage {
  readonly x: Average;
  readonly y: Average;
  covariance = 0;

  constructor(weighting: Weighting) {
    this.x = new Average(weighting);
    this.y = new Average(weighting);
  }

  /** As `Average.follow`, with the `sample` of each side. */
  follow(previous: PairAverage, fade: Fade): void {
    const { x, y } = this;
    if (x.sample !== x.sample || y.sample !== y.sample) {
      x.sample = NaN;
      y.sample = NaN;
    }
    this.covariance = previous.covariance;
    y.follow(previous.y, fade);
    if (!x.follow(previous.x, fade)) return;
    const { shares } = x;
    if (shares.old === 0) {
      this.covariance = x.deviation * y.deviation;
      return;
    }
    this.covariance = shares.old * (this.covariance + shares.new * x.deviation * y.deviation);
    if (x.deviation === 0 || y.deviation === 0) this.covariance = flushed(this.covariance);
  }

  covarianceSoFar(ddof: number): number {
    return this.x.hasFigure ? this.covariance / this.x.biasDivisor(ddof) : NaN;
  }

  correlationSoFar(): number {
    return this.x.hasFigure ? correlationOf(this.x.variance, this.y.variance, this.covariance) : NaN;
  }
}
