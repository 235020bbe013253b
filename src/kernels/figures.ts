/**
 * The last steps from a window's sums, or its order, to a figure. Buffers and series share them.
 * @module
 */

/** 0 for one sample, and NaN for none. Choosing between NaN and a float would make V8 box the float. */
export function varianceOf(count: number, spread: number, ddof: number): number {
  return spread / (count > ddof ? count - ddof : count);
}

/** From the spreads of x and y, and the sum of the products of their deviations. NaN if either side is constant. */
export function correlationOf(xx: number, yy: number, xy: number): number {
  if (!(xx > 0 && yy > 0 && xx < Infinity && yy < Infinity)) return NaN;
  // One root gives exactly 1 for a series with itself, but the product can leave the range of float64.
  const product = xx * yy;
  const ratio = xy / (product > 1e-300 && product < Infinity ? Math.sqrt(product) : Math.sqrt(xx) * Math.sqrt(yy));
  return ratio > 1 ? 1 : ratio < -1 ? -1 : ratio;
}

/** Where a quantile lies among `count` sorted samples, from 0. The methods are in statistics_options.ts. */
export function positionOf(q: number, count: number, method: number): number {
  const position = q * (count - 1);
  if (method === 0) return position;
  if (method === 4) return Math.max(0, Math.ceil(q * count) - 1);
  const lower = Math.floor(position), higher = Math.ceil(position);
  return method === 1 ? lower : method === 2 ? higher : (lower + higher) / 2;
}

/** The point `fraction` of the way from one sample to the next. */
export function interpolate(low: number, high: number, fraction: number): number {
  if (low === high) return high;
  return high - low < Infinity ? low + (high - low) * fraction : low * (1 - fraction) + high * fraction;
}
