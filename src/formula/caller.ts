import { COMPUTE } from "../common/checks/actions.ts";
import { checkFunction, complaint, type Owner } from "../common/checks/arguments.ts";
import { readingOf } from "../common/checks/samples.ts";
import { DataTypeError, UnsupportedError } from "../common/errors.ts";
import { partsFor } from "./families/choose.ts";
import { ROW } from "./families/row.ts";
import { innerRunFor } from "./families/scope.ts";
import { readTime } from "./families/times.ts";
import { Journal } from "./journal.ts";
import type { Kind } from "./kinds.ts";
import type { Ledger } from "./ledger.ts";
import { familyOf, Run } from "./run.ts";
import { type AnyOptions, checkSettings, ownerOf } from "./settings.ts";
import { brokenRule, type Mismatch } from "./signature.ts";
import { END, Scope, type ShortWay, type Site } from "./site.ts";
import type { TableRows } from "./table_rows.ts";

/** It stands for the run while no step is running. It has no sites, so no call matches. */
const IDLE = /* @__PURE__ */ new Run(/* @__PURE__ */ new Scope(/* @__PURE__ */ new Journal()));

/** As in a series, a gap is NaN, a boolean is 0 or 1, and a bigint must be exact. */
export function numberOf(kind: Kind, value: unknown): number {
  return typeof value === "number" ? value : readingOf(ownerOf(kind), COMPUTE, "a sample", value);
}

/**
 * Follows a step through one row. It matches each call on `f` with its site, in the run of the innermost scope.
 * @internal
 */
export class Caller {
  declare run: Run;
  readonly #owner: Owner;
  readonly #ledger: Ledger;
  /** What the step of a scope has thrown. That leaves its row half done, so the row fails even if it is caught. */
  #failure: { error: unknown } | undefined = undefined;
  /** Where the row comes from, if that is a table. */
  #table: TableRows | undefined = undefined;

  constructor(owner: Owner, ledger: Ledger) {
    this.run = IDLE;
    this.#owner = owner;
    this.#ledger = ledger;
  }

  startRow(run: Run, isRevision: boolean, table: TableRows | undefined): void {
    this.#ledger.startRow(run, isRevision);
    this.run = run;
    this.#table = table;
  }

  endRow(action: string, result: unknown): void {
    this.#leave(IDLE, action, result);
    this.#table = undefined;
  }

  abandonRow(): void {
    this.run = IDLE;
    this.#table = undefined;
    this.#failure = undefined;
  }

  /** Makes a call of one number. It is short, so that the JIT can inline it and need not box a float. */
  call(kind: Kind, x: unknown, reach: unknown, options: unknown): number {
    const run = this.runWith(kind, x);
    (run.site.shortWay as ShortWay<Run>)(run, kind, reach, options, this);
    return run.value;
  }

  callWithPair(kind: Kind, x: unknown, y: unknown, reach: unknown, options: unknown): number {
    const second = numberOf(kind, y);
    const run = this.runWith(kind, x);
    const site = this.passSite(kind, reach, options);
    ROW.y = second;
    familyOf(site).take!(run, site);
    return run.value;
  }

  /** Hands the next call its input. The run that it gives then has the result in the same place. */
  runWith(kind: Kind, x: unknown): Run {
    const { run } = this;
    // The unary plus tells V8 that this is a float too, or it would box the usual input.
    run.value = typeof x === "number" ? x : +numberOf(kind, x);
    return run;
  }

  /** The general way of a call that has been handed its input. */
  take(kind: Kind, reach: unknown, options: unknown, q?: number): void {
    const site = this.passSite(kind, reach, options, q);
    familyOf(site).take!(this.run, site);
  }

  /**
   * Gives the site of a call, which must then be made, and reads any time. A refusal changes nothing. `reach` is how far
   * back the call looks: its window, its weights, its decay, or the rows of a lag.
   */
  passSite(kind: Kind, reach: unknown, options: unknown, q?: number): Site {
    const { run } = this;
    if (!isCalledAs(run.site, kind, reach, q, options)) this.#match(kind, reach, q, options);
    if (run.site.isTimed === true) this.#readTime(reach);
    return run.passSite();
  }

