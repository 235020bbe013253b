import { spawnSync } from "node:child_process";
import { join } from "node:path";
import process from "node:process";

export const ROOT: string = join(import.meta.dirname!, "..");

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
    timeout: options.timeout ?? 20 * 60_000,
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
