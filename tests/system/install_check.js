import { assert, assertEquals, assertMatch, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stop } from "esbuild";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleOf, sizeGuards } from "../../tools/bundle.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { bun, npmPackage, PYTHON, pythonPeers } from "../../tools/toolchain.ts";
import { deno, gitUrl, OUTSIDE, packed, project } from "./projects.js";

const SCRIPT = "use_both_entries.mjs";
const FFI_CODE = /dlopen|bun:ffi|memfd|f0VMRg/;

const STRICT = ["--noEmit", "--strict", "--skipLibCheck", "false", "--target", "es2022", "--module", "nodenext"];

function typeCheck(cwd, ...args) {
  run(["node", join(ROOT, "node_modules/typescript/bin/tsc"), ...STRICT, ...args], { cwd });
}

async function assertWorksEverywhere(cwd) {
  assertStrictEquals(run(["node", SCRIPT], { cwd }), "native 1 true\n");
  assertStrictEquals(await deno(["run", "--allow-ffi", SCRIPT], cwd), "native 1 true\n");
  assertStrictEquals(run([bun(), SCRIPT], { cwd }), "native 1 true\n");
  const printed = ["node", bun()].map((runtime) => run([runtime, "indicators.cjs"], { cwd }));
  printed.push(await deno(["run", "--allow-read", "indicators.cjs"], cwd));
  assertEquals(printed, new Array(3).fill("25 25 true\n"));
  const { types } = JSON.parse(readFileSync(join(ROOT, "tests/public_api.json"), "utf8"));
  writeFileSync(join(cwd, "names.mts"), `export type { ${types.join(", ")} } from "numring";`);
  copyFileSync(join(cwd, "types.mts"), join(cwd, "types.cts"));
  typeCheck(cwd, "types.mts", "types.cts", "names.mts");
}

describe("From JSR", () => {
  let files;
  const published = async () =>
    files ??= [...(await deno(["publish", "--dry-run", "--allow-dirty"], ROOT)).matchAll(/file:\/\/(\S+) \(/g)]
      .map(([, path]) => path.slice(ROOT.length + 1));

  it("publishes only what users need", async () => {
    assertEquals((await published()).filter((path) => !/^src\/.*\.[jt]s$/.test(path)).sort(), [
      "LICENSE",
      "README.md",
      "deno.json",
      "mod.ts",
    ]);
  });

  it("goes native from modules alone, over HTTP", async () => {
    const paths = await published();
    const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
      const path = new URL(url).pathname.slice(1), headers = { "Content-Type": "application/typescript" };
      return paths.includes(path)
        ? new Response(readFileSync(join(ROOT, path)), { headers })
        : new Response(null, { status: 404 });
    });
    try {
      const cwd = project(), host = `127.0.0.1:${server.addr.port}`, env = { DENO_DIR: join(OUTSIDE, "cache") };
      const imports = {
        "numring": `http://${host}/mod.ts`,
        "numring/pure": `http://${host}/src/pure.ts`,
        "numring/indicators": `http://${host}/src/indicators.ts`,
      };
      writeFileSync(join(cwd, "deno.json"), JSON.stringify({ imports }));
      const start = (...flags) => deno(["run", "--quiet", `--allow-import=${host}`, ...flags, SCRIPT], cwd, env);
      assertEquals([await start("--allow-ffi"), await start()], ["native 1 true\n", "pure 1 true\n"]);
    } finally {
      await server.shutdown();
    }
  });
});

