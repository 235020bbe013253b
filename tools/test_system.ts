/**
 * The tests that need Debian packages or install numring elsewhere. .ci/run lists the packages.
 * Arguments pick suites by name: `deno task test:system demo`.
 * @module
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { cloned, packed } from "../tests/system/projects.js";
import { ROOT } from "./shell.ts";
import { denoTest, onEveryCore, Tally } from "./tally.ts";
import { testsAt } from "./test_files.ts";
import { npmPackage } from "./toolchain.ts";

const EMULATORS: Record<string, () => string[]> = {
  sse2: () => ["qemu-x86_64", "-cpu", "Nehalem", Deno.execPath()],
  avx2: () => ["qemu-x86_64", "-cpu", "Haswell", Deno.execPath()],
  neon: () => [
    "qemu-aarch64",
    "-L",
    "/usr/aarch64-linux-gnu",
    join(npmPackage("@deno/linux-arm64-glibc", Deno.version.deno), "deno"),
  ],
};

/** The slowest go first. */
const SLOWEST = ["neon", "readme", "platforms", "install", "avx2", "sse2", "node"];
/** Those that install the package. */
const INSTALLERS = ["examples", "install", "node", "platforms", "readme", "tables", "workerd"];
/** Those that reach every kernel, and so run on each emulated CPU. */
const KERNEL_TESTS = testsAt(
  "kernels/buffer_kernels",
  "kernels/envelope",
  "kernels/loudness",
  "kernels/series",
  "ring/buffer_view",
  "series/downsample",
  "series/exponential_bits",
  "series/state_cuts",
  "stats/running_covariance_buffer",
  "stats/running_quantile_buffer",
);

const tally = new Tally();
const suites = new Map<string, (env: Record<string, string>) => Promise<void>>();

for (const file of readdirSync(join(ROOT, "tests/system")).filter((name) => name.endsWith("_check.js"))) {
  const name = file.replace("_check.js", "");
  suites.set(name, (env) => tally.suite(name, () => denoTest(`tests/system/${file}`), { env }));
}

const [, ...testArguments] = denoTest("--parallel", "--filter=native", ...KERNEL_TESTS.map((path) => `tests/${path}`));
for (const [isa, emulator] of Object.entries(EMULATORS)) {
  const command = () => [...emulator(), ...testArguments];
  suites.set(isa, () => tally.suite(`kernels on ${isa}, under qemu`, command, { env: { NUMRING_EXPECTED_ISA: isa } }));
}

const names = Deno.args.length > 0 ? Deno.args : [...new Set([...SLOWEST, ...suites.keys()])];
const unknown = names.find((name) => !suites.has(name));
if (unknown !== undefined) throw new Error(`There is no suite "${unknown}"; choose from ${[...suites.keys()]}`);

const env: Record<string, string> = {};
if (names.some((name) => INSTALLERS.includes(name))) {
  packed();
  env.NUMRING_CLONE = cloned();
}
await onEveryCore(names.map((name) => () => suites.get(name)!(env)));
tally.finish();
