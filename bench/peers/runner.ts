// Measures numring and the JavaScript peers on the runtime that runs it, and writes the results to a file.
import { writeFileSync } from "node:fs";
import process from "node:process";
import { BACKENDS } from "../support.ts";
import { BUFFER_WORKLOADS } from "./buffer_workloads.ts";
import { STATISTICS_WORKLOADS } from "./statistics_workloads.ts";
import { THREAD_WORKLOADS } from "./thread_workloads.ts";
import { type Effort, measure } from "./timing.ts";
import { useEveryDType } from "./warm_up.ts";
import { DTYPES, type Run } from "./workload.ts";

const [effortJson, path] = process.argv.slice(2), effort: Effort = JSON.parse(effortJson);
useEveryDType(BACKENDS, 300);

const runs = new Map<string, Run>();
for (const [name, setUp] of Object.entries({ ...BUFFER_WORKLOADS, ...STATISTICS_WORKLOADS, ...THREAD_WORKLOADS })) {
  if (!new RegExp(effort.filter).test(name)) continue;
  for (const dtype of DTYPES) {
    if (name.startsWith("peer ")) runs.set(`${name}|${dtype}`, await setUp({ dtype, backend: "pure" }));
    else for (const backend of BACKENDS) runs.set(`${name}|${dtype}|${backend}`, await setUp({ dtype, backend }));
  }
}
writeFileSync(path, JSON.stringify(measure(runs, effort)));
process.exit(0);
