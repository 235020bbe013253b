import { COMPUTE } from "../common/checks/actions.ts";
import { checkFunction, refuseOptions } from "../common/checks/arguments.ts";
import { type Caller, numberOf } from "./caller.ts";
import { carryNumber, hold } from "./families/carry.ts";
import { carryRecord } from "./families/record.ts";
import { FormulaFigures, type FormulaInput } from "./figure_calls.ts";
import { CARRY, HOLD, LAG, RECORD, SINCE, WHEN } from "./kinds.ts";
import { ownerOf } from "./settings.ts";

/**
 * The `f` that a formula's step gets, with its state, its scopes and every figure. Calls are matched by their order, so
 * each row must make the same ones, with the same settings. It can only be used while the step is running.
 */
export class FormulaContext extends FormulaFigures {
  readonly #caller: Caller;

  /** @internal */
  constructor(caller: Caller) {
    super(caller);
    this.#caller = caller;
  }

  /**
   * The index of this row, from 0. Within an `f.when` or an `f.since`, it counts the rows of that.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((_: number, f) => f.index);
   * console.log(...formula.extend([7, 7, 7])); // 0 1 2
   * ```
   */
  get index(): number {
    this.#caller.checkRunning("index");
    return this.#caller.run.index;
  }

  /**
   * The `x` of so many rows ago, or NaN if there was no such row.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => x - f.lag(x));
   * console.log(...formula.extend([1, 4, 9])); // NaN 3 5
   * ```
   */
  lag(x: FormulaInput, rows: number = 1): number {
    if (arguments.length > 2) refuseOptions("f.lag", arguments[2]);
    return this.#caller.call(LAG, x, rows, undefined);
  }

  /**
   * Gives `next(previous)`, where `previous` is what this call gave for the row before, or `initial` in the first row.
   * Use it in place of a variable outside the step, which a revision or a snapshot would not know of.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.carry(0, (total) => total + x));
   * console.log(...formula.extend([1, 2, 3])); // 1 3 6
   * ```
   */
  carry(initial: FormulaInput, next: (previous: number) => Exclude<FormulaInput, bigint>): number;
  /**
   * The same for a flat object of numbers, booleans and strings, which has the same names on every row. The state is a
   * copy, so changing the object that `next` gets or gives does not change it.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) =>
   *   f.carry({ best: x, age: -1 }, ({ best, age }) => x > best ? { best: x, age: 0 } : { best, age: age + 1 }).age
   * );
   * console.log(...formula.extend([5, 3, 7, 6])); // 0 1 0 1
   * ```
   */
  carry<State extends object>(initial: State, next: (previous: State) => NoInfer<State>): State;
  carry(initial: unknown, next: unknown): unknown {
    if (arguments.length > 2) refuseOptions("f.carry", arguments[2]);
    if (typeof next !== "function") checkFunction(ownerOf(CARRY), COMPUTE, "next", next);
    const caller = this.#caller;
    const step = next as (previous: unknown) => unknown;
    if (typeof initial === "object" && initial !== null) {
      caller.checkRunning(CARRY.name);
      return carryRecord(caller.run, caller.passBareSite(RECORD), initial, step);
    }
    const number = numberOf(CARRY, initial);
    return carryNumber(caller.run, caller.passBareSite(CARRY), number, step);
  }

  /**
   * The newest `x` that was no gap, or NaN.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.hold(x));
   * console.log(...formula.extend([NaN, 4, NaN, 7])); // NaN 4 4 7
   * ```
   */
  hold(x: FormulaInput): number {
    if (arguments.length > 1) refuseOptions("f.hold", arguments[1]);
    const run = this.#caller.runWith(HOLD, x);
    hold(run, this.#caller.passBareSite(HOLD));
    return run.value;
  }

  /**
   * Gives `step()` if the condition holds, and otherwise `undefined`. The calls inside see only the rows on which it ran.
   * If `step` throws, the row fails even if the error is caught.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.when(x > 0, () => f.rollingSum(x, 2)));
   * console.log(...formula.extend([1, -5, 2, 4])); // NaN undefined 3 6
   * ```
   */
  when<Result>(condition: boolean, step: () => Result): Result | undefined {
    if (arguments.length > 2) refuseOptions("f.when", arguments[2]);
    return this.#caller.callScope(WHEN, condition, step);
  }

  /**
   * Gives `step()`. Where the condition holds, the calls inside first forget all earlier rows.
   *
   * ```ts
   * import { Formula } from "numring";
   *
   * const formula = new Formula((x: number, f) => f.since(x === 10, () => f.rollingSum(x, Infinity)));
   * console.log(...formula.extend([1, 2, 10, 4])); // 1 3 10 14
   * ```
   */
  since<Result>(condition: boolean, step: () => Result): Result {
    if (arguments.length > 2) refuseOptions("f.since", arguments[2]);
    return this.#caller.callScope(SINCE, condition, step) as Result;
  }
}
