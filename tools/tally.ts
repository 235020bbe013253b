import { availableParallelism } from "node:os";
import { follow, type RunOptions } from "./shell.ts";

/** How each runner states its totals. */
const PASSED = /(\d+) passed|^\s*(\d+) pass$|^. pass (\d+)$|(\d+)\/\d+ tests passed/gm;
const FAILED = /(\d+) failed|^\s*(\d+) fail$|^. fail (\d+)$/gm;
const PASSING_LINE = /^(.* \.\.\. ok|\(pass\)|✔).*\n/gm;
const PROGRESS_MILLISECONDS = 10_000;

function lastNumber(output: string, pattern: RegExp): number {
  return Number([...output.matchAll(pattern)].at(-1)?.slice(1).find(Boolean) ?? 0);
}

/** Runs commands, and reports their progress, and adds up what passed and failed. */
export class Tally {
  #passed = 0;
  #failed = 0;

  /** A test runner, counted test by test. One that ran nothing has failed. */
  suite(name: string, command: () => string[], options?: RunOptions): Promise<void> {
    return this.#record(name, command, options, (output) => lastNumber(output, PASSED));
  }

  /** A command that counts as one test. */
  check(name: string, command: () => string[], options?: RunOptions): Promise<void> {
    return this.#record(name, command, options, (_, ok) => ok ? 1 : 0);
  }

  /** Prints the totals and exits. */
  finish(): never {
    console.log(`${this.#passed} passed, ${this.#failed} failed`);
    Deno.exit(this.#failed === 0 ? 0 : 1);
  }

  async #record(
    name: string,
    command: () => string[],
    options: RunOptions | undefined,
    count: (output: string, ok: boolean) => number,
  ): Promise<void> {
    const start = performance.now();
    const seconds = (): string => ((performance.now() - start) / 1000).toFixed(0);
    let ok = false;
    let output = "";
    const report = () =>
      console.log(`     ${name}: ${output.match(PASSING_LINE)?.length ?? 0} tests so far, ${seconds()} s`);
    const progress = setInterval(report, PROGRESS_MILLISECONDS);
    try {
      ok = await follow(command(), (text) => output += text, options);
    } catch (error) {
      output += String(error);
    }
    clearInterval(progress);
    const passed = count(output, ok);
    const failed = ok && passed > 0 ? 0 : lastNumber(output, FAILED) || 1;
    if (failed > 0) console.log(output.replace(PASSING_LINE, ""));
    console.log(`${failed > 0 ? "FAIL" : "ok  "} ${name} (${passed} of ${passed + failed}, ${seconds()} s)`);
    this.#passed += passed;
    this.#failed += failed;
  }
}

/**
 * Runs the jobs in their order, one on each core. Put the longest first, so that no core is left with it at the end.
 */
export async function onEveryCore(jobs: (() => Promise<void>)[]): Promise<void> {
  const waiting = [...jobs];
  const work = async (): Promise<void> => {
    while (waiting.length > 0) await waiting.shift()!();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

/**
 * `deno test` with the adapters that stand in for @std, so that no task needs JSR. Types are left to `deno task check`,
 * since here every worker would check them again.
 */
export function denoTest(...args: string[]): string[] {
  return [Deno.execPath(), "test", "-A", "--no-check", "--import-map=tests/adapters/import_map.json", ...args];
}
