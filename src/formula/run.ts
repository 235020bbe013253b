import { type Call, Row } from "./calls/call.ts";
import { createCall } from "./calls/create.ts";
import type { TimedCall } from "./calls/timed_call.ts";
import type { Kind } from "./kinds.ts";
import type { Scope, Site } from "./site.ts";
import type { TableRows } from "./table_rows.ts";

/**
 * The rows that one scope has seen, for one key. It matches each call of the step with its state, by their order.
 * @internal
 */
export class Run {
  readonly scope: Scope;
  readonly row: Row = new Row();
  /** The settings and the state of each call. The first row makes them. */
  sites: readonly Site[] = [];
  calls: readonly Call[] = [];
  /** The rows that have been taken. */
  length = 0;
  /** Whether the sites are those of a snapshot, and no row has been taken since. */
  followsSnapshot = false;
  /** The number of the last change in which it had a row. */
  change = 0;
  #lengthBeforeChange = 0;
  #followedSnapshot = false;
  /** How many calls the row has made. */
  #callCount = 0;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  startChange(change: number): void {
    this.change = change;
    this.row.depth = 0;
    this.#lengthBeforeChange = this.length;
    this.#followedSnapshot = this.followsSnapshot;
    this.#callCount = 0;
  }

  /** The index is that of the next row. For the first row of a change it may be that of the newest, which it replaces. */
  startRow(index: number): void {
    this.row.index = index;
    this.row.isRevision = index < this.length;
  }

  endRow(): void {
    const { row } = this;
    if (this.#callCount < this.sites.length) throw this.#missingCall();
    this.#callCount = 0;
    row.depth++;
    this.length = row.index + 1;
    this.followsSnapshot = false;
  }

  /** Puts everything back as it was at `startChange`, when it must have had a row. */
  undoChange(): void {
    const changedCalls = this.row.depth > 0 ? this.calls.length : this.#callCount;
    for (let place = 0; place < changedCalls; place++) this.calls[place].undo();
    this.length = this.#lengthBeforeChange;
    this.followsSnapshot = this.#followedSnapshot;
  }

  /** Makes the next call, whose inputs are in the row, and gives its state. `table` is the row's, if it has one. */
  call(kind: Kind, reach: unknown, q: number | undefined, options: unknown, table: TableRows | undefined): Call {
    const place = this.#callCount;
    const isUsual = place < this.sites.length && this.sites[place].isWrittenAs(kind, reach, q, options);
    if (!isUsual) this.#match(kind, reach, q, options);
    const call = this.calls[place];
    if (this.sites[place].isTimed) (call as TimedCall).readTime(this.row, reach, table);
    // A callback may make calls of its own, which come after this one.
    this.#callCount = place + 1;
    call.take(this.row);
    return call;
  }

  /** That of the call which is about to be made. */
  get nameOfNextCall(): string {
    return this.scope.nameOfCall(this.#callCount);
  }

  addCall(site: Site): Call {
    const call = createCall(site, (inner) => new Run(inner));
    // `push` would leave spare room, in every run of every key.
    this.sites = this.sites.concat([site]);
    this.calls = this.calls.concat([call]);
    return call;
  }

  #match(kind: Kind, reach: unknown, q: number | undefined, options: unknown): void {
    const { sites, scope, followsSnapshot } = this;
    const place = this.#callCount;
    if (place < sites.length) sites[place].check(followsSnapshot, kind, reach, q, options);
    else if (this.length === 0) this.addCall(scope.siteFor(place, kind, reach, q, options));
    else throw scope.brokenRule(followsSnapshot, `there must be no ${scope.nameOfCall(place)}`, `f.${kind.name}`);
  }

  #missingCall(): Error {
    const { name, kind } = this.sites[this.#callCount];
    return this.scope.brokenRule(this.followsSnapshot, `${name} must be f.${kind.name}`, "no call");
  }
}
