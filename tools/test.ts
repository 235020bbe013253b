/**
 * Runs the tests on Deno, Bun and Node, the examples in the docs, and Zig's own tests.
 * Arguments pick suites by name: `deno task test deno bun`.
 * @module
 */
import { build, stop } from "esbuild";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./shell.ts";
import { denoTest, Tally } from "./tally.ts";
import { bun, zig } from "./toolchain.ts";

const tests = readdirSync(join(ROOT, "tests")).filter((name) => name.endsWith("_test.js"));
const inFolder = (folder: string): string[] => tests.map((name) => `./${folder}/${name}`);

/** Node 20 does not run TypeScript. */
async function bundleForNode(): Promise<void> {
  rmSync(join(ROOT, ".build/node"), { recursive: true, force: true });
  await build({
    absWorkingDir: ROOT,
    entryPoints: [...inFolder("tests"), "tests/fixtures/*.js"],
    outdir: ".build/node",
    bundle: true,
    keepNames: true,
    format: "esm",
    platform: "node",
    external: ["fast-check", "fft.js", "@stdlib/*", "@vue/reactivity"],
  });
  await stop();
}

const SUITES: Record<string, () => string[]> = {
  deno: () => denoTest(...inFolder("tests")),
  bun: () => [bun(), "test", "--timeout=600000", ...inFolder("tests")],
  node: () => ["node", "--test", "--test-reporter=spec", ...inFolder(".build/node")],
  docs: () => denoTest("--doc", "mod.ts", "src/", "README.md", "docs/"),
  zig: () => [zig(), "build", "test", "--summary", "all", "--cache-dir", ".build/zig-test"],
};

const names = Deno.args.length > 0 ? Deno.args : Object.keys(SUITES);
const unknown = names.find((name) => !(name in SUITES));
if (unknown !== undefined) throw new Error(`There is no suite "${unknown}"; choose from ${Object.keys(SUITES)}`);
if (names.includes("node")) await bundleForNode();
// Zig would answer from its cache, and report no tests.
rmSync(join(ROOT, ".build/zig-test"), { recursive: true, force: true });

const tally = new Tally();
for (const name of names) tally.suite(name, SUITES[name]);
tally.finish();
