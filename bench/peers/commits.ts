/**
 * Times the working tree beside earlier commits, in turns, and lists the rows that got slower:
 * `deno task bench:commits 9422b5d`. It takes the flags of main.ts, but for `--write`.
 * @module
 */
import { stop } from "esbuild";
import { appendFileSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT, run } from "../../tools/shell.ts";
import { bundleForNode } from "./contestants.ts";
import { ARGUMENTS, CHOSEN_ROWS, EFFORT } from "./flags.ts";
import { measure, type Rival, timeBareCopy } from "./measure.ts";
import { duration, markdownTable, times } from "./report.ts";

const TARGET = 0.9;
const SCRIPTS = ["runner", "producer"];

const namesIn = async (path: string): Promise<string[]> => Object.keys(await import(pathToFileURL(path).href));

/** Puts a commit's sources under today's benchmarks. A name that it lacks is `undefined`, so that the rest still load. */
async function checkOut(commit: string): Promise<Rival> {
  const tree = join(ROOT, ".build/commits", run(["git", "rev-parse", "--short", commit]).trim());
  rmSync(tree, { recursive: true, force: true });
  mkdirSync(tree, { recursive: true });
  run(["git", "archive", `--output=${tree}/sources.tar`, commit, "mod.ts", "src"]);
  run(["tar", "-xf", "sources.tar"], { cwd: tree });
  cpSync(join(ROOT, "bench"), join(tree, "bench"), { recursive: true });
  const canBeCapped = readFileSync(join(tree, "src/kernels/native/load.ts"), "utf8").includes("capInstructionSet");
  if (EFFORT.isa !== undefined && !canBeCapped) throw new Error(`${commit} is from before --isa, and cannot be capped`);
  for (const entry of Object.values<string>(JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8")).exports)) {
    const path = join(tree, entry);
    const present = existsSync(path) ? await namesIn(path) : [];
    const missing = (await namesIn(join(ROOT, entry))).filter((name) => !present.includes(name));
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, missing.map((name) => `export const ${name} = undefined;\n`).join(""));
  }
  await bundleForNode(SCRIPTS, tree);
  return { name: commit, tree, isa: EFFORT.isa };
}

if (ARGUMENTS.length === 0) throw new Error("Name one or more commits, as in: deno task bench:commits 9422b5d");
await bundleForNode(SCRIPTS);
const rivals: Rival[] = [];
for (const commit of ARGUMENTS) rivals.push(await checkOut(commit));
await stop();
console.log(`A bare copy takes ${(await timeBareCopy(EFFORT)).toFixed(2)} ns a sample.`);
console.log("Each ratio is the commit's time over the working tree's.\n");

const slower: string[][] = [];
const seen = new Set<string>();
let comparisons = 0;
for (const row of CHOSEN_ROWS) {
  // Rows that differ only in their peer are the same work here.
  const identity = JSON.stringify([row.ours, row.backends, row.dtype, row.isMixed]);
  if (seen.has(identity)) continue;
  seen.add(identity);
  const { timings } = await measure({ ...row, against: [] }, { ...EFFORT, rivals });
  for (const { runtime, backend, ours, rivals: earlier } of timings) {
    const ratios = ARGUMENTS.map((commit) => commit in earlier ? times(earlier[commit] / ours) : "cannot");
    const cells = [row.work, runtime, backend, duration(ours), ...ratios];
    console.log(cells.join(", "));
    comparisons += Object.keys(earlier).length;
    if (Object.values(earlier).some((time) => time / ours < TARGET)) slower.push(cells);
  }
}
if (comparisons === 0) throw new Error("No commit could do any of the chosen rows");
console.log(`\n${markdownTable([[`Below ${TARGET}×`, "On", "Backend", "Time", ...ARGUMENTS], ...slower])}`);
