import { COMPUTE } from "../common/checks/actions.ts";
import { complaint, notANumber, type Owner } from "../common/checks/arguments.ts";
import { gapOrFlagOf } from "../common/checks/samples.ts";
import { UnsupportedError } from "../common/errors.ts";
import { Row } from "./calls/call.ts";
import type { Kind } from "./kinds.ts";
import { type AnyOptions, checkSettings, ownerOf } from "./settings.ts";
import { brokenRule, Site } from "./site.ts";

/**
 * The rows of a formula so far. It matches each call of a step with its site, by their order.
 * @internal
 */
export class Run {
  readonly owner: Owner;
  readonly row: Row = new Row();
  /** The first row makes them. */
  sites: Site[] = [];
  /** The rows that have been taken. */
  length = 0;
  /** Whether the sites are those of a snapshot, and no row has been taken since. */
  followsSnapshot = false;
  #isInStep = false;
  /** How many calls the row has made. */
  #callCount = 0;

  constructor(owner: Owner) {
    this.owner = owner;
  }

  /** Starts a change, whose rows follow the newest, or whose one row takes its place. */
  startChange(isRevision: boolean): void {
    this.row.index = isRevision ? this.length - 1 : this.length;
    this.row.isRevision = isRevision;
    this.row.depth = 0;
    this.#callCount = 0;
  }

  startRow(): void {
    this.#isInStep = true;
  }

  endRow(): void {
    const { row, sites } = this;
    const count = this.#callCount;
    if (count < sites.length) {
      throw brokenRule(this, `call ${count + 1} must be f.${sites[count].kind.name}`, "no call");
    }
    this.#isInStep = false;
    this.#callCount = 0;
    row.callback = undefined;
    row.index++;
    row.depth++;
    this.length = row.index;
    this.followsSnapshot = false;
  }

  /** Puts everything back as it was at `startChange`. */
  undoChange(): void {
    const { row } = this;
    this.#isInStep = false;
    row.callback = undefined;
    if (!row.isRevision) this.length = row.index - row.depth;
    if (this.length === 0) this.sites = [];
    this.sites.forEach(({ call }, place) => {
      const count = place < this.#callCount ? row.depth + 1 : row.depth;
      if (count > 0) call.undo(count, row);
    });
  }

  clear(): void {
    this.sites = [];
    this.length = 0;
    this.followsSnapshot = false;
  }

  /** Makes a call of one input, and gives the row, which then holds its result. */
  callWith(kind: Kind, x: unknown, reach: unknown, options: unknown, q?: number): Row {
    const { row } = this;
    row.x = typeof x === "number" ? x : toNumber(kind, x);
    this.#call(kind, reach, q, options);
    return row;
  }

  callWithPair(kind: Kind, x: unknown, y: unknown, reach: unknown, options: unknown): Row {
    this.row.y = typeof y === "number" ? y : toNumber(kind, y);
    return this.callWith(kind, x, reach, options);
  }

  checkInStep(name: string): void {
    if (this.#isInStep) return;
    const problem = "f may only be used while its step is running, and so cannot be kept for later";
    throw complaint(UnsupportedError, this.owner, COMPUTE, problem, `f.${name}`);
  }

  #call(kind: Kind, reach: unknown, q: number | undefined, options: unknown): void {
    const place = this.#callCount;
    const isUsual = this.#isInStep && place < this.sites.length &&
      this.sites[place].isWrittenAs(kind, reach, q, options);
    if (!isUsual) this.#match(kind, reach, q, options as AnyOptions | undefined);
    this.#callCount = place + 1;
    this.sites[place].call.take(this.row);
  }

  #match(kind: Kind, reach: unknown, q: number | undefined, options: AnyOptions | undefined): void {
    const { sites } = this;
    const place = this.#callCount;
    this.checkInStep(kind.name);
    if (place < sites.length) sites[place].check(this, place, kind, reach, q, options);
    else if (this.length === 0) sites.push(new Site(checkSettings(kind, reach, q, options)));
    else throw brokenRule(this, `there must be no call ${place + 1}`, `f.${kind.name}`);
  }
}

/** For an input that is no number. As in a series, a gap is NaN and a boolean is 0 or 1. */
function toNumber(kind: Kind, value: unknown): number {
  const number = gapOrFlagOf(value);
  if (number !== undefined) return number;
  throw notANumber(ownerOf(kind), COMPUTE, "a sample", value);
}
