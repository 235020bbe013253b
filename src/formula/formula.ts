import { APPEND, CREATE, EXTEND, REPLACE, RESTORE } from "../common/checks/actions.ts";
import {
  checkFunction,
  complaint,
  type Owner,
  ownerNamed,
  refuseOptions,
  startCreating,
} from "../common/checks/arguments.ts";
import { mapItems } from "../common/checks/block_limits.ts";
import { checkNotEmpty } from "../common/checks/samples.ts";
import type { PlainArray } from "../common/dtypes.ts";
import { UnsupportedError, ValueRangeError } from "../common/errors.ts";
import { KEY_OPTIONS, type KeyOptions, KeyTable, type RowKey } from "../common/key_table.ts";
import { restoreWith, type Snapshot } from "../ring/snapshots.ts";
import { refuseMisleading } from "../tables/table.ts";
import { columnNamesOf, type FormulaColumns, type FormulaTable, ResultColumns } from "./columns.ts";
import { FormulaContext } from "./context.ts";
import { Run } from "./run.ts";
import { Runner } from "./runner.ts";
import { Scope } from "./site.ts";
import { FORMAT, Reader, save } from "./snapshot.ts";
import { TableRows } from "./table_rows.ts";

/** Works out one row's result. Whatever it needs of earlier rows, it gets from `f`. */
export type FormulaStep<Row, Result> = (row: Row, f: FormulaContext) => Result;

/** The options of `Formula`. Under `by`, the calls are kept apart for each key, as a formula for each would keep them. */
export type FormulaOptions<Row> = KeyOptions<unknown extends Row ? string : (keyof Row & string) | "key">;

const PEEK = "peek at";

function isGap(result: unknown): boolean {
  return result === undefined || result === null || result !== result;
}

/**
 * A calculation that is written once, for a backtest and live. Its step runs once for each row, and must make the same
 * calls on `f` every time. A row's result depends only on the rows up to it, to the bit: however they are added, after
 * any revisions or peeks, across a snapshot, and on every runtime. If the step throws, nothing has changed.
 *
 * ```ts
 * import { Formula } from "numring";
 *
 * const excess = new Formula((price: number, f) => price - f.rollingMean(price, 2));
 * console.log(...excess.extend([10, 12, 11])); // NaN 1 -0.5
 * console.log(...excess.peek([21]), excess.append(15), excess.replaceLast(17)); // 5 2 3
 * ```
 */
export class Formula<Row, Result> {
  readonly #owner: Owner;
  readonly #step: FormulaStep<Row, Result>;
  readonly #scope: Scope;
  readonly #runs: KeyTable<Run>;
  readonly #runner: Runner;
  readonly #context: FormulaContext;
  #length = 0;
  #isChanging = false;
  #lengthBeforeChange = 0;
  /** The names in the first result that was no gap. They give `extendColumns` its shape if no row has a result. */
  #resultNames: readonly string[] | undefined;
  #resultNamesBeforeChange: readonly string[] | undefined;
  /** The runs of the keys that the change under way has brought. They join the others only if it is kept. */
  readonly #newRuns = new Map<RowKey, Run>();

  /** `step` must not be async. It is not called until the first row. */
  constructor(step: FormulaStep<Row, Result>, options?: FormulaOptions<NoInfer<Row>>) {
    const owner = startCreating(FORMAT.className, options, KEY_OPTIONS);
    this.#owner = owner;
    this.#step = checkFunction(owner, CREATE, "step", step);
    this.#scope = new Scope(owner);
    this.#runs = new KeyTable(owner, options);
    this.#runner = new Runner(owner);
    this.#context = new FormulaContext(this.#runner);
    owner.buffer = this;
  }

  /** Adds a row, and gives its result. */
  append(row: Row): Result {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#changeByOne(APPEND, row);
  }

  /**
   * Puts a row in place of the newest of its key, as for a price bar that is still open, and gives its result. If there
   * is none, it throws a `ValueRangeError`.
   */
  replaceLast(row: Row): Result {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#changeByOne(REPLACE, row);
  }

  /** Adds rows, and gives an array with the result of each. If one of them fails, none is added. */
  extend(rows: Iterable<Row>): Result[] {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#change(EXTEND, () => this.#runSteps(EXTEND, rows));
  }

  /** Gives what `extend` would, and changes nothing. It costs about as much as adding the rows, whatever the windows. */
  peek(rows: Iterable<Row>): Result[] {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    this.#startChange(PEEK);
    try {
      return this.#runSteps(PEEK, rows);
    } finally {
      this.#undoChange();
    }
  }