describe("From an npm tarball", () => {
  let folder;
  const installed = () =>
    folder ??= project(["npm", "install", packed(), "bun-types@1.4.5", "@uwdata/flechette@2.8.1"]);

  it("runs on Node, Deno and Bun, with strict types", () => assertWorksEverywhere(installed()));

  it("reads a column that flechette takes from a file of Polars", async () => {
    const cwd = installed();
    const column = "polars.Series('price', ['10.25', '11.5', None, '3', '4']).cast(polars.Decimal(12, 2))";
    const script = `import polars; ${column}.to_frame().write_ipc('prices.arrow')`;
    run([PYTHON, "-c", script], { cwd, env: { PYTHONPATH: pythonPeers() } });
    const printed = ["node", bun()].map((runtime) => run([runtime, "arrow_file.mjs"], { cwd }));
    printed.push(await deno(["run", "--allow-ffi", "--allow-read", "arrow_file.mjs"], cwd));
    assertEquals(printed, new Array(3).fill("NaN 10.875 NaN NaN 3.5\n"));
  });

  it("has arrays that web APIs accept, on TypeScript before and after 5.7", () => {
    for (const version of ["5.4.5", "5.9.3"]) {
      const tsc = join(npmPackage("typescript", version), "bin/tsc");
      run(["node", tsc, ...STRICT, "--skipLibCheck", "types.mts"], { cwd: installed() });
    }
  });

  it("passes publint and attw at their strictest, and exports its package.json", () => {
    const tool = (name, version, path) => ["node", join(npmPackage(name, version), path)];
    run([...tool("publint", "0.3.25", "src/cli.js"), "run", "--strict", packed()]);
    run([...tool("@arethetypeswrong/cli", "0.18.5", "dist/index.js"), packed()]);
    assertStrictEquals(run(["node", "-p", 'require("numring/package.json").type'], { cwd: installed() }), "module\n");
  });

  it("has types for both entries under node10", () => {
    const tsc = join(npmPackage("typescript", "5.9.3"), "bin/tsc"), cwd = installed();
    copyFileSync(join(cwd, "types.mts"), join(cwd, "old_types.ts"));
    run([
      "node",
      tsc,
      ...STRICT.slice(0, -1),
      "commonjs",
      "--moduleResolution",
      "node10",
      "--skipLibCheck",
      "old_types.ts",
    ], { cwd });
  });

  it("calls bun:ffi as bun-types declares it", () => {
    typeCheck(installed(), "--skipLibCheck", "--allowImportingTsExtensions", "--types", "bun-types", "bun_types.ts");
  });

  it("stays native in a compiled Bun program", () => {
    run([bun(), "build", "--compile", "--minify", SCRIPT, "--outfile", join(OUTSIDE, "compiled")], {
      cwd: installed(),
    });
    assertStrictEquals(run([join(OUTSIDE, "compiled")], { cwd: OUTSIDE }), "native 1 true\n");
  });

  it("goes native in many workers at once", async () => {
    assertStrictEquals(
      await deno(["run", "--allow-ffi", "--allow-read", "many_workers.mjs"], installed()),
      "native 10000\n",
    );
    for (const runtime of [bun(), "node"]) {
      assertStrictEquals(run([runtime, "many_workers.mjs"], { cwd: installed() }), "native 10000\n");
    }
  });

  it("bundles without FFI code for browsers and the edge, and small", async () => {
    const bundle = (names, entry, options) => bundleOf(names, entry, installed(), { platform: "neutral", ...options });
    try {
      assertMatch((await bundle("*", "numring")).code, FFI_CODE);
      for (const condition of ["browser", "worker", "workerd", "edge-light", "react-native"]) {
        assert(!FFI_CODE.test((await bundle("*", "numring", { conditions: [condition] })).code), condition);
      }
      const whole = await bundle("*", "numring/pure");
      assertEquals([whole.warnings, FFI_CODE.test(whole.code)], [[], false]);
      for (const { names, entry, most } of await sizeGuards("numring/pure", "numring/indicators", installed())) {
        const { gzipped, code } = await bundle(names, entry, { conditions: ["browser"] });
        assert(gzipped <= most && !FFI_CODE.test(code), `${names} takes ${gzipped} bytes`);
      }
      const bundlesState = async (names) => (await bundle(names, "numring/pure")).code.includes("state belongs to");
      assertEquals(await bundlesState("{ rollingMean, rollingApply, ewmMean, lag }"), false);
      assertEquals(await bundlesState("{ SeriesState }"), true);
      for (const name of ["OverwriteCircBuffer", "RunningMeanBuffer", "CircularBuffer"]) {
        assert((await bundle(`{ ${name} }`, "numring/pure")).gzipped < whole.gzipped / 2, name);
      }
    } finally {
      await stop();
    }
  });
});

describe("From a git URL", () => {
  it("npm builds the same files as the tarball has, and they run everywhere", async () => {
    const fromGit = project(["npm", "install", "--allow-git=root", gitUrl()]);
    const fromTarball = project(["npm", "install", packed()]);
    run(["diff", "--recursive", ...[fromGit, fromTarball].map((cwd) => join(cwd, "node_modules/numring"))]);
    await assertWorksEverywhere(fromGit);
  });

  it("Bun runs it with no build, and has its types", () => {
    const cwd = project([bun(), "add", gitUrl()]);
    assertStrictEquals(run([bun(), SCRIPT], { cwd }), "native 1 true\n");
    typeCheck(cwd, "--allowImportingTsExtensions", "--lib", "es2023,dom", "types.mts");
  });
});
