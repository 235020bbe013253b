/**
 * Measures numring beside its peers: `deno task bench:peers`.
 *
 * `--quick` only shows that everything runs and agrees. `--filter=<regex>` and `--runtimes=Deno,Bun` narrow a run.
 * `--isa=sse2` caps the instruction set, and `--write` puts a full run into the docs and the README.
 * @module
 */
import { stop } from "esbuild";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { backendInfo } from "../../mod.ts";
import { inexactMeansTable, percentileCostsTable } from "./accuracy.ts";
import { bundleForNode, SCRATCH, stopPython } from "./contestants.ts";
import { CHOSEN_ROWS, EFFORT, FILTER, IS_QUICK, WRITES } from "./flags.ts";
import { measureLimits } from "./limits.ts";
import { type Effort, measure, type Result, timeBareCopy } from "./measure.ts";
import { publish } from "./publish.ts";
import { markdownTable, missesTable, progressLine } from "./report.ts";

const info = backendInfo();
if (info.name !== "native") throw new Error(`The benchmarks need the native backend, but ${info.reason}`);
const widest = info.isa;
// Most CPUs have AVX2 at best, so that gives the figures. Anything wider is timed beside it.
const isa = EFFORT.isa ?? (widest === "avx512" ? "avx2" : widest);
const runsOn = (runtime: string, backend: string): boolean => runtime === "Deno" && backend === "native";
const effort: Effort = { ...EFFORT, isa, rivals: isa === widest ? [] : [{ name: widest, runsOn }] };
const { runtimes } = effort;
await bundleForNode(["runner", "producer", "sensors", "percentile_costs", "footprints"]);

const copyTime = await timeBareCopy(effort);
console.log(`A bare copy takes ${copyTime.toFixed(2)} ns a sample. On a quiet machine it takes less than 0.6 ns.`);
console.log("Each ratio is their time over ours.\n");
const results: Result[] = [];
for (const [index, row] of CHOSEN_ROWS.entries()) {
  // A quick run gives each row one of the runtimes.
  results.push(await measure(row, IS_QUICK ? { ...effort, runtimes: [runtimes[index % runtimes.length]] } : effort));
  console.log(progressLine(results.at(-1)!));
}
stopPython();
const limits = FILTER.test("limits") ? await measureLimits(runtimes, IS_QUICK) : [];
const tables: Record<string, string> = FILTER.test("accuracy")
  ? {
    "inexact means": await inexactMeansTable(IS_QUICK ? 1000 : 100_000),
    "percentile costs": percentileCostsTable(IS_QUICK ? 6000 : 6e6),
  }
  : {};
await stop();
for (const table of Object.values(tables)) console.log(`\n${table}`);
console.log(`\n${missesTable(results)}\n`);
console.log(
  markdownTable([
    ["Limit", "Of", "Measured", "Target"],
    ...limits.map(({ what, column = "", measured, target = "" }) => [what, column, measured, target]),
  ]),
);
writeFileSync(join(SCRATCH, "results.json"), JSON.stringify({ results, limits, tables, copyTime }));
if (WRITES) publish(results, limits, tables, { copyTime, isa, widest });
