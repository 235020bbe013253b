/**
 * The limits that are no ratios: start-up, size, memory, idling, and how costs grow.
 * @module
 */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { BlockingCircBuffer, LoudnessMeter, rollingMean } from "../../mod.ts";
import { bundleOf, sizeGuards } from "../../tools/bundle.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { consume, noise } from "../support.ts";
import { RUNTIMES } from "./contestants.ts";
import { duration, markdownTable } from "./report.ts";

export interface Limit {
  what: string;
  measured: string;
  target?: string;
  /** The runtime, or "Size", for one that docs/performance.md shows under that heading. */
  column?: string;
}

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;

/**
 * The quickest of several fresh processes. Node and Deno get the npm package's build, and Bun the source, as users do.
 */
function startUp(runtime: string, tries: number): { milliseconds: number; megabytes: number } {
  const [program, ...flags] = RUNTIMES[runtime]("runner").slice(0, -1);
  const command = [program, ...flags, "bench/peers/start_up.mjs", runtime === "Bun" ? "mod.ts" : "dist/node/index.mjs"];
  return Array.from({ length: tries }, () => JSON.parse(run(command))).sort((a, b) =>
    a.milliseconds - b.milliseconds
  )[0];
}

function seriesTime(length: number): string {
  const samples = new Float64Array(length).fill(1).map((_, index) => index % 1001);
  const out = new Float64Array(length);
  const times = [1, 2, 3, 4].map(() => {
    const start = performance.now();
    rollingMean(samples, 1000, { out });
    return performance.now() - start;
  });
  return duration(1e6 * Math.min(...times) / length);
}

async function idleShare(wait: (buffer: BlockingCircBuffer, options: { timeout: number }) => unknown): Promise<string> {
  const before = process.cpuUsage();
  const timeout = 1000;
  await wait(new BlockingCircBuffer(1), { timeout });
  const { user, system } = process.cpuUsage(before);
  return `${((user + system) / 10 / timeout).toFixed(1)}%`;
}

/** Writes `hours` of noise at wandering levels, then times the queries between further writes of 100 ms. */
function longQuery(hours: number): string {
  const meter = new LoudnessMeter(8000, { channels: 1, truePeak: false });
  const sound = noise(800);
  const block = sound.slice();
  let nanoseconds = 0;
  for (let hop = 0, hops = hours * 36000; hop < hops + 2000; hop++) {
    const level = 10 ** (Math.sin(hop / 100) - 1);
    for (let frame = 0; frame < block.length; frame++) block[frame] = level * sound[frame];
    meter.write(block);
    if (hop < hops) continue;
    const start = performance.now();
    consume(meter.integrated()! + meter.range()!);
    if (hop >= hops + 1000) nanoseconds += 1e6 * (performance.now() - start);
  }
  return duration(nanoseconds / 1000);
}

export async function measureLimits(runtimes: string[], isQuick: boolean): Promise<Limit[]> {
  const embedded = join(ROOT, "src/kernels/native/embedded");
  const scale = isQuick ? 0.01 : 1;
  const limits: Limit[] = [];
  const add = (what: string, measured: string, target?: string, column?: string): number =>
    limits.push({ what, measured, target, column });
  const gzipped = async (names: string, entry: string): Promise<string> =>
    kilobytes((await bundleOf(names, entry)).gzipped);
  run(["npm", "run", "prepare"]);
  for (const runtime of runtimes) {
    const { milliseconds, megabytes } = startUp(runtime, isQuick ? 1 : 15);
    add("Importing numring and loading the library", `${milliseconds.toFixed(0)} ms`, "", runtime);
    add("The memory that this adds", `${megabytes.toFixed(0)} MB`, runtime === "Node" ? "16 MB" : "", runtime);
  }
  const embeddedBytes = readdirSync(embedded).reduce((sum, name) => sum + statSync(join(embedded, name)).size, 0);
  add("The embedded libraries, as base64", `${(embeddedBytes / 1e6).toFixed(2)} MB`, "4 MB", "Size");
  for (const { what, names, entry, most } of await sizeGuards("./src/pure.ts", "./src/indicators.ts")) {
    add(`A minified and gzipped bundle of ${what}`, await gzipped(names, entry), kilobytes(most), "Size");
  }
  add("The same of the whole main entry", await gzipped("*", "./src/pure.ts"), "", "Size");
  for (const { what, target, bytes } of JSON.parse(run(RUNTIMES.Node("footprints")))) {
    add(`${what}, on Node`, `${bytes.toFixed(0)} bytes`, target, "Size");
  }
  for (const runtime of runtimes) {
    const { megabytes, saving, restoring } = JSON.parse(run([...RUNTIMES[runtime]("sensors"), String(10_000 * scale)]));
    add("10,000 summary buffers of 600 samples", `${megabytes.toFixed(0)} MB`, "130 MB", runtime);
    add("Saving them", duration(1e6 * saving), "1 s", runtime);
    add("Restoring them", duration(1e6 * restoring), "1 s", runtime);
  }
  // These count the whole process, so they come before the work that leaves garbage to collect.
  add("CPU use while a blocking read waits", await idleShare((buffer, options) => buffer.read(1, options)));
  add("CPU use while an async read waits", await idleShare((buffer, options) => buffer.readAsync(1, options)));
  for (const power of [7, 8]) {
    add(`\`rollingMean\` of 10^${power} samples, per sample`, seriesTime(10 ** power * scale), "alike");
  }
  add("`integrated()` + `range()` after a day of audio", longQuery(24 * scale));
  return limits;
}

export function limitTable(limits: Limit[], columns: string[]): string {
  const shown = limits.filter(({ column }) => column !== undefined && columns.includes(column));
  const rows = Map.groupBy(shown, ({ what }) => what);
  return markdownTable([
    ["What", ...columns],
    ...[...rows].map(([what, cells]) => [what, ...cells.map(({ measured }) => measured)]),
  ]);
}
