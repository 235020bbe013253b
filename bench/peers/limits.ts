/**
 * The limits that are no ratios: start-up, size, idling, and a day of loudness history.
 * @module
 */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { BlockingCircBuffer, LoudnessMeter } from "../../mod.ts";
import { bundleOf, rolldownSizeOf } from "../../tools/bundle.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { bun } from "../../tools/toolchain.ts";
import { consume, noise } from "../support.ts";
import { duration, markdownTable } from "./report.ts";

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;

function startUp(command: string[], tries: number): string {
  return `${
    Math.min(...Array.from({ length: tries }, () => Number(run([...command, "bench/peers/start_up.ts"])))).toFixed(0)
  } ms`;
}

async function idleShare(wait: (buffer: BlockingCircBuffer, options: { timeout: number }) => unknown): Promise<string> {
  const before = process.cpuUsage(), timeout = 1000;
  await wait(new BlockingCircBuffer(1), { timeout });
  const { user, system } = process.cpuUsage(before);
  return `${((user + system) / 10 / timeout).toFixed(1)}%`;
}

/** Writes `hours` of noise at wandering levels, then times the queries between further writes of 100 ms. */
function longQuery(hours: number): string {
  const meter = new LoudnessMeter(8000, { channels: 1, truePeak: false }), sound = noise(800), block = sound.slice();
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

export async function limitsTable(isQuick: boolean): Promise<string> {
  const embedded = join(ROOT, "src/kernels/native/embedded"), tries = isQuick ? 1 : 15, hours = isQuick ? 0.1 : 24;
  const embeddedBytes = readdirSync(embedded).reduce((sum, name) => sum + statSync(join(embedded, name)).size, 0);
  const gzipped = async (names: string): Promise<string> => kilobytes((await bundleOf(names, "./src/pure.ts")).gzipped);
  const starts = [[Deno.execPath(), "run", "-A"], [bun()]].map((command) => startUp(command, tries));
  const idle = [
    await idleShare((buffer, o) => buffer.read(1, o)),
    await idleShare((buffer, o) => buffer.readAsync(1, o)),
  ];
  return markdownTable([
    ["Limit", "Target", "Measured"],
    ["Import `mod.ts` and load the library: Deno, Bun", "25 ms", starts.join(", ")],
    ["Embedded libraries, as base64", "1.5 MB", `${(embeddedBytes / 1e6).toFixed(2)} MB`],
    [
      "`./pure`, minified and gzipped: Rolldown, esbuild",
      "25 kB",
      `${kilobytes(await rolldownSizeOf(join(ROOT, "src/pure.ts")))}, ${await gzipped("*")}`,
    ],
    [
      "`OverwriteCircBuffer` alone; `CircularBuffer` alone",
      "",
      `${await gzipped("{ OverwriteCircBuffer }")}; ${await gzipped("{ CircularBuffer }")}`,
    ],
    ["CPU of the process while a read waits: blocking, async", "", idle.join(", ")],
    [`\`integrated()\` + \`range()\` after ${hours} hours`, "", longQuery(hours)],
  ]);
}
