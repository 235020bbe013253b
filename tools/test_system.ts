/**
 * The tests that need Debian packages or install numring elsewhere. .ci/run lists the packages.
 * Arguments pick suites by name: `deno task test:system demo`.
 * @module
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./shell.ts";
import { denoTest, Tally } from "./tally.ts";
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

const isWanted = (name: string): boolean => Deno.args.length === 0 || Deno.args.includes(name);
const tally = new Tally();

for (const file of readdirSync(join(ROOT, "tests/system")).filter((name) => name.endsWith("_check.js"))) {
  const name = file.replace("_check.js", "");
  if (isWanted(name)) await tally.suite(name, () => denoTest(`tests/system/${file}`));
}

const kernelTests = readdirSync(join(ROOT, "tests")).filter((name) =>
  /(kernels|quantile_buffer|covariance_buffer|buffer_view)_test/.test(name)
);
const [, ...testArguments] = denoTest(
  "--parallel",
  "--filter=native",
  ...kernelTests.map((name) => `tests/${name}`),
);
for (const [isa, emulator] of Object.entries(EMULATORS)) {
  const env = { NUMRING_EXPECTED_ISA: isa };
  if (isWanted(isa)) {
    await tally.suite(`kernels on ${isa}, under qemu`, () => [...emulator(), ...testArguments], { env });
  }
}
tally.finish();
