/**
 * Measures numring beside its peers: `deno task bench:peers`.
 *
 * `--quick` only shows that everything runs and agrees. `--filter=<regex>` and `--runtimes=Deno,Bun` narrow a run.
 * `--write` puts a full run into docs/performance.md.
 * @module
 */
import { build, stop } from "esbuild";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { backendInfo } from "../../mod.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { bun, pipPackages, PYTHON } from "../../tools/toolchain.ts";
import { Ebur128 } from "../libebur128.ts";
import { limitsTable } from "./limits.ts";
import { COLUMNS, ratiosOf, type Results } from "./ratios.ts";
import { allocationTable, ratioTable, throughputTable } from "./report.ts";
import { BOUND_ROWS, PEER_ROWS } from "./rows.ts";
import { LOUDNESS_BLOCK } from "./statistics_workloads.ts";
import { type Effort, measure, type Measurements } from "./timing.ts";
import { DTYPES, type Run, samplesOf } from "./workload.ts";

const { values: flags } = parseArgs({
  options: {
    quick: { type: "boolean" },
    write: { type: "boolean" },
    filter: { type: "string", default: "" },
    runtimes: { type: "string", default: "Deno,Bun,Node" },
  },
});
const effort: Effort = {
  rounds: flags.quick ? 1 : 80,
  millisecondsPerRound: flags.quick ? 0.2 : 2,
  filter: flags.filter,
};
const SCRATCH = join(ROOT, ".build/bench");

function measureIn(name: string, command: string[], env?: Record<string, string>): Measurements {
  const path = join(SCRATCH, `${name}.json`);
  process.stderr.write(`\n${name} `);
  run([...command, JSON.stringify(effort), path], { inherit: true, env });
  return JSON.parse(readFileSync(path, "utf8"));
}

function measurePython(): Measurements {
  const PYTHONPATH = pipPackages(
    "python-peers",
    ["numcircbuf==1.3.0", "bottleneck==1.6.1", "wheel", "setuptools"],
    ["--no-build-isolation", "--no-deps", "np-rw-buffer==1.1.10"],
  );
  // These would hold NumCircBuf's BLAS to an older, slower kernel.
  const unpinned = ["env", "-u", "OPENBLAS_CORETYPE", "-u", "OPENBLAS_L2_SIZE"];
  return measureIn("Python", [...unpinned, PYTHON, "bench/peers/peers.py"], { PYTHONPATH });
}

function measureLibebur128(): Measurements {
  const runs = new Map<string, Run>();
  for (const [name, truePeak] of [["loudness", false], ["true peak", true]] as const) {
    for (const dtype of new RegExp(effort.filter).test(name) ? DTYPES : []) {
      const meter = new Ebur128(48000, 2, truePeak), block = samplesOf({ dtype, backend: "pure" }, LOUDNESS_BLOCK);
      runs.set(`c ${name}|${dtype}`, (count) => {
        for (let index = 0; index < count; index++) meter.write(block);
        return meter.loudness("momentary");
      });
    }
  }
  process.stderr.write("\nlibebur128 ");
  return measure(runs, effort);
}

function writeDocs(report: string, results: Results): void {
  const path = join(ROOT, "docs/performance.md"), info = backendInfo();
  const versions = `Deno ${Deno.version.deno}, Bun ${run([bun(), "--version"]).trim()}, Node ${
    run(["node", "--version"]).trim()
  }`;
  const machine = `${cpus()[0].model.trim()}, ${cpus().length} cores, ${
    info.name === "native" ? info.isa : "pure"
  }; ${versions}.`;
  const text = `<!-- measured -->\n\n${machine}\n\n${report}\n\n<!-- /measured -->`;
  writeFileSync(path, readFileSync(path, "utf8").replace(/<!-- measured -->[^]*<!-- \/measured -->/, text));
  run([Deno.execPath(), "fmt", "--quiet", path]);
  const points = PEER_ROWS.map((row) => ({
    label: `${row.work.replaceAll("`", "")} · ${row.peer.replaceAll("`", "")}`,
    target: row.target,
    ratios: Object.fromEntries(COLUMNS.map((column) => [column.join(" "), ratiosOf(row, results, column)[0].ratio])),
  }));
  const env = { PYTHONPATH: pipPackages("matplotlib", ["matplotlib"]) };
  run([PYTHON, "bench/peers/chart.py", "docs/performance.svg"], { env, input: JSON.stringify(points) });
}

mkdirSync(SCRATCH, { recursive: true });
await build({
  absWorkingDir: ROOT,
  entryPoints: ["bench/peers/runner.ts", "bench/peers/producer.ts"],
  outdir: SCRATCH,
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
});

const COMMANDS: Record<string, () => string[]> = {
  Deno: () => [Deno.execPath(), "run", "-A", "bench/peers/runner.ts"],
  Bun: () => [bun(), "bench/peers/runner.ts"],
  Node: () => ["node", join(SCRATCH, "runner.js")],
};
const foreign = { ...measurePython(), ...measureLibebur128() }, results: Results = {};
for (const runtime of flags.runtimes.split(",")) {
  results[runtime] = { ...foreign, ...measureIn(runtime, COMMANDS[runtime]()) };
}
process.stderr.write("\n\n");

const tables = [ratioTable(PEER_ROWS, results), ratioTable(BOUND_ROWS, results)];
if (flags.filter === "") tables.push(throughputTable(results), await limitsTable(flags.quick === true));
// Code that has barely run is not optimised yet, and then everything allocates.
if (!flags.quick) tables.push(allocationTable(PEER_ROWS, results));
await stop();
console.log("Their time over ours, as float64 / float32. A ratio in **stars** is below its target.\n");
console.log(tables.join("\n\n"));
if (flags.write) writeDocs(tables.join("\n\n"), results);
