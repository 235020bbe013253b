/**
 * Measures numring beside its peers: `deno task bench:peers`.
 *
 * `--quick` only shows that everything runs and agrees. `--filter=<regex>` and `--runtimes=Deno,Bun` narrow a run.
 * `--write` puts a full run into the docs and the README.
 * @module
 */
import { build, stop } from "esbuild";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../../tools/shell.ts";
import { inexactMeansTable, percentileCostsTable } from "./accuracy.ts";
import { SCRATCH, stopPython } from "./contestants.ts";
import { measureLimits } from "./limits.ts";
import { type Effort, measure, type Result, timeBareCopy } from "./measure.ts";
import { publish } from "./publish.ts";
import { markdownTable, missesTable, progressLine } from "./report.ts";
import { ROWS } from "./rows.ts";

const { values: flags } = parseArgs({
  options: {
    quick: { type: "boolean" },
    write: { type: "boolean" },
    filter: { type: "string", default: "" },
    runtimes: { type: "string", default: "Deno,Bun,Node" },
  },
});
const runtimes = flags.runtimes.split(",");
const effort: Effort = flags.quick
  ? { runtimes, rounds: 1, warmUpMs: 0, roundMs: 0 }
  : { runtimes, rounds: 30, warmUpMs: 150, roundMs: 2 };

// Node 20 does not run TypeScript.
await build({
  absWorkingDir: ROOT,
  entryPoints: ["runner", "producer", "sensors", "percentile_costs", "footprints"].map((name) =>
    `bench/peers/${name}.ts`
  ),
  outdir: SCRATCH,
  bundle: true,
  packages: "external",
  external: ["../libebur128.ts"],
  format: "esm",
  platform: "node",
  target: "es2022",
});

const copyTime = await timeBareCopy(effort);
console.log(`A bare copy takes ${copyTime.toFixed(2)} ns a sample. On a quiet machine it takes less than 0.6 ns.`);
console.log("Each ratio is their time over ours.\n");
const results: Result[] = [];
for (const [index, row] of ROWS.filter(({ work }) => new RegExp(flags.filter).test(work)).entries()) {
  // A quick run gives each row one of the runtimes.
  results.push(await measure(row, flags.quick ? { ...effort, runtimes: [runtimes[index % runtimes.length]] } : effort));
  console.log(progressLine(results.at(-1)!));
}
stopPython();
const limits = new RegExp(flags.filter).test("limits") ? await measureLimits(runtimes, flags.quick === true) : [];
const tables: Record<string, string> = new RegExp(flags.filter).test("accuracy")
  ? {
    "inexact means": await inexactMeansTable(flags.quick ? 1000 : 100_000),
    "percentile costs": percentileCostsTable(flags.quick ? 6000 : 6e6),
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
if (flags.write) publish(results, limits, tables, copyTime);
