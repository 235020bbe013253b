import { APPEND, CREATE, EXTEND, REPLACE, RESTORE } from "../common/checks/actions.ts";
import { checkFunction, complaint, ownerNamed, refuseOptions } from "../common/checks/arguments.ts";
import { mapItems } from "../common/checks/block_limits.ts";
import { checkNotEmpty } from "../common/checks/samples.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { DataTypeError, UnsupportedError } from "../common/errors.ts";
import { restoreWith, type Snapshot } from "../ring/snapshots.ts";
import { FormulaContext } from "./context.ts";
import { Run } from "./run.ts";
import { FORMAT, loadRun, saveRun } from "./snapshot.ts";

/** Works out one row's result. Whatever it needs of earlier rows, it gets from `f`. */
export type FormulaStep<Row, Result> = (row: Row, f: FormulaContext) => Result;

/**
 * A calculation that is written once, for a backtest and live. Its step runs once for each row, and must make the same
 * calls on `f` every time. A row's result depends only on the rows up to it, to the bit: through `append` or `extend`,
 * after any revisions, across a snapshot, and on every runtime. If the step throws, nothing has changed.
 *
 * ```ts
 * import { Formula } from "numring";
 *
 * const excess = new Formula((price: number, f) => price - f.rollingMean(price, 2));
 * console.log(...excess.extend([10, 12, 11])); // NaN 1 -0.5
 * console.log(excess.append(15), excess.replaceLast(17)); // 2 3
 * ```
 */
export class Formula<Row, Result> {
  readonly #step: FormulaStep<Row, Result>;
  readonly #run: Run;
  readonly #context: FormulaContext;
  #isChanging = false;

  /** `step` must not be async. It is not called until the first row. */
  constructor(step: FormulaStep<Row, Result>) {
    const owner = ownerNamed(FORMAT.className);
    if (arguments.length > 1) refuseOptions(FORMAT.className, arguments[1]);
    this.#step = checkFunction(owner, CREATE, "step", step);
    this.#run = new Run(owner);
    this.#context = new FormulaContext(this.#run);
    owner.buffer = this;
  }

  /** Adds a row, and gives its result. */
  append(row: Row): Result {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#changeByOne(APPEND, row, false);
  }

  /**
   * Puts a row in place of the newest, as for a price bar that is still open, and gives its result. Before the first
   * row it throws a `ValueRangeError`.
   */
  replaceLast(row: Row): Result {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    this.#checkIdle(REPLACE);
    checkNotEmpty(this.#run.owner, REPLACE, this.#run.length);
    return this.#changeByOne(REPLACE, row, true);
  }

  /** Adds rows, and gives an array with the result of each. If one of them fails, none is added. */
  extend(rows: Iterable<Row>): Result[] {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    this.#startChange(EXTEND, false);
    try {
      return mapItems(this.#run.owner, EXTEND, "rows", rows, (row) => this.#runStep(EXTEND, row as Row));
    } catch (error) {
      this.#run.undoChange();
      throw error;
    } finally {
      this.#isChanging = false;
    }
  }

  /** The number of rows so far. */
  get length(): number {
    return this.#run.length;
  }

  /** Forgets every row. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#checkIdle("clear");
    this.#run.clear();
  }

  /** What the calls on `f` hold, as bytes. The step is not saved. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#checkIdle("save");
    return saveRun(this.#run);
  }

  /**
   * Makes a formula that carries on from a snapshot, and can revise the row that was newest. A step that makes other
   * calls is refused at its first row. Bytes that are damaged, or of another class, are a `DataTypeError`.
   */
  static restore<Row, Result>(bytes: Snapshot, step: FormulaStep<Row, Result>): Formula<Row, Result> {
    if (arguments.length > 2) refuseOptions(FORMAT.className, arguments[2]);
    const formula = new Formula(checkFunction(ownerNamed(FORMAT.className), RESTORE, "step", step));
    restoreWith(FORMAT, bytes, undefined, (saved, fields) => loadRun(formula.#run, saved, fields));
    return formula;
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return FORMAT.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Formula { length: ${this.length} }`;
  }

  #changeByOne(action: string, row: Row, isRevision: boolean): Result {
    this.#startChange(action, isRevision);
    try {
      return this.#runStep(action, row);
    } catch (error) {
      this.#run.undoChange();
      throw error;
    } finally {
      this.#isChanging = false;
    }
  }

  #startChange(action: string, isRevision: boolean): void {
    this.#checkIdle(action);
    this.#isChanging = true;
    this.#run.startChange(isRevision);
  }

  #runStep(action: string, row: Row): Result {
    const step = this.#step;
    this.#run.startRow();
    const result = step(row, this.#context);
    if (result instanceof Promise) {
      // What follows its first `await` is likely to fail too, which would end the process.
      result.catch(() => {});
      const problem = "step must not be async, since f only works until it returns";
      throw complaint(DataTypeError, this.#run.owner, action, problem, result);
    }
    this.#run.endRow();
    return result;
  }

  #checkIdle(action: string): void {
    if (!this.#isChanging) return;
    const problem = "its own step, or the rows that it is reading, must not call it";
    throw complaint(UnsupportedError, this.#run.owner, action, problem, this);
  }
}
