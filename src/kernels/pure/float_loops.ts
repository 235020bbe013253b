// The loops that only floats need. Like moves.ts, this file is copied into generated/ for float32.
// The copies import nothing, so the cell offsets of ../contract.ts are spelled out. A unary plus makes 1 of true, and 0
// of false, without a branch.
import type { Samples } from "../../common/dtypes.ts";

export const float64Loops = {
  square(data: Samples, slot: number, count: number): void {
    for (let index = slot; index < slot + count; index++) data[index] *= data[index];
  },

  /** `check` gets each result that is no number, and throws or gives one. */
  map(data: Samples, transform: (sample: number, index: number) => unknown, check: (value: unknown) => number): void {
    for (let index = 0; index < data.length; index++) {
      const result = transform(data[index], index);
      data[index] = typeof result === "number" ? result : check(result);
    }
  },

  clip(data: Samples, low: number, high: number): void {
    for (let index = 0; index < data.length; index++) {
      const sample = data[index];
      data[index] = sample < low ? low : sample > high ? high : sample;
    }
  },

  /** To the nearest multiple of 1 / `scale`, half to even. */
  round(data: Samples, scale: number): void {
    for (let index = 0; index < data.length; index++) {
      const sample = data[index];
      const size = Math.abs(sample * scale);
      // Adding 2^52 rounds away the fraction. From there on there is none, and scaling back would only add error.
      if (size < 2 ** 52) data[index] = Math.sign(sample) * ((size + 2 ** 52) - 2 ** 52) / scale;
    }
  },

  /** Closes up a run over its NaN samples, or over its infinite ones, and says how many are left. */
  remove(data: Samples, slot: number, count: number, removesNaN: boolean): number {
    let to = slot;
    for (let index = slot; index < slot + count; index++) {
      const sample = data[index];
      data[to] = sample;
      to += removesNaN ? +(sample === sample) : +(Math.abs(sample) !== Infinity);
    }
    return to - slot;
  },

  squaresOfNumbers(data: Samples, from: number, to: number, cells: Float64Array, at: number): void {
    let count = 0;
    let sum = 0;
    for (let index = from; index < to; index++) {
      const sample = data[index];
      if (sample !== sample) continue;
      count++;
      sum += sample * sample;
    }
    cells[at] = count;
    cells[at + 1] = sum;
  },

  gate(data: Samples, from: number, to: number, cells: Float64Array, at: number): void {
    const threshold = cells[0];
    let count = 0;
    let sum = 0;
    let below = -Infinity;
    let above = Infinity;
    let peak = -Infinity;
    for (let index = from; index < to; index++) {
      const sample = data[index];
      if (sample <= threshold) {
        if (sample > below) below = sample;
      } else {
        count++;
        sum += sample;
        if (sample < above) above = sample;
        if (sample > peak) peak = sample;
      }
    }
    cells[at] = count;
    cells[at + 1] = sum;
    cells[at + 2] = below;
    cells[at + 3] = above;
    cells[at + 4] = Math.max(below, peak);
  },

  /** From the partial of squares at cells[at], those that also take in the 1, 2, … `count` samples before `end`. */
  suffixSquares(data: Samples, end: number, count: number, cells: Float64Array, at: number, skipsNaN: boolean): void {
    let numbers = cells[at];
    let sum = cells[at + 1];
    let common = cells[at + 2];
    let isConstant = true;
    for (let slot = end - 1; slot >= end - count; slot--) {
      const square = data[slot] * data[slot];
      if (square === square || !skipsNaN) {
        if (numbers++ === 0) common = square;
        if (square !== common) isConstant = false;
        sum += square;
      }
      at += 3;
      cells[at] = numbers;
      cells[at + 1] = sum;
      if (isConstant) cells[at + 2] = common;
      else cells[at + 2] = NaN;
    }
  },

  /** The same for moments, by Welford's update about the centre. */
  suffixMoments(data: Samples, end: number, count: number, cells: Float64Array, at: number, skipsNaN: boolean): void {
    let numbers = cells[at];
    let min = cells[at + 1];
    let max = cells[at + 2];
    let centre = cells[at + 3];
    let offset = cells[at + 4];
    let spread = cells[at + 5];
    for (let slot = end - 1; slot >= end - count; slot--) {
      const sample = data[slot];
      if (sample === sample || !skipsNaN) {
        if (numbers++ === 0) {
          min = sample;
          max = sample;
          centre = sample;
          offset = 0;
          spread = 0;
        }
        if (!(sample > min)) min = Math.min(min, sample);
        if (!(sample < max)) max = Math.max(max, sample);
        const deviation = (sample - centre) - offset;
        const step = deviation * (1 / numbers);
        offset += step;
        spread += deviation * (deviation - step);
      }
      at += 6;
      cells[at] = numbers;
      cells[at + 1] = min;
      cells[at + 2] = max;
      cells[at + 3] = centre;
      cells[at + 4] = offset;
      cells[at + 5] = spread;
    }
  },

  sift(data: Samples, from: number, to: number, sieve: Float64Array): void {
    const BELOW = 2;
    const GAPS = 3;
    const WITHIN = 4;
    const KEPT = 5;
    const low = sieve[0];
    const high = sieve[1];
    let below = sieve[BELOW] | 0;
    let within = sieve[WITHIN] | 0;
    for (let slot = from; slot < to; slot++) {
      const sample = data[slot];
      const isBelow = +(sample < low);
      below += isBelow;
      // One branch for both sides is seldom mispredicted.
      if ((isBelow | +(sample > high)) === 1) continue;
      if (sample !== sample) {
        sieve[GAPS]++;
      } else {
        if (KEPT + within < sieve.length) sieve[KEPT + within] = sample;
        within++;
      }
    }
    sieve[BELOW] = below;
    sieve[WITHIN] = within;
  },
};
