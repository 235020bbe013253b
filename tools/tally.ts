import { attempt, type RunOptions } from "./shell.ts";

/** How each runner states its totals. */
const PASSED = /(\d+) passed|^\s*(\d+) pass$|^. pass (\d+)$|(\d+)\/\d+ tests passed/gm;
const FAILED = /(\d+) failed|^\s*(\d+) fail$|^. fail (\d+)$/gm;

function lastNumber(output: string, pattern: RegExp): number {
  return Number([...output.matchAll(pattern)].at(-1)?.slice(1).find(Boolean) ?? 0);
}

/** Runs commands, and adds up what passed and failed. */
export class Tally {
  #passed = 0;
  #failed = 0;

  /** A test runner, counted test by test. One that ran nothing has failed. */
  suite(name: string, command: () => string[], options?: RunOptions): void {
    this.#record(name, command, options, (output) => lastNumber(output, PASSED));
  }

  /** A command that counts as one test. */
  check(name: string, command: () => string[], options?: RunOptions): void {
    this.#record(name, command, options, (_, ok) => ok ? 1 : 0);
  }

  /** Prints the totals and exits. */
  finish(): never {
    console.log(`${this.#passed} passed, ${this.#failed} failed`);
    Deno.exit(this.#failed === 0 ? 0 : 1);
  }

  #record(
    name: string,
    command: () => string[],
    options: RunOptions | undefined,
    count: (output: string, ok: boolean) => number,
  ): void {
    const start = performance.now();
    let ok = false, output: string;
    try {
      ({ ok, output } = attempt(command(), options));
    } catch (error) {
      output = String(error);
    }
    const passed = count(output, ok), failed = ok && passed > 0 ? 0 : lastNumber(output, FAILED) || 1;
    if (failed > 0) console.log(output.split("\n").filter((line) => !/ \.\.\. ok|^\(pass\)|^✔/.test(line)).join("\n"));
    const seconds = ((performance.now() - start) / 1000).toFixed(0);
    console.log(`${failed > 0 ? "FAIL" : "ok  "} ${name} (${passed} of ${passed + failed}, ${seconds} s)`);
    this.#passed += passed;
    this.#failed += failed;
  }
}

/** `deno test` with the adapters that stand in for @std, so that no task needs JSR. */
export function denoTest(...args: string[]): string[] {
  return [Deno.execPath(), "test", "-A", "--import-map=tests/adapters/import_map.json", ...args];
}
