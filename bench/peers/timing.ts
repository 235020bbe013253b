import process from "node:process";
import { consume } from "../support.ts";
import { CHECK_COUNT, type Run } from "./workload.ts";

export interface Measurement {
  /** Nanoseconds per call, in each round. */
  times: number[];
  /** The figure of the first run. `null` where there is none to compare. */
  answer: number | null;
  /** Heap bytes per call, where the engine can tell. */
  bytes?: number;
}

/** By `${workload}|${dtype}|${backend}`. A peer has no backend. */
export type Measurements = Record<string, Measurement>;

export interface Effort {
  rounds: number;
  millisecondsPerRound: number;
  /** Measure only the workloads whose names match. */
  filter: string;
}

function millisecondsFor(run: Run, count: number): number {
  const start = performance.now();
  consume(run(count));
  return performance.now() - start;
}

/** Finds the count that fills a round, which also warms the code up. */
function calibrate(run: Run, milliseconds: number): number {
  let count = 1;
  for (let filledRounds = 0; filledRounds < 3;) {
    if (millisecondsFor(run, count) < milliseconds) count = Math.ceil(count * 1.5);
    else filledRounds++;
  }
  return count;
}

/** The middle of five tries: a collection hides garbage in one, and the compiler makes some in another. */
function bytesPerCall(run: Run, count: number): number {
  const growth = Array.from({ length: 5 }, () => {
    const before = process.memoryUsage().heapUsed;
    consume(run(count));
    return process.memoryUsage().heapUsed - before;
  });
  return growth.sort((a, b) => a - b)[2] / count;
}

/** Times every run once per round, so that a slow spell of the machine hits all of them alike. */
export function measure(runs: Map<string, Run>, effort: Effort): Measurements {
  const results: Measurements = {}, counts = new Map<Run, number>();
  for (const [key, run] of runs) results[key] = { times: [], answer: run(CHECK_COUNT) };
  for (const run of runs.values()) counts.set(run, calibrate(run, effort.millisecondsPerRound));
  for (let round = 1; round <= effort.rounds; round++) {
    for (const [key, run] of runs) {
      const count = counts.get(run)!, milliseconds = millisecondsFor(run, count);
      results[key].times.push(1e6 * milliseconds / count);
      // A stall during calibration leaves the count too low.
      if (milliseconds < effort.millisecondsPerRound / 4) counts.set(run, 4 * count);
    }
    process.stderr.write(".");
  }
  if ("Bun" in globalThis) return results;
  for (const [key, run] of runs) results[key].bytes = bytesPerCall(run, Math.min(counts.get(run)!, 10000));
  return results;
}
