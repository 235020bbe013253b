import { CO_SPREAD, COUNT, X_CENTRE, X_OFFSET, X_SPREAD, Y_CENTRE, Y_OFFSET, Y_SPREAD } from "../kernels/contract.ts";
import { PAIRS, PAIRS_WIDTH, suffixPairs } from "../kernels/pure/pairs.ts";
import type { Ring } from "../ring/ring.ts";
import { MovingWindow, SUFFIXES } from "./moving_window.ts";

/**
 * The moving means and spreads of pairs, over a float64 ring whose channels are x and y.
 * @internal
 */
export class PairWindow extends MovingWindow {
  // The figures of the whole window, as of the last `merge`. The last is the sum of the products of the deviations.
  pairs = 0;
  xMean = NaN;
  yMean = NaN;
  xSpread = NaN;
  ySpread = NaN;
  coSpread = NaN;
  // The prefix, as sums of the deviations from its first pair, and of their products.
  private prefixCount = 0;
  private xCentre = NaN;
  private yCentre = NaN;
  private dx = 0;
  private dy = 0;
  private xx = 0;
  private yy = 0;
  private xy = 0;

  constructor(ring: Ring) {
    super(ring, PAIRS);
  }

  protected addToPrefix(slot: number): void {
    const { data, size, skipsNaN } = this.ring;
    const x = data[slot];
    const y = data[size + slot];
    if (skipsNaN && (x !== x || y !== y)) return;
    if (this.prefixCount === 0) {
      this.xCentre = x;
      this.yCentre = y;
    }
    this.prefixCount++;
    const dx = x - this.xCentre;
    const dy = y - this.yCentre;
    this.dx += dx;
    this.dy += dy;
    this.xx += dx * dx;
    this.yy += dy * dy;
    this.xy += dx * dy;
  }

  count(): number {
    return this.ring.skipsNaN ? this.merge().pairs : this.ring.length;
  }

  /** Works out the figures of the whole window, by Chan's formula. */
  merge(): this {
    const at = SUFFIXES + PAIRS_WIDTH * this.front();
    const { cells, prefixCount } = this;
    const suffixCount = cells[at + COUNT];
    const pairs = prefixCount + suffixCount;
    this.pairs = pairs;
    let xMean = NaN;
    let yMean = NaN;
    let xx = 0;
    let yy = 0;
    let xy = 0;
    if (suffixCount > 0) {
      xMean = cells[at + X_CENTRE] + cells[at + X_OFFSET];
      yMean = cells[at + Y_CENTRE] + cells[at + Y_OFFSET];
      xx = cells[at + X_SPREAD];
      yy = cells[at + Y_SPREAD];
      xy = cells[at + CO_SPREAD];
    }
    if (prefixCount > 0) {
      const { dx, dy } = this;
      const xOffset = dx / prefixCount;
      const yOffset = dy / prefixCount;
      xx += this.xx - dx * xOffset;
      yy += this.yy - dy * yOffset;
      xy += this.xy - dx * yOffset;
      if (suffixCount > 0) {
        const xDistance = (this.xCentre - cells[at + X_CENTRE]) + (xOffset - cells[at + X_OFFSET]);
        const share = prefixCount / pairs;
        const yDistance = (this.yCentre - cells[at + Y_CENTRE]) + (yOffset - cells[at + Y_OFFSET]);
        const weight = share * suffixCount;
        xMean += xDistance * share;
        yMean += yDistance * share;
        xx += xDistance * xDistance * weight;
        yy += yDistance * yDistance * weight;
        xy += xDistance * yDistance * weight;
      } else {
        xMean = this.xCentre + xOffset;
        yMean = this.yCentre + yOffset;
      }
    }
    this.xMean = xMean;
    this.yMean = yMean;
    this.xSpread = xx;
    this.ySpread = yy;
    // An infinite sample must give NaN, in whichever order it was added.
    this.coSpread = xy + (xMean - xMean) + (yMean - yMean);
    return this;
  }

  protected restart(end: number, count: number): void {
    this.prefixCount = 0;
    this.dx = 0;
    this.dy = 0;
    this.xx = 0;
    this.yy = 0;
    this.xy = 0;
    suffixPairs(this.ring.data, end, count, this.cells, SUFFIXES, PAIRS_WIDTH, this.ring.skipsNaN);
  }
}
