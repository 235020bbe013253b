/**
 * Runs nearly every test on Deno, the quick ones on Bun and Node, and the examples in the docs. With `--slow` it runs
 * what that leaves out. Other arguments pick suites by name: `deno task test deno bun`.
 * @module
 */
import { readdirSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { bundleTests } from "./bundle.ts";
import { ROOT } from "./shell.ts";
import { denoTest, onEveryCore, Tally } from "./tally.ts";
import { bun, zig } from "./toolchain.ts";

const PACKAGES = ["apache-arrow", "fast-check", "fft.js", "@stdlib/*", "@vue/reactivity"];
/** The files that take a few seconds or more. On Bun and Node they wait for the slow run. */
const LONG = [
  "blocking_circ_buffer",
  "buffer_view",
  "call_sequences",
  "exact_sums",
  "formula",
  "frame_buffer",
  "gauges",
  "guarded",
  "loudness",
  "memory",
  "resample",
  "running_quantile_buffer",
  "series",
  "snapshot",
  "threads",
  "waiting",
];
/** On Deno only this one does, which starts many large processes. */
const LONGEST = "memory_test.js";

const isSlow = Deno.args.includes("--slow");
const everyTest = readdirSync(join(ROOT, "tests")).filter((name) => name.endsWith("_test.js"));
const tests = everyTest.filter((name) => LONG.some((start) => name.startsWith(start)) === isSlow);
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
    deno: () => denoTest("--parallel", ...inFolder("tests", ["call_sequences_test.js", LONGEST])),
    ...ELSEWHERE,
    zig: () => [zig(), "build", "test", "--summary", "all", "--cache-dir", ".build/zig-test"],
  }
  : {
    deno: () => denoTest("--parallel", ...inFolder("tests", everyTest.filter((name) => name !== LONGEST))),
    ...ELSEWHERE,
    docs: () => denoTest("tests/doc_examples.js"),
  };

const picked = Deno.args.filter((name) => name !== "--slow");
const names = picked.length > 0 ? picked : Object.keys(SUITES);
const unknown = names.find((name) => !(name in SUITES));
if (unknown !== undefined) throw new Error(`There is no suite "${unknown}"; choose from ${Object.keys(SUITES)}`);
if (names.includes("node")) await bundleTests([...inFolder("tests"), "tests/fixtures/*.js"], ".build/node", PACKAGES);
// Zig would answer from its cache, and report no tests.
rmSync(join(ROOT, ".build/zig-test"), { recursive: true, force: true });

const tally = new Tally();
await onEveryCore(names.map((name) => {
  const env = { NUMRING_THOROUGH: `${isSlow && name === "deno"}` };
  return () => tally.suite(name, SUITES[name], { env });
}));
tally.finish();