  /**
   * `extend` for a table. The step gets each row as an object, which it must not keep. Only the columns that it asks
   * for are read. Results that are numbers or booleans come as a `Float64Array`, and flat objects of them as an object
   * of such arrays. A gap is NaN. If no row of the table has a result, the shape is that of the formula's first result.
   * If it has had none since it was made or restored, that is one `Float64Array`.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((row: { x: number }, f) => ({ rose: row.x > f.lag(row.x) }));
   * console.log(...formula.extendColumns({ x: [1, 4, 2] }).rose); // 0 1 0
   * ```
   */
  extendColumns(table: FormulaTable<Row>): FormulaColumns<Result> {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    return this.#change(EXTEND, () => {
      const rows = new TableRows(this.#owner, table, this.#runs.by);
      this.#runner.readFrom(rows);
      const results = new ResultColumns(this.#owner, rows.length);
      for (let index = 0; index < rows.length; index++) {
        results.set(index, this.#runStep(EXTEND, rows.at(index) as Row));
      }
      return results.finish(this.#resultNames) as FormulaColumns<Result>;
    });
  }

  /** The number of rows so far, of all the keys that it has. */
  get length(): number {
    return this.#length;
  }

  /** The keys, in order of first appearance. */
  keys(): RowKey[] {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    return this.#runs.keys();
  }

  /** Forgets the rows of a key, and says whether there were any. */
  delete(key: RowKey): boolean {
    if (arguments.length > 1) refuseOptions(this, arguments[1]);
    const { states } = this.#runs;
    this.#checkIdle("delete from");
    this.#length -= states.get(this.#runs.keyOfArgument("delete from", key))?.length ?? 0;
    return states.delete(key);
  }

  /** Forgets every row. */
  clear(): void {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#checkIdle("clear");
    this.#runs.states.clear();
    this.#length = 0;
  }

  /** The options, and what the calls on `f` hold, as bytes. The step is not saved. */
  snapshot(): PlainArray<"uint8"> {
    if (arguments.length > 0) refuseOptions(this, arguments[0]);
    this.#checkIdle("save");
    return save(this.#owner, this.#runs, this.#length);
  }

  /**
   * Makes a formula that carries on from a snapshot, and can revise the row that was newest. A step that makes other
   * calls is refused at its first row. Bytes that are damaged, or of another class, are a `DataTypeError`.
   */
  static restore<Row, Result>(bytes: Snapshot, step: FormulaStep<Row, Result>): Formula<Row, Result> {
    if (arguments.length > 2) refuseOptions(FORMAT.className, arguments[2]);
    checkFunction(ownerNamed(FORMAT.className), RESTORE, "step", step);
    return restoreWith(FORMAT, bytes, undefined, (saved, fields) => {
      const reader = new Reader(saved, fields);
      const formula = new Formula(step, reader.options as FormulaOptions<Row>);
      formula.#length = reader.load(formula.#runs, formula.#scope);
      return formula;
    });
  }

  /** The name of the class. */
  get [Symbol.toStringTag](): string {
    return FORMAT.className;
  }

  /** What `console.log` shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const { by, states } = this.#runs;
    return `Formula { length: ${this.length}${by === undefined ? "" : `, keys: ${states.size}`} }`;
  }

  /** `#change` for one row, with no closure to allocate. */
  #changeByOne(action: string, row: Row): Result {
    this.#startChange(action);
    try {
      const result = this.#runStep(action, row);
      this.#keepChange();
      return result;
    } catch (error) {
      this.#undoChange();
      throw error;
    }
  }

  #change<Results>(action: string, addRows: () => Results): Results {
    this.#startChange(action);
    try {
      const results = addRows();
      this.#keepChange();
      return results;
    } catch (error) {
      this.#undoChange();
      throw error;
    }
  }

  #startChange(action: string): void {
    this.#checkIdle(action);
    this.#isChanging = true;
    this.#lengthBeforeChange = this.#length;
    this.#resultNamesBeforeChange = this.#resultNames;
    this.#runner.startChange();
  }

  #keepChange(): void {
    this.#runner.keepChange();
    if (this.#newRuns.size > 0) this.#keepNewRuns();
    this.#isChanging = false;
  }

  #keepNewRuns(): void {
    for (const [key, run] of this.#newRuns) this.#runs.states.set(key, run);
    this.#newRuns.clear();
  }

  #undoChange(): void {
    this.#runner.undoChange();
    if (this.#newRuns.size > 0) this.#newRuns.clear();
    this.#length = this.#lengthBeforeChange;
    this.#resultNames = this.#resultNamesBeforeChange;
    this.#isChanging = false;
  }

  #runSteps(action: string, rows: Iterable<Row>): Result[] {
    refuseMisleading(this.#owner, action, "rows", rows, this.#runs.by);
    return mapItems(this.#owner, action, "rows", rows, (row) => this.#runStep(action, row as Row));
  }

  #runStep(action: string, row: Row): Result {
    const step = this.#step;
    const key = this.#runs.keyOfRow(action, row);
    const run = this.#runs.states.get(key) ?? this.#newRuns.get(key) ?? this.#startRun(action, key);
    this.#runner.enter(run, action === REPLACE ? run.length - 1 : run.length);
    let result: Result;
    try {
      result = step(row, this.#context);
      this.#runner.leave(undefined, action, result);
    } catch (error) {
      this.#runs.nameKeyIn(error, key);
      throw error;
    }
    if (action !== REPLACE) this.#length++;
    if (this.#resultNames === undefined && !isGap(result)) this.#resultNames = columnNamesOf(result);
    return result;
  }

  #startRun(action: string, key: RowKey): Run {
    if (action === REPLACE) {
      checkNotEmpty(this.#owner, action, this.#length);
      throw complaint(ValueRangeError, this.#owner, action, "the key must have had a row", key);
    }
    this.#runs.checkRoom(action, key, this.#newRuns.size);
    const run = new Run(this.#scope);
    this.#newRuns.set(key, run);
    return run;
  }

  #checkIdle(action: string): void {
    if (!this.#isChanging) return;
    const problem = "its own step, or the rows that it is reading, must not call it";
    throw complaint(UnsupportedError, this.#owner, action, problem, this);
  }
}
