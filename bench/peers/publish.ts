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

function describeMachine(): string {
  const info = backendInfo(), isa = info.name === "native" && info.isa, cores = cpus();
  const [bunVersion, nodeVersion] = [bun(), "node"].map((program) =>
    run([program, "--version"]).replace("v", "").trim()
  );
  return `The machine is a shared ${
    cores[0].model.trim()
  } with ${cores.length} cores, running the \`${isa}\` kernels. ` +
    `The runtimes are Deno ${Deno.version.deno}, Bun ${bunVersion} and Node ${nodeVersion}.`;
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

export function publish(results: Result[], limits: Limit[], tables: Record<string, string>): void {
  const headlines = headlinesOf(results);
  const parts: Record<string, string> = {
    ...tables,
    machine: describeMachine(),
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
