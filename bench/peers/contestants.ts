/**
 * The processes that are timed. They take turns, a short round each, so that a slow spell of the machine hits all of
 * them alike.
 * @module
 */
import { build } from "esbuild";
import { spawn } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import type { Isa } from "../../mod.ts";
import { ROOT } from "../../tools/shell.ts";
import { bun, PYTHON, pythonPeers } from "../../tools/toolchain.ts";
import type { Setting } from "./workload.ts";

const BUNDLES = ".build/bench";
export const SCRATCH: string = join(ROOT, BUNDLES);

export interface Order extends Setting {
  workload: string;
  /** The widest instruction set that numring may use, if that is capped. */
  isa?: Isa;
  /** Whether every class and dtype is used first. */
  isMixed: boolean;
  /** Whether a reply is the mean of its two rounds, and not the better one. */
  takesMean: boolean;
  warmUpMs: number;
  roundMs: number;
}

interface Reply {
  /** `null` where there is no figure to compare. */
  answer: number | null;
  /** Nanoseconds. */
  time: number;
  /** Which of several Python libraries was the fastest. */
  library?: string;
}

export interface Contestant {
  answer: number | null;
  round(): Promise<Reply>;
  end(): void;
}

/** A tree is a folder with numring and these benchmarks in it. */
export const RUNTIMES: Record<string, (script: string, tree?: string) => string[]> = {
  Deno: (script, tree = ROOT) => [Deno.execPath(), "run", "-A", "--quiet", join(tree, `bench/peers/${script}.ts`)],
  Bun: (script, tree = ROOT) => [bun(), join(tree, `bench/peers/${script}.ts`)],
  Node: (script, tree = ROOT) => ["node", join(tree, BUNDLES, `${script}.js`)],
};

/** Node 20 does not run TypeScript. */
export async function bundleForNode(scripts: string[], tree = ROOT): Promise<void> {
  await build({
    absWorkingDir: tree,
    entryPoints: scripts.map((name) => `bench/peers/${name}.ts`),
    outdir: BUNDLES,
    bundle: true,
    packages: "external",
    // package.json says that no benchmark has side effects, so esbuild would drop the import of cap.ts.
    ignoreAnnotations: true,
    external: ["../libebur128.ts"],
    format: "esm",
    platform: "node",
    target: "es2022",
    logLevel: "error",
  });
}

interface Conversation {
  ask(line?: string): Promise<Reply>;
  end(): void;
}

function converse([program, ...args]: string[], env = {}): Conversation {
  const child = spawn(program, args, { cwd: ROOT, env: { ...process.env, ...env } });
  let complaints = "";
  child.stderr.setEncoding("utf8").on("data", (text) => complaints += text);
  const closed = new Promise((resolve) => child.on("close", resolve));
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(line) {
      if (line !== undefined) child.stdin.write(`${line}\n`);
      const { done, value } = await replies.next();
      if (!done) return JSON.parse(value);
      await closed;
      throw new Error(`${args.join(" ")} ended early:\n${complaints}`);
    },
    end: () => void child.stdin.end(),
  };
}

export async function startJavaScript(runtime: string, order: Order, tree = ROOT): Promise<Contestant> {
  const { ask, end } = converse([...RUNTIMES[runtime]("runner", tree), JSON.stringify(order)]);
  return { answer: (await ask()).answer, round: () => ask(""), end };
}

let python: Conversation | undefined;

/** Python has no JIT to spoil, and is slow to start, so one process serves every row. */
export async function startPython(order: Order): Promise<Contestant> {
  // These would hold NumCircBuf's BLAS to an older, slower kernel.
  const unpinned = ["env", "-u", "OPENBLAS_CORETYPE", "-u", "OPENBLAS_L2_SIZE"];
  const env = { PYTHONPATH: pythonPeers(), POLARS_MAX_THREADS: "1", NUMBA_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const { ask } = python ??= converse([...unpinned, PYTHON, "bench/peers/peers.py"], env);
  return { answer: (await ask(JSON.stringify(order))).answer, round: () => ask(""), end() {} };
}

export function stopPython(): void {
  python?.end();
}
