import { Fade, PairAverage } from "../../kernels/arithmetic/exponential.ts";
import { isSound, loadAverage, saveAverage } from "../../kernels/arithmetic/exponential_state.ts";
import {
  COVARIANCE_FIGURE,
  MEAN_FIGURE,
  STDEV_FIGURE,
  VARIANCE_FIGURE,
} from "../../kernels/series/generated/contract.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";

/** A side is saved as its newest input, and the average before that. */
const SIDE_SIZE = 9;

/**
 * An exponential figure, by the one recurrence. A figure of one series uses only the x side of each average.
 * @internal
 */
export class ExponentialCall implements Call {
  readonly #settings: CallSettings;
  readonly #takesPairs: boolean;
  readonly #fade: Fade;
  /** The averages after the newest row, with that row's inputs, and those before it. */
  #current: PairAverage;
  #earlier: PairAverage;
  /** What `#earlier` and the inputs were before the change under way. */
  #lostEarlier: PairAverage;
  #lostX = NaN;
  #lostY = NaN;

  constructor(settings: CallSettings) {
    const { weighting } = settings;
    this.#settings = settings;
    this.#takesPairs = settings.kind.takesPairs ?? false;
    this.#fade = new Fade(weighting.alpha);
    this.#current = new PairAverage(weighting);
    this.#earlier = new PairAverage(weighting);
    this.#lostEarlier = new PairAverage(weighting);
  }

  take(row: Row): void {
    if (row.depth === 0) {
      this.#lostX = this.#current.x.sample;
      if (this.#takesPairs) this.#lostY = this.#current.y.sample;
    }
    if (!row.isRevision) this.#moveOn(row.depth);
    const current = this.#current;
    const { figure, ddof } = this.#settings;
    current.x.sample = row.x;
    if (this.#takesPairs) current.y.sample = row.y;
    this.#follow();
    // This spells out `meanSoFar` and the like, whose results V8 might box: see docs/architecture.md.
    const { x } = current;
    if (!x.hasFigure) row.result = NaN;
    else if (figure === MEAN_FIGURE) row.result = x.mean;
    else if (figure === STDEV_FIGURE) row.result = Math.sqrt(x.variance / x.biasDivisor(ddof));
    else if (figure === VARIANCE_FIGURE) row.result = x.variance / x.biasDivisor(ddof);
    else if (figure === COVARIANCE_FIGURE) row.result = current.covariance / x.biasDivisor(ddof);
    else row.result = current.correlationSoFar();
  }

  /** The averages change places, so that nothing is copied. */
  #moveOn(depth: number): void {
    let free = this.#earlier;
    if (depth === 0) {
      free = this.#lostEarlier;
      this.#lostEarlier = this.#earlier;
    }
    this.#earlier = this.#current;
    this.#current = free;
  }

  #follow(): void {
    if (this.#takesPairs) this.#current.follow(this.#earlier, this.#fade);
    else this.#current.x.follow(this.#earlier.x, this.#fade);
  }

  undo(_count: number, row: Row): void {
    if (!row.isRevision) [this.#earlier, this.#lostEarlier] = [this.#lostEarlier, this.#earlier];
    this.#current.x.sample = this.#lostX;
    this.#current.y.sample = this.#lostY;
    this.#follow();
  }

  save(): Float64Array {
    const { x, y, covariance } = this.#earlier;
    const saved = [this.#current.x.sample, ...saveAverage(x)];
    if (this.#takesPairs) saved.push(this.#current.y.sample, ...saveAverage(y), covariance);
    return Float64Array.from(saved);
  }

  savedLength(): number {
    return this.#takesPairs ? 2 * SIDE_SIZE + 1 : SIDE_SIZE;
  }

  load(saved: Float64Array): boolean {
    const earlier = this.#earlier;
    this.#current.x.sample = saved[0];
    loadAverage(earlier.x, saved.subarray(1, SIDE_SIZE));
    if (this.#takesPairs) {
      this.#current.y.sample = saved[SIDE_SIZE];
      loadAverage(earlier.y, saved.subarray(SIDE_SIZE + 1, 2 * SIDE_SIZE));
      earlier.covariance = saved[2 * SIDE_SIZE];
    }
    this.#follow();
    return isSound(earlier.x) && isSound(earlier.y);
  }
}
