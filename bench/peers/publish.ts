/**
 * Puts a full run into docs/performance.md, its chart and the README.
 * @module
 */
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { backendInfo } from "../../mod.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { bun, pipPackages, PYTHON } from "../../tools/toolchain.ts";
import { headlinesOf, headlineTable } from "./headlines.ts";
import type { Limit } from "./limits.ts";
import type { Result } from "./measure.ts";
import { aheadTable, jobTables, markdownTable } from "./report.ts";

function versionOf(program: string): string {
  return run([program, "--version"]).replace("v", "").trim();
}

function describeMachine(copyTime: number): string {
  const info = backendInfo();
  const isa = info.name === "native" && info.isa;
  const cores = cpus();
  const model = cores[0].model.trim();
  return `The machine is a shared ${model} with ${cores.length} cores, running the \`${isa}\` kernels. ` +
    `At the start of the run, a bare copy took ${copyTime.toFixed(2)} ns a sample. ` +
    `The runtimes are Deno ${Deno.version.deno}, Bun ${versionOf(bun())} and Node ${versionOf("node")}.`;
}

/** Fills each pair of comments `<!-- measured: name -->` and `<!-- /measured -->`. */
function fill(path: string, partOf: (name: string) => string): void {
  const text = readFileSync(join(ROOT, path), "utf8").replace(
    /(<!-- measured: (.+) -->)[^]*?(<!-- \/measured -->)/g,
    (_, start, name, end) => `${start}\n\n${partOf(name)}\n\n${end}`,
  );
  writeFileSync(join(ROOT, path), text);
  run([Deno.execPath(), "fmt", "--quiet", path]);
}

export function publish(results: Result[], limits: Limit[], tables: Record<string, string>, copyTime: number): void {
  const headlines = headlinesOf(results);
  const parts: Record<string, string> = {
    ...tables,
    machine: describeMachine(copyTime),
    headlines: headlineTable(headlines),
    ahead: aheadTable(results),
    limits: markdownTable([["What", "Measured"], ...limits.map(({ what, measured }) => [what, measured])]),
  };
  for (const path of ["docs/performance.md", "README.md"]) {
    fill(path, (name) => parts[name] ?? jobTables(results.filter(({ row }) => row.job === name)));
  }
  const env = { PYTHONPATH: pipPackages("matplotlib", ["matplotlib"]) };
  run([PYTHON, "bench/peers/chart.py", "docs/performance.svg"], { env, input: JSON.stringify(headlines) });
}
