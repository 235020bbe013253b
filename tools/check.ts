/**
 * The static checks: format, lint, types, docs, and that generated files are fresh.
 * @module
 */
import { Tally } from "./tally.ts";
import { zig } from "./toolchain.ts";

const deno = (...args: string[]) => (): string[] => [Deno.execPath(), ...args];

const tally = new Tally();
await tally.check("deno fmt", deno("fmt", "--check"));
await tally.check("deno lint", deno("lint"));
await tally.check("zig fmt", () => [zig(), "fmt", "--check", "build.zig", "native", "tests"]);
// On a fresh clone this also installs the development packages, which the next check needs too.
await tally.check(
  "types",
  deno(
    "check",
    "--node-modules-dir=auto",
    "mod.ts",
    "src/indicators.ts",
    "tools/*.ts",
    "tools/dist.mjs",
    "examples/**/*.ts",
    "bench/**/*.ts",
  ),
);
await tally.check(
  "types of the npm build",
  () => ["node", "node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json", "--noEmit"],
);
await tally.check("deno doc", deno("doc", "--lint", "mod.ts", "src/pure.ts", "src/indicators.ts"));
await tally.check("generated files equal a fresh build", deno("task", "build", "--check"));
await tally.check("the reference equals a fresh one", deno("task", "reference", "--check"));
tally.finish();
