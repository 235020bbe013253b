import { TAPS, WEIGHT } from "../contract.ts";
import * as contract from "../contract.ts";

// Local copies: V8 folds these into the code, but loads an import at every use.
const STAGED = contract.STAGED;

/** K-weights a row's staged samples from `at` on, and adds their weighted squares to `energies`. */
export function kWeightRow(
  work: Float64Array,
  row: number,
  at: number,
  count: number,
  energies: Float64Array,
  to: number,
): void {
  const b0 = work[0], b1 = work[1], b2 = work[2], a1 = work[3], a2 = work[4], h1 = work[5], h2 = work[6];
  const weight = work[row + WEIGHT];
  let x1 = work[row],
    x2 = work[row + 1],
    y1 = work[row + 2],
    y2 = work[row + 3],
    z1 = work[row + 4],
    z2 = work[row + 5];
  for (let from = row + STAGED + at; count > 0; count--, from++, to++) {
    const x = work[from];
    const y = (b0 * x + b1 * x1 + b2 * x2 + a2 * y2) + a1 * y1;
    const z = ((y - y1) - (y1 - y2) + h2 * z2) + h1 * z1;
    energies[to] += z * z * weight;
    x2 = x1;
    x1 = x;
    y2 = y1;
    y1 = y;
    z2 = z1;
    z1 = z;
  }
  work[row] = x1;
  work[row + 1] = x2;
  work[row + 2] = y1;
  work[row + 3] = y2;
  work[row + 4] = z1;
  work[row + 5] = z2;
}

/** Raises `work[peak]` to the largest magnitude that one phase of the filter gives on a row. */
export function interpolatePhase(work: Float64Array, row: number, count: number, filter: number, peak: number): void {
  const c0 = work[filter], c1 = work[filter + 1], c2 = work[filter + 2], c3 = work[filter + 3];
  const c4 = work[filter + 4], c5 = work[filter + 5], c6 = work[filter + 6], c7 = work[filter + 7];
  const c8 = work[filter + 8], c9 = work[filter + 9], c10 = work[filter + 10], c11 = work[filter + 11];
  // Transposed form: s[k] is the sum of the first k + 1 products of an output to come, so each sample is loaded once.
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0, s8 = 0, s9 = 0, s10 = 0;
  let largest = work[peak];
  for (let index = 1 - TAPS; index < count; index++) {
    const x = work[row + STAGED + index], magnitude = Math.abs(s10 + c11 * x);
    s10 = s9 + c10 * x;
    s9 = s8 + c9 * x;
    s8 = s7 + c8 * x;
    s7 = s6 + c7 * x;
    s6 = s5 + c6 * x;
    s5 = s4 + c5 * x;
    s4 = s3 + c4 * x;
    s3 = s2 + c3 * x;
    s2 = s1 + c2 * x;
    s1 = s0 + c1 * x;
    s0 = c0 * x;
    if (magnitude > largest && index >= 0) largest = magnitude;
  }
  work[peak] = largest;
}
