/**
 * Measures numring beside its peers: `deno task bench:peers`.
 *
 * `--quick` only shows that everything runs and agrees. `--filter=<regex>` and `--runtimes=Deno,Bun` narrow a run.
 * `--write` puts a full run into docs/performance.md.
 * @module
 */
import { build, stop } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { backendInfo } from "../../mod.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { bun, pipPackages, PYTHON } from "../../tools/toolchain.ts";
import { inexactMeansTable, percentileCostsTable } from "./accuracy.ts";
import { SCRATCH, stopPython } from "./contestants.ts";
import { type Limit, measureLimits } from "./limits.ts";
import { type Effort, measure, type Result } from "./measure.ts";
import { aheadTable, hasPeer, jobTables, mainOf, markdownTable, missesTable, progressLine, ratioOf } from "./report.ts";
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

/** Fills each pair of comments `<!-- measured: name -->` and `<!-- /measured -->`. */
function writeDocs(results: Result[], limits: Limit[], tables: Record<string, string>): void {
  const path = join(ROOT, "docs/performance.md"),
    info = backendInfo(),
    version = (program: string) => run([program, "--version"]).trim();
  const parts: Record<string, string> = {
    machine:
      `The machine is a shared ${cpus()[0].model.trim()} with ${cpus().length} cores, running the \`${
        info.name === "native" && info.isa
      }\` kernels. ` +
      `The runtimes are Deno ${Deno.version.deno}, Bun ${version(bun())} and Node ${version("node").slice(1)}.`,
    ...tables,
    ahead: aheadTable(results),
    limits: markdownTable([["What", "Measured"], ...limits.map(({ what, measured }) => [what, measured])]),
  };
  const text = readFileSync(path, "utf8").replace(
    /(<!-- measured: (.+) -->)[^]*?(<!-- \/measured -->)/g,
    (_, start, name, end) =>
      `${start}\n\n${parts[name] ?? jobTables(results.filter(({ row }) => row.job === name))}\n\n${end}`,
  );
  writeFileSync(path, text);
  run([Deno.execPath(), "fmt", "--quiet", path]);
  const points = results.filter(hasPeer).map((result) => ({
    job: result.row.job,
    label: `${result.row.work.replaceAll("`", "")} · ${result.peer}`,
    ratios: Object.fromEntries(mainOf(result).map((timing) => [timing.runtime, ratioOf(timing)])),
  }));
  const env = { PYTHONPATH: pipPackages("matplotlib", ["matplotlib"]) };
  run([PYTHON, "bench/peers/chart.py", "docs/performance.svg"], { env, input: JSON.stringify(points) });
}

// Node 20 does not run TypeScript.
await build({
  absWorkingDir: ROOT,
  entryPoints: ["runner", "producer", "sensors", "percentile_costs"].map((name) => `bench/peers/${name}.ts`),
  outdir: SCRATCH,
  bundle: true,
  packages: "external",
  external: ["../libebur128.ts"],
  format: "esm",
  platform: "node",
  target: "es2022",
});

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
    ["Limit", "Measured", "Target"],
    ...limits.map(({ what, measured, target = "" }) => [what, measured, target]),
  ]),
);
writeFileSync(join(SCRATCH, "results.json"), JSON.stringify({ results, limits }));
if (flags.write) writeDocs(results, limits, tables);
