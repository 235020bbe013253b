import { SINCE } from "../kinds.ts";
import type { Scope, Site } from "../site.ts";
import type { Call, InnerRun, Row, RunReader, RunWriter } from "./call.ts";
import { Revisable } from "./revisable.ts";

/** @internal */
export type CreateRun = (scope: Scope) => InnerRun;

/** The run of a scope, and how many of its rows count. */
interface Progress {
  run: InnerRun | undefined;
  rows: number;
}

/**
 * An `f.when` or an `f.since`. The row's x is the condition.
 *
 * A revision can turn a condition around, and so take back a row that a run has had. The run then has one row more than
 * count, and the next row that it gets replaces that one.
 * @internal
 */
export class ScopeCall implements Call {
  /** The run that must now get the newest row, if any. */
  running: InnerRun | undefined;
  readonly #scope: Scope;
  readonly #createRun: CreateRun;
  readonly #resets: boolean;
  readonly #state = new Revisable<Progress>(() => ({ run: undefined, rows: 0 }));

  constructor({ inner, kind }: Site, createRun: CreateRun) {
    this.#createRun = createRun;
    this.#scope = inner!;
    this.#resets = kind === SINCE;
  }

  /** With the newest row, if it is to run. */
  get rows(): number {
    return this.#state.current.rows;
  }

  take(row: Row): void {
    const current = this.#state.moveTo(row);
    const { earlier } = this.#state;
    const holds = row.x === 1;
    const runs = holds || this.#resets;
    if (runs && (earlier.run === undefined || (holds && this.#resets))) {
      current.run = this.#createRun(this.#scope);
      current.rows = 1;
    } else {
      current.run = earlier.run;
      current.rows = runs ? earlier.rows + 1 : earlier.rows;
    }
    this.running = runs ? current.run : undefined;
  }

  undo(): void {
    this.#state.undo();
    this.running = undefined;
  }

  write(writer: RunWriter): void {
    const { earlier, current } = this.#state;
    writer.whole(earlier.rows);
    if (earlier.run !== undefined) writer.run(earlier.run);
    writer.whole(current.rows);
    writer.flag(current.run !== earlier.run);
    if (current.run !== earlier.run) writer.run(current.run!);
  }

  read(reader: RunReader): void {
    const { earlier, current } = this.#state;
    earlier.rows = reader.whole();
    if (earlier.rows > 0) earlier.run = reader.run(this.#scope);
    current.rows = reader.whole();
    current.run = reader.flag() ? reader.run(this.#scope) : earlier.run;
    for (const { run, rows } of [earlier, current]) {
      reader.demand(run === undefined ? rows === 0 : rows > 0 && [rows, rows + 1].includes(run.length));
    }
  }
}
