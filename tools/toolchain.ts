/**
 * Finds the large tools that only some tasks need, installing each into .tools/ on first use. They stay out of
 * package.json because npm installs every devDependency when numring is added from a git URL.
 * @module
 */
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { attempt, ROOT, run } from "./shell.ts";

const ZIG_VERSION = "0.17.1";
const BUN_VERSION = "1.5.0";
const EXE = process.platform === "win32" ? ".exe" : "";

export const PYTHON: string = process.platform === "win32" ? "python" : "python3";

/**
 * Fills a folder once. It gets its name last, so that an interrupted install is not taken for a whole one. Two suites
 * may install the same tool at once, and then the first to finish provides it.
 */
function provide(name: string, install: (folder: string) => void): string {
  const folder = join(ROOT, ".tools", name);
  if (existsSync(folder)) return folder;
  console.error(`Installing ${name} into .tools/`);
  const partial = `${folder}.partial-${process.pid}`;
  try {
    mkdirSync(partial, { recursive: true });
    install(partial);
    renameSync(partial, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}

/** Installs Python packages, one `pip install` per step, and gives the folder for PYTHONPATH. */
export function pipPackages(name: string, ...steps: string[][]): string {
  return provide(name, (folder) => {
    for (const step of steps) {
      run([PYTHON, "-m", "pip", "install", "--quiet", "--target", folder, ...step], { env: { PYTHONPATH: folder } });
    }
  });
}

/** Installs npm packages side by side, whatever platform they are for, and gives their node_modules folder. */
export function npmPackages(name: string, ...packages: string[]): string {
  const folder = provide(name, (prefix) => {
    run(["npm", "install", "--prefix", prefix, "--force", "--ignore-scripts", "--no-audit", ...packages]);
  });
  return join(folder, "node_modules");
}

/** Installs one npm package, and gives its folder. */
export function npmPackage(name: string, version: string): string {
  return join(npmPackages(`${name.replace(/^@.*\//, "")}-${version}`, `${name}@${version}`), name);
}

export function zig(): string {
  if (attempt(["zig", "version"]).stdout.trim() === ZIG_VERSION) return "zig";
  return join(pipPackages(`zig-${ZIG_VERSION}`, [`ziglang==${ZIG_VERSION}`]), "ziglang", `zig${EXE}`);
}

export function bun(): string {
  const platform = `${process.platform.replace("win32", "windows")}-${process.arch.replace("arm64", "aarch64")}`;
  return join(npmPackage(`@oven/bun-${platform}`, BUN_VERSION), "bin", `bun${EXE}`);
}

/** The Python libraries that numring is checked against, and timed beside. */
export function pythonPeers(): string {
  const libraries = [
    "numcircbuf==1.3.0",
    "bottleneck==1.6.1",
    "pandas==3.1.2",
    "polars==2.2.0",
    "ta-lib==0.8.3.post1",
    "numbagg==0.9.6",
    "scipy==1.17.1",
    "tsdownsample==0.1.5.1",
  ];
  return pipPackages("python-peers-4", [...libraries, "wheel", "setuptools"], [
    "--no-build-isolation",
    "--no-deps",
    "np-rw-buffer==1.1.10",
  ]);
}

/** Runs a Python script that can import the peers. Its question and its answer go as JSON. */
export function askPython<Answer>(script: string, question: unknown): Answer {
  return JSON.parse(run([PYTHON, script], { input: JSON.stringify(question), env: { PYTHONPATH: pythonPeers() } }));
}
