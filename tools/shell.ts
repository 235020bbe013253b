import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";

export const ROOT: string = join(import.meta.dirname!, "..");

const TIMEOUT = 20 * 60_000;

export interface RunOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** Let the command write to this terminal. */
  inherit?: boolean;
  input?: string | Uint8Array;
  timeout?: number;
}

export interface Outcome {
  ok: boolean;
  stdout: string;
  /** Standard output, then standard error. */
  output: string;
}

/** Runs a command to its end. A missing program is a failure like any other. */
export function attempt([program, ...args]: string[], options: RunOptions = {}): Outcome {
  const result = spawnSync(program, args, {
    cwd: options.cwd ?? ROOT,
    env: { ...process.env, NO_COLOR: "1", ...options.env },
    stdio: options.inherit ? "inherit" : "pipe",
    input: options.input,
    timeout: options.timeout ?? TIMEOUT,
    maxBuffer: 2 ** 28,
    encoding: "utf8",
    // On Windows npm is a batch file.
    shell: program === "npm" && process.platform === "win32",
  });
  const stdout = result.stdout ?? "";
  return { ok: result.status === 0, stdout, output: stdout + (result.stderr ?? "") + (result.error?.message ?? "") };
}

/** Runs a command and gives its standard output, or throws with all that it printed. */
export function run(command: string[], options?: RunOptions): string {
  const { ok, stdout, output } = attempt(command, options);
  if (!ok) throw new Error(`${command.join(" ")} failed:\n${output}`);
  return stdout;
}

/** Runs a command, passes on what it prints as it comes, and says whether it succeeded. */
export function follow(
  [program, ...args]: string[],
  onText: (text: string) => void,
  options: RunOptions = {},
): Promise<boolean> {
  const env = { ...process.env, NO_COLOR: "1", ...options.env };
  const child = spawn(program, args, {
    cwd: options.cwd ?? ROOT,
    env,
    timeout: options.timeout ?? TIMEOUT,
    stdio: ["ignore", "pipe", "pipe"],
  });
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", onText);
  return new Promise((resolve, reject) => child.on("error", reject).on("close", (status) => resolve(status === 0)));
}
