// Runs one workload in a process of its own, so that no other can spoil what the JIT makes of it. It answers with its
// figure once it is warm, and then with the time of one round for each line that it reads.
import "./cap.ts";
import process from "node:process";
import { createInterface } from "node:readline";
import { backendInfo } from "../../mod.ts";
import { consume } from "../support.ts";
import { BUCKET_WORKLOADS } from "./bucket_workloads.ts";
import { BUFFER_WORKLOADS } from "./buffer_workloads.ts";
import type { Order } from "./contestants.ts";
import { FORMULA_WORKLOADS } from "./formula_workloads.ts";
import { INPUT_WORKLOADS } from "./input_workloads.ts";
import { KEY_WORKLOADS } from "./key_workloads.ts";
import { PERCENTILE_WORKLOADS } from "./percentile_workloads.ts";
import { SERIES_WORKLOADS } from "./series_workloads.ts";
import { STATISTICS_WORKLOADS } from "./statistics_workloads.ts";
import { STREAM_WORKLOADS } from "./stream_workloads.ts";
import { THREAD_WORKLOADS } from "./thread_workloads.ts";
import { TRACE_WORKLOADS } from "./trace_workloads.ts";
import { useEveryDType } from "./warm_up.ts";
import { WINDOW } from "./workload.ts";

/** The first run has this count, unless it works through a whole array. peers.py does the same. */
const CHECK_COUNT = 200;

const { workload, dtype, backend, isa, isMixed, takesMean, warmUpMs, roundMs }: Order = JSON.parse(process.argv[2]);
const [name, size = WINDOW] = workload.split("@");
if (isMixed) useEveryDType([backend], 300);
const setUp = {
  ...BUCKET_WORKLOADS,
  ...BUFFER_WORKLOADS,
  ...STATISTICS_WORKLOADS,
  ...SERIES_WORKLOADS,
  ...INPUT_WORKLOADS,
  ...KEY_WORKLOADS,
  ...FORMULA_WORKLOADS,
  ...STREAM_WORKLOADS,
  ...TRACE_WORKLOADS,
  ...THREAD_WORKLOADS,
  ...PERCENTILE_WORKLOADS,
}[name];
const run = await setUp({ dtype, backend }, Number(size));
if (backend === "native" && isa !== undefined) {
  const info = backendInfo();
  if (info.name !== "native" || info.isa !== isa) throw new Error(`The ${isa} kernels are not the ones in use`);
}
const answer = run(run.samples === undefined ? CHECK_COUNT : 1);

let count = 1;

/** Nanoseconds per call, or per sample. A round that was too short makes the next one longer. */
function round(): number {
  run.between?.();
  const start = performance.now();
  const calls = run.between ? 1 : count;
  consume(run(calls));
  const milliseconds = performance.now() - start;
  if (milliseconds < roundMs) count = Math.ceil(count * 1.5);
  return 1e6 * milliseconds / calls / (run.samples ?? 1);
}

for (const end = performance.now() + warmUpMs; performance.now() < end;) round();
console.log(JSON.stringify({ answer }));
// The first of the two brings the data back into the caches.
for await (const _ of createInterface({ input: process.stdin })) {
  const [first, second] = [round(), round()];
  console.log(JSON.stringify({ time: takesMean ? (first + second) / 2 : Math.min(first, second) }));
}
process.exit(0);
