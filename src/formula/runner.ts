import { COMPUTE } from "../common/checks/actions.ts";
import { checkFunction, complaint, type Owner } from "../common/checks/arguments.ts";
import { readingOf } from "../common/checks/samples.ts";
import { DataTypeError, UnsupportedError } from "../common/errors.ts";
import type { Row } from "./calls/call.ts";
import type { ScopeCall } from "./calls/scope_call.ts";
import type { Kind } from "./kinds.ts";
import type { Run } from "./run.ts";
import { ownerOf } from "./settings.ts";
import type { TableRows } from "./table_rows.ts";

/**
 * Sends each call on `f` to the run whose step is running, and can undo a change to any number of runs.
 * @internal
 */
export class Runner {
  readonly #owner: Owner;
  /** The innermost one, while a step is running. */
  #run: Run | undefined;
  #change = 0;
  /** The runs from before the change that have had a row in it. A newer one needs no undoing, since it is let go. */
  readonly #changed: Run[] = [];
  /** What the step of a scope has thrown. That leaves its row half done, so the change fails even if it is caught. */
  #failure: { error: unknown } | undefined;
  /** Where the rows of the change come from, if that is a table. */
  #table: TableRows | undefined;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  startChange(): void {
    this.#change++;
    this.#failure = undefined;
  }

  /** It holds until the change ends. */
  readFrom(table: TableRows): void {
    this.#table = table;
  }

  keepChange(): void {
    this.#table = undefined;
    while (this.#changed.length > 0) this.#changed.pop();
  }

  undoChange(): void {
    this.#table = undefined;
    this.#run = undefined;
    while (this.#changed.length > 0) this.#changed.pop()!.undoChange();
  }

  /** Gives the run whose step was running before, which `leave` needs. */
  enter(run: Run, index: number): Run | undefined {
    const outer = this.#run;
    if (run.change !== this.#change) {
      run.startChange(this.#change);
      if (run.length > 0) this.#changed.push(run);
    }
    run.startRow(index);
    this.#run = run;
    return outer;
  }

  leave(outer: Run | undefined, action: string, result: unknown): void {
    if (result instanceof Promise) this.#refuseAsync(action, result);
    if (this.#failure !== undefined) throw this.#failure.error;
    this.#run!.endRow();
    this.#run = outer;
  }

  /** The run whose step is running. `name` is that of the member of `f` which needs it. */
  runFor(name: string): Run {
    return this.#run ?? this.#refuseKept(name);
  }

  /** Makes a call of one input, and gives the row, which then holds its result. */
  callWith(kind: Kind, x: unknown, reach: unknown, options: unknown, q?: number): Row {
    const run = this.runFor(kind.name);
    run.row.x = typeof x === "number" ? x : toNumber(kind, x);
    run.call(kind, reach, q, options, this.#table);
    return run.row;
  }

  callWithPair(kind: Kind, x: unknown, y: unknown, reach: unknown, options: unknown): Row {
    this.runFor(kind.name).row.y = typeof y === "number" ? y : toNumber(kind, y);
    return this.callWith(kind, x, reach, options);
  }

  /** Leaves a user's function for the next call. `name` is that of the argument. */
  passCallback(kind: Kind, name: string, callback: unknown): void {
    const checked = typeof callback === "function" ? callback : checkFunction(ownerOf(kind), COMPUTE, name, callback);
    this.runFor(kind.name).row.callback = checked as Row["callback"];
  }

  callScope<Result>(kind: Kind, condition: boolean, step: () => Result): Result | undefined {
    const outer = this.runFor(kind.name);
    if (typeof condition !== "boolean" || typeof step !== "function") refuseScope(outer, kind, condition, step);
    outer.row.x = condition ? 1 : 0;
    const scope = outer.call(kind, undefined, undefined, undefined, undefined) as ScopeCall;
    if (scope.running === undefined) return undefined;
    this.enter(scope.running as Run, scope.rows - 1);
    try {
      const result = step();
      this.leave(outer, COMPUTE, result);
      return result;
    } catch (error) {
      this.#failure ??= { error };
      this.#run = outer;
      throw error;
    }
  }

  #refuseAsync(action: string, result: Promise<unknown>): never {
    // What follows its first `await` is likely to fail too, which would end the process.
    result.catch(() => {});
    const problem = "step must not be async, since f only works until it returns";
    throw complaint(DataTypeError, this.#owner, action, problem, result);
  }

  #refuseKept(name: string): never {
    const problem = "f may only be used while its step is running, and so cannot be kept for later";
    throw complaint(UnsupportedError, this.#owner, COMPUTE, problem, `f.${name}`);
  }
}

/** For an input that is no number. As in a series, a gap is NaN, a boolean is 0 or 1, and a bigint must be exact. */
function toNumber(kind: Kind, value: unknown): number {
  return readingOf(ownerOf(kind), COMPUTE, "a sample", value);
}

function refuseScope({ nameOfNextCall }: Run, kind: Kind, condition: unknown, step: unknown): never {
  checkFunction(ownerOf(kind), COMPUTE, `at ${nameOfNextCall}, step`, step);
  const problem = `at ${nameOfNextCall}, the condition must be true or false`;
  throw complaint(DataTypeError, ownerOf(kind), COMPUTE, problem, condition);
}
