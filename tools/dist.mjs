/**
 * Builds dist/ for the npm package. It is the `prepare` script, so it runs on plain Node, with `tsc` and `rollup` on
 * the path.
 *
 * - dist/esm has a module for each source file, which bundlers can shake.
 * - dist/node has one CommonJS copy of the code, which both `require` and `import` reach.
 * - dist/lib has the libraries as files, which dist/node tries before their embedded copies.
 * - dist/types has one set of declarations for both kinds of module.
 * @module
 */
import { Buffer } from "node:buffer";
import { execSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const EMBEDDED = "src/kernels/native/embedded";
/** The entries beside the main one. */
const SUBPATHS = ["pure", "indicators"];

function write(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
}

/** Standard output is kept for the name of the tarball, which `npm pack` prints there. */
const run = (command) => execSync(command, { stdio: ["ignore", process.stderr, process.stderr] });

async function writeLibraries() {
  const platforms = readdirSync(EMBEDDED).filter((name) => name.endsWith(".js")).map((name) => basename(name, ".js"));
  return await Promise.all(platforms.map(async (platform) => {
    const { hash, base64 } = await import(`../${EMBEDDED}/${platform}.js`);
    // With the hash in its name, a bundle cannot mistake another version's file for its own.
    const file = `numring-${platform}-${hash}.node`;
    write(`dist/lib/${file}`, Buffer.from(base64, "base64"));
    return { platform, hash, file };
  }));
}

function writeModules(libraries) {
  run("tsc -p tsconfig.build.json");
  // The package holds the sources too, and needs no second copy of these.
  for (const { platform } of libraries) {
    write(`dist/esm/${EMBEDDED}/${platform}.js`, `export * from "../../../../../../${EMBEDDED}/${platform}.js";\n`);
  }
  rmSync(`dist/types/${EMBEDDED}`, { recursive: true });
  write("dist/types/package.json", '{ "type": "commonjs" }\n');
  write("dist/types/mod.d.mts", 'export * from "./mod.js";\n');
  for (const entry of SUBPATHS) write(`dist/types/src/${entry}.d.mts`, `export * from "./${entry}.js";\n`);
}

/**
 * Stands in for embedded/libraries.ts, and reads nothing until it is asked. Each `require` is spelled out for bundlers.
 */
function lazyLibraries(libraries) {
  const entries = libraries.map(({ platform, hash, file }) =>
    `  ${platform}: shipped(${hash}, "${file}", () => require("../../${EMBEDDED}/${platform}.js")),\n`
  );
  return `// A bundler moves this code elsewhere, where ../lib may belong to anyone.
function isInOwnPackage() {
  try {
    const manifest = process.getBuiltinModule("node:fs").readFileSync(__dirname + "/../../package.json", "utf8");
    return /[\\\\/]dist[\\\\/]node$/.test(__dirname) && JSON.parse(manifest).name === "numring";
  } catch {
    return false;
  }
}
const shipped = (hash, file, embedded) => ({
  hash,
  get path() {
    return isInOwnPackage() ? __dirname + "/../lib/" + file : undefined;
  },
  get base64() {
    try {
      return embedded().base64;
    } catch (error) {
      // Jest and older Nodes cannot require an ES module.
      if (this.path === undefined) throw error;
      return process.getBuiltinModule("node:fs").readFileSync(this.path, "base64");
    }
  },
});
export const LIBRARIES = {\n${entries.join("")}};\n`;
}

function writeNodeBuild(libraries) {
  // Node keeps a module's text in memory, and the comments are almost half of it.
  run("tsc -p tsconfig.build.json --noCheck --removeComments --outDir .build/dist --declarationDir .build/dist");
  write(`.build/dist/${EMBEDDED}/libraries.js`, lazyLibraries(libraries));
  // Unlike esbuild, Rollup leaves each `const` a constant, which V8 needs.
  run("rollup --config tools/rollup.config.mjs --failAfterWarnings --silent");
  for (const entry of ["index", ...SUBPATHS]) {
    const names = Object.keys(createRequire(import.meta.url)(`../dist/node/${entry}.cjs`));
    write(`dist/node/${entry}.mjs`, `export { ${names.join(", ")} } from "./${entry}.cjs";\n`);
  }
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
for (const folder of ["dist", ".build/dist"]) rmSync(folder, { recursive: true, force: true });
const libraries = await writeLibraries();
writeModules(libraries);
writeNodeBuild(libraries);
