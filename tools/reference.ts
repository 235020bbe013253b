/**
 * Writes docs/reference.md from the JSDoc, with TypeDoc. `--check` fails if the file is not what would be written.
 * @module
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "./shell.ts";
import { npmPackages } from "./toolchain.ts";

// TypeDoc needs the compiler API of TypeScript 5.
const tools = npmPackages("typedoc-0.28.20", "typedoc@0.28.20", "typedoc-plugin-markdown@4.14.1", "typescript@5.9.3");
const out = join(ROOT, ".build/reference"), path = join(ROOT, "docs/reference.md");
const plugins = [join(tools, "typedoc-plugin-markdown/dist/index.js"), join(ROOT, "tools/typedoc_plugin.mjs")];

run([
  "node",
  join(tools, "typedoc/bin/typedoc"),
  "--options",
  "tools/typedoc.json",
  ...plugins.flatMap((plugin) => ["--plugin", plugin]),
  "--out",
  out,
]);
const fresh = readFileSync(join(out, "README.md"), "utf8");
if (!Deno.args.includes("--check")) writeFileSync(path, fresh);
else if (readFileSync(path, "utf8") !== fresh) throw new Error("docs/reference.md is stale; run `deno task reference`");
