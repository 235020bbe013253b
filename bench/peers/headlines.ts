/**
 * The few jobs that the README and the chart show. Each is the call as a user writes it, or names its condition.
 * @module
 */
import type { Result } from "./measure.ts";
import { mainOf, markdownTable, ratioOf, times } from "./report.ts";

/** What to call it, the `work` of its row, and its job unless it is the first row with that work. */
const HEADLINES: [label: string, work: string, job?: string][] = [
  ["`rollingMean`", "`rollingMean`, window 20, into a new array"],
  ["`rollingMean`, reusing an `out` array", "`rollingMean`, window 20"],
  ["`rollingMean` by 1,000 keys", "`rollingMean` by 1,000 keys, window 20, into a new array"],
  ["`rollingVariance`", "`rollingVariance`, window 20, into a new array"],
  ["`rollingSkewness`", "`rollingSkewness`, window 20, into a new array"],
  ["`rollingMedian`", "`rollingMedian`, window 20, into a new array"],
  [
    "`rollingMean` of a plain array, on the pure backend",
    "`rollingMean`, window 20",
    "A plain array on the pure backend",
  ],
  ["One sample and its mean", "`append` + `mean`, window 20"],
  ["One sample and a summary", "`append` + `summary`, window 20"],
  ["One bar of three indicators, in a `Formula`", "A `Formula` of Bollinger bands, MACD and RSI"],
  ["One latency into a `HistogramWindow`", "`HistogramWindow.append`"],
  ["Loudness with true peak", "The same with true peak"],
];

export interface Headline {
  label: string;
  peer: string;
  ratios: Record<string, number>;
}

export function headlinesOf(results: Result[]): Headline[] {
  return HEADLINES.map(([label, work, job]) => {
    const result = results.find(({ row }) => row.work === work && (job === undefined || row.job === job))!;
    const ratios = Object.fromEntries(mainOf(result).map((timing) => [timing.runtime, ratioOf(timing)]));
    return { label, peer: result.peer, ratios };
  });
}

export function headlineTable(headlines: Headline[]): string {
  return markdownTable([
    ["Work", "Against", ...Object.keys(headlines[0].ratios)],
    ...headlines.map(({ label, peer, ratios }) => [label, peer, ...Object.values(ratios).map(times)]),
  ]);
}
