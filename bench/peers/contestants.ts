/**
 * The processes that are timed. They take turns, a short round each, so that a slow spell of the machine hits all of
 * them alike.
 * @module
 */
import { spawn } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { ROOT } from "../../tools/shell.ts";
import { bun, PYTHON, pythonPeers } from "../../tools/toolchain.ts";
import type { Setting } from "./workload.ts";

export const SCRATCH: string = join(ROOT, ".build/bench");

export interface Order extends Setting {
  workload: string;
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

export const RUNTIMES: Record<string, (script: string) => string[]> = {
  Deno: (script) => [Deno.execPath(), "run", "-A", "--quiet", `bench/peers/${script}.ts`],
  Bun: (script) => [bun(), `bench/peers/${script}.ts`],
  Node: (script) => ["node", join(SCRATCH, `${script}.js`)],
};

function converse([program, ...args]: string[], env = {}): { ask(line?: string): Promise<Reply>; end(): void } {
  const child = spawn(program, args, {
    cwd: ROOT,
    env: { ...process.env, ...env },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(line) {
      if (line !== undefined) child.stdin.write(`${line}\n`);
      const { done, value } = await replies.next();
      if (done) throw new Error(`${args.join(" ")} ended early`);
      return JSON.parse(value);
    },
    end: () => void child.stdin.end(),
  };
}

export async function startJavaScript(runtime: string, order: Order): Promise<Contestant> {
  const { ask, end } = converse([...RUNTIMES[runtime]("runner"), JSON.stringify(order)]);
  return { answer: (await ask()).answer, round: () => ask(""), end };
}

let python: ReturnType<typeof converse> | undefined;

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