  /** The same for a call that has no settings. */
  passBareSite(kind: Kind): Site {
    if (this.run.site.kind !== kind) this.#match(kind, undefined, undefined, undefined);
    return this.run.passSite();
  }

  callScope<Result>(kind: Kind, condition: boolean, step: () => Result): Result | undefined {
    const outer = this.run;
    if (typeof condition !== "boolean" || typeof step !== "function") this.#refuseScope(kind, condition, step);
    const inner = innerRunFor(outer, this.passBareSite(kind), condition);
    if (inner === undefined) return undefined;
    const countedRows = outer.value;
    this.#ledger.startRow(inner, countedRows === inner.length);
    this.run = inner;
    try {
      const result = step();
      this.#leave(outer, COMPUTE, result);
      return result;
    } catch (error) {
      this.#failure ??= { error };
      this.run = outer;
      throw error;
    }
  }

  /** `name` is that of the member of `f` which needs a step to be running. */
  checkRunning(name: string): void {
    if (this.run !== IDLE) return;
    const problem = "f may only be used while its step is running, and so cannot be kept for later";
    throw complaint(UnsupportedError, this.#owner, COMPUTE, problem, `f.${name}`);
  }

  /** For a call that is not written as the last one at its site was. It leaves the run at a site that fits. */
  #match(kind: Kind, reach: unknown, q: number | undefined, options: unknown): void {
    this.checkRunning(kind.name);
    const { run } = this;
    const { site, place, scope } = run;
    // A first row is bound only by the sites that it has drafted itself.
    if (run.length === 0 && (site === END || !run.isDrafting)) {
      // Another run has usually made the same call, whose checks need not be repeated.
      const other = scope.sites[place] ?? END;
      const isKnown = isCalledAs(other, kind, reach, q, options);
      run.draftSite(isKnown ? other : partsFor(run, checkSettings(kind, reach, q, options as AnyOptions | undefined)));
    } else if (site === END) {
      this.#refuse([`there must be no ${scope.nameOfCall(place)}`, `f.${kind.name}`]);
    } else {
      const mismatch = site.signature.mismatchOf(run.followsSnapshot, kind, reach, q, options);
      if (mismatch !== undefined) this.#refuse(mismatch);
    }
    run.site.remember(reach, options);
  }

  #readTime(reach: unknown): void {
    const { run } = this;
    try {
      readTime(run, run.site, reach, this.#table);
    } catch (error) {
      // If a first row could catch this and end here, no later row would be allowed to make the call.
      if (run.length === 0 && !run.isDrafting) run.draftSite(run.site);
      throw error;
    }
  }

  #leave(outer: Run, action: string, result: unknown): void {
    const { run } = this;
    const isUsual = run.site === END && run.length > 0 && this.#failure === undefined;
    if (!isUsual || result instanceof Promise) this.#checkEnd(action, result);
    run.endRow();
    this.run = outer;
  }

  #checkEnd(action: string, result: unknown): void {
    const { run } = this;
    if (result instanceof Promise) this.#refuseAsync(action, result);
    if (this.#failure !== undefined) throw this.#failure.error;
    if (run.length === 0) run.settleSites();
    if (run.site !== END) this.#refuse([`${run.site.signature.name} must be f.${run.site.kind.name}`, "no call"]);
  }

  #refuse(mismatch: Mismatch): never {
    throw brokenRule(this.#owner, this.run.followsSnapshot, mismatch);
  }

  #refuseAsync(action: string, result: Promise<unknown>): never {
    // What follows its first `await` is likely to fail too, which would end the process.
    result.catch(() => {});
    const problem = "step must not be async, since f only works until it returns";
    throw complaint(DataTypeError, this.#owner, action, problem, result);
  }

  #refuseScope(kind: Kind, condition: unknown, step: unknown): never {
    this.checkRunning(kind.name);
    const name = this.run.scope.nameOfCall(this.run.place);
    checkFunction(ownerOf(kind), COMPUTE, `at ${name}, step`, step);
    const problem = `at ${name}, the condition must be true or false`;
    throw complaint(DataTypeError, ownerOf(kind), COMPUTE, problem, condition);
  }
}

function isCalledAs(site: Site, kind: Kind, reach: unknown, q: number | undefined, options: unknown): boolean {
  return site.kind === kind && (q === undefined || q === site.settings.q) && site.isWrittenAs(reach, options);
}
