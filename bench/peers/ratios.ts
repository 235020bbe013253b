import type { Backend } from "../../mod.ts";
import { PURE, type Row } from "./rows.ts";
import type { Measurement, Measurements } from "./timing.ts";
import { DTYPES } from "./workload.ts";

/** Each runtime's own measurements, together with those of the Python and C peers. */
export type Results = Record<string, Measurements>;

export const COLUMNS: [runtime: string, backend: Backend][] = [
  ["Deno", "native"],
  ["Bun", "native"],
  ["Deno", "pure"],
  ["Bun", "pure"],
  ["Node", "pure"],
];

export interface Ratio {
  ratio: number;
  isMissed: boolean;
  /** Nanoseconds. */
  ours: number;
  theirs: number;
  /** How far the median round lies above the best, on the noisier side. */
  spread: number;
}

export const bestTime = ({ times }: Measurement): number => Math.min(...times);

function spreadOf(measurement: Measurement): number {
  return measurement.times.toSorted((a, b) => a - b)[measurement.times.length >> 1] / bestTime(measurement) - 1;
}

function checkAgreement(name: string, ours: Measurement, theirs: Measurement, dtype: string): void {
  if (theirs.answer === null) return;
  // NumCircBuf accumulates float32 samples in float32.
  const tolerance = (dtype === "float32" ? 1e-3 : 1e-7) * Math.abs(theirs.answer);
  if (Math.abs(ours.answer! - theirs.answer) <= tolerance) return;
  throw new Error(`${name} of ${dtype} gave ${ours.answer}, but its peer ${theirs.answer}`);
}

/** A row's ratios in one column, by dtype. Empty where it was not measured. Throws if the two sides disagree. */
export function ratiosOf(row: Row, results: Results, [runtime, backend]: typeof COLUMNS[number]): Ratio[] {
  const measurements = results[runtime] ?? {}, target = backend === "native" ? row.target : row.pureTarget;
  return DTYPES.flatMap((dtype) => {
    const ratios = row.pairs.flatMap(([name, against]) => {
      const ours = measurements[`${name}|${dtype}|${backend}`];
      const theirs = against === PURE
        ? measurements[`${name}|${dtype}|pure`]
        : measurements[`${against}|${dtype}`] ?? measurements[`${against}|${dtype}|${backend}`];
      if (ours === undefined || theirs === undefined || ours === theirs) return [];
      if (row.isSameWork) checkAgreement(name, ours, theirs, dtype);
      const ratio = bestTime(theirs) / bestTime(ours), spread = Math.max(spreadOf(ours), spreadOf(theirs));
      return { ratio, isMissed: ratio < (target ?? 0), ours: bestTime(ours), theirs: bestTime(theirs), spread };
    });
    return ratios.sort((a, b) => a.ratio - b.ratio).slice(0, 1);
  });
}
