import { build, type BuildOptions, type Message, stop } from "esbuild";
import { rmSync } from "node:fs";
import { join } from "node:path";
import * as numring from "../src/pure.ts";
import { ROOT, run } from "./shell.ts";

export interface Bundle {
  code: string;
  gzipped: number;
  warnings: Message[];
}

/** With the gzip program, since the runtimes' zlib builds differ by a percent or two. */
function gzippedSizeOf(code: string): number {
  return Number(run(["sh", "-c", "gzip -9 | wc -c"], { input: code }));
}

/** What esbuild makes of `export <names> from "<entry>"`, minified. */
export async function bundleOf(names: string, entry: string, folder = ROOT, options?: BuildOptions): Promise<Bundle> {
  const stdin = { contents: `export ${names} from "${entry}";`, resolveDir: folder };
  const { outputFiles, warnings } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    ...options,
    write: false,
  });
  return { code: outputFiles[0].text, gzipped: gzippedSizeOf(outputFiles[0].text), warnings };
}

/** The classes that take tables, times and every figure, each of which has a guard of its own. */
const LARGE_CLASSES = { Formula: 45_000, Resampler: 41_000 };

/** What a bundle of some names may take when it is gzipped. These only guard against accidents. */
export async function sizeGuards(
  entry: string,
  indicatorsEntry: string,
  folder = ROOT,
): Promise<{ what: string; names: string; entry: string; most: number }[]> {
  let largest = { name: "", gzipped: 0 };
  for (const name of Object.keys(numring).filter((name) => /^[A-Z]/.test(name) && !(name in LARGE_CLASSES))) {
    const { gzipped } = await bundleOf(`{ ${name} }`, entry, folder);
    if (gzipped > largest.gzipped) largest = { name, gzipped };
  }
  const guard = (name: string, most: number) => ({ what: `\`${name}\``, names: `{ ${name} }`, entry, most });
  return [
    guard("rollingMean", 19_000),
    ...Object.entries(LARGE_CLASSES).map(([name, most]) => guard(name, most)),
    { ...guard(largest.name, 25_000), what: `the largest other class, \`${largest.name}\`` },
    { ...guard("rsi", 2_000), entry: indicatorsEntry },
  ];
}

/** Makes JavaScript of tests, since Node 20 does not run TypeScript. */
export async function bundleTests(entryPoints: string[], outdir: string, external: string[] = []): Promise<void> {
  rmSync(join(ROOT, outdir), { recursive: true, force: true });
  await build({
    absWorkingDir: ROOT,
    entryPoints,
    outdir,
    bundle: true,
    keepNames: true,
    format: "esm",
    platform: "node",
    external,
  });
  await stop();
}
