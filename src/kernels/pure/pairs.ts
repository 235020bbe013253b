// The loops over pairs, which are always float64. Cell offsets are those of ../contract.ts.
import {
  CO_SPREAD,
  COUNT,
  PAIRS_KERNEL,
  PARAMETER,
  X_CENTRE,
  X_OFFSET,
  X_SPREAD,
  Y_CENTRE,
  Y_OFFSET,
  Y_SPREAD,
} from "../contract.ts";
import type { Statistic } from "../statistics.ts";

export const PAIRS_WIDTH = 8;

/** With NaN counted, and with NaN skipped. */
export const PAIRS: readonly Statistic[] = /* @__PURE__ */ [false, true].map((skipsNaN) => ({
  kernel: skipsNaN ? PAIRS_KERNEL + 1 : PAIRS_KERNEL,
  width: PAIRS_WIDTH,
  block: 256,
  merge: mergePairs,
  fold(data, from, to, cells, at) {
    cells[at + COUNT] = 0;
    suffixPairs(data, to, to - from, cells, at, 0, skipsNaN);
  },
}));

/** Chan's formula, with the differences of the means taken from centres and offsets separately. */
function mergePairs(cells: Float64Array, to: number, a: number, b: number): void {
  const countA = cells[a + COUNT];
  const countB = cells[b + COUNT];
  const share = countB / (countA + countB);
  if (countA === 0 || countB === 0) {
    for (let cell = 0; cell < PAIRS_WIDTH; cell++) cells[to + cell] = cells[(countA === 0 ? b : a) + cell];
    return;
  }
  const x = cells[a + X_CENTRE];
  const xDistance = (cells[b + X_CENTRE] - x) + (cells[b + X_OFFSET] - cells[a + X_OFFSET]);
  const dx = cells[a + X_OFFSET] + xDistance * share;
  const y = cells[a + Y_CENTRE];
  const yDistance = (cells[b + Y_CENTRE] - y) + (cells[b + Y_OFFSET] - cells[a + Y_OFFSET]);
  const dy = cells[a + Y_OFFSET] + yDistance * share;
  cells[to + COUNT] = countA + countB;
  cells[to + X_CENTRE] = x + dx;
  cells[to + X_OFFSET] = (x - (x + dx)) + dx;
  cells[to + Y_CENTRE] = y + dy;
  cells[to + Y_OFFSET] = (y - (y + dy)) + dy;
  cells[to + X_SPREAD] = cells[a + X_SPREAD] + cells[b + X_SPREAD] + xDistance * xDistance * (share * countA);
  cells[to + Y_SPREAD] = cells[a + Y_SPREAD] + cells[b + Y_SPREAD] + yDistance * yDistance * (share * countA);
  cells[to + CO_SPREAD] = cells[a + CO_SPREAD] + cells[b + CO_SPREAD] + xDistance * yDistance * (share * countA);
}

/**
 * From the partial at cells[at + COUNT], those that also take in the 1, 2, … `count` pairs before `end`, each `step` cells
 * further on. It is Welford's update, about the centre.
 */
export function suffixPairs(
  data: Float64Array,
  end: number,
  count: number,
  cells: Float64Array,
  at: number,
  step: number,
  skipsNaN: boolean,
): void {
  const ys = cells[PARAMETER] | 0;
  let pairs = cells[at + COUNT];
  let xCentre = cells[at + X_CENTRE];
  let xOffset = cells[at + X_OFFSET];
  let yCentre = cells[at + Y_CENTRE];
  let yOffset = cells[at + Y_OFFSET];
  let xx = cells[at + X_SPREAD];
  let yy = cells[at + Y_SPREAD];
  let xy = cells[at + CO_SPREAD];
  for (let slot = end - 1; slot >= end - count; slot--) {
    const x = data[slot];
    const y = data[ys + slot];
    if ((x === x && y === y) || !skipsNaN) {
      if (pairs++ === 0) {
        xCentre = x;
        yCentre = y;
        xOffset = 0;
        yOffset = 0;
        xx = 0;
        yy = 0;
        xy = 0;
      }
      const share = 1 / pairs;
      const xDistance = (x - xCentre) - xOffset;
      const yDistance = (y - yCentre) - yOffset;
      xOffset += xDistance * share;
      yOffset += yDistance * share;
      xx += xDistance * xDistance * (1 - share);
      yy += yDistance * yDistance * (1 - share);
      xy += xDistance * yDistance * (1 - share);
    }
    at += step;
    cells[at + COUNT] = pairs;
    cells[at + X_CENTRE] = xCentre;
    cells[at + X_OFFSET] = xOffset;
    cells[at + Y_CENTRE] = yCentre;
    cells[at + Y_OFFSET] = yOffset;
    cells[at + X_SPREAD] = xx;
    cells[at + Y_SPREAD] = yy;
    cells[at + CO_SPREAD] = xy;
  }
}
