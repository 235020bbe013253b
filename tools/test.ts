/**
 * Runs every test on Deno, the quick ones on Bun and Node, and the examples in the docs. With `--slow` it runs what
 * that leaves out. Other arguments pick suites by name: `deno task test deno bun`.
 * @module
 */
import { readdirSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { bundleTests } from "./bundle.ts";
import { ROOT } from "./shell.ts";
import { denoTest, Tally } from "./tally.ts";
import { bun, zig } from "./toolchain.ts";

const PACKAGES = ["apache-arrow", "fast-check", "fft.js", "@stdlib/*", "@vue/reactivity"];
/** The files that take more than a few seconds. */
const SLOW = /^(call_sequences|exact_sums|frame_buffer|loudness_conformance|memory|series\w*|threads|waiting)_test/;

const isSlow = Deno.args.includes("--slow");
const everyTest = readdirSync(join(ROOT, "tests")).filter((name) => name.endsWith("_test.js"));
const tests = everyTest.filter((name) => SLOW.test(name) === isSlow);
const inFolder = (folder: string, names = tests): string[] => names.map((name) => `./${folder}/${name}`);

const ELSEWHERE = {
  bun: () => [bun(), "test", "--timeout=600000", ...inFolder("tests")],
  node: () => [
    "node",
    "--test",
    `--test-concurrency=${availableParallelism()}`,
    "--test-reporter=spec",
    ...inFolder(".build/node"),
  ],
};
const SUITES: Record<string, () => string[]> = isSlow
  ? {
    ...ELSEWHERE,
    sequences: () => denoTest("tests/call_sequences_test.js"),
    zig: () => [zig(), "build", "test", "--summary", "all", "--cache-dir", ".build/zig-test"],
  }
  : {
    deno: () => denoTest("--parallel", ...inFolder("tests", everyTest)),
    ...ELSEWHERE,
    docs: () => denoTest("tests/doc_examples.js"),
  };

const picked = Deno.args.filter((name) => name !== "--slow"), names = picked.length > 0 ? picked : Object.keys(SUITES);
const unknown = names.find((name) => !(name in SUITES));
if (unknown !== undefined) throw new Error(`There is no suite "${unknown}"; choose from ${Object.keys(SUITES)}`);
if (names.includes("node")) await bundleTests([...inFolder("tests"), "tests/fixtures/*.js"], ".build/node", PACKAGES);
// Zig would answer from its cache, and report no tests.
rmSync(join(ROOT, ".build/zig-test"), { recursive: true, force: true });

const tally = new Tally();
for (const name of names) {
  await tally.suite(name, SUITES[name], { env: { NUMRING_THOROUGH: `${name === "sequences"}` } });
}
tally.finish();
