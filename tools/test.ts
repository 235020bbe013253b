/**
 * Runs the tests on Deno, Bun and Node, the examples in the docs, and Zig's own tests.
 * Arguments pick suites by name: `deno task test deno bun`.
 * @module
 */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { bundleTests } from "./bundle.ts";
import { ROOT } from "./shell.ts";
import { denoTest, Tally } from "./tally.ts";
import { bun, zig } from "./toolchain.ts";

const PACKAGES = ["fast-check", "fft.js", "@stdlib/*", "@vue/reactivity"];
const tests = readdirSync(join(ROOT, "tests")).filter((name) => name.endsWith("_test.js"));
const inFolder = (folder: string): string[] => tests.map((name) => `./${folder}/${name}`);

const SUITES: Record<string, () => string[]> = {
  deno: () => denoTest(...inFolder("tests")),
  bun: () => [bun(), "test", "--timeout=600000", ...inFolder("tests")],
  node: () => ["node", "--test", "--test-reporter=spec", ...inFolder(".build/node")],
  docs: () => denoTest("--no-check", "tests/doc_examples.js"),
  zig: () => [zig(), "build", "test", "--summary", "all", "--cache-dir", ".build/zig-test"],
};

const names = Deno.args.length > 0 ? Deno.args : Object.keys(SUITES);
const unknown = names.find((name) => !(name in SUITES));
if (unknown !== undefined) throw new Error(`There is no suite "${unknown}"; choose from ${Object.keys(SUITES)}`);
if (names.includes("node")) await bundleTests([...inFolder("tests"), "tests/fixtures/*.js"], ".build/node", PACKAGES);
// Zig would answer from its cache, and report no tests.
rmSync(join(ROOT, ".build/zig-test"), { recursive: true, force: true });

const tally = new Tally();
for (const name of names) await tally.suite(name, SUITES[name]);
tally.finish();
