/**
 * What the runs of one step share, whatever their keys and however often they start afresh: the checked settings of each
 * call, and the words for a call that breaks the rule of the same calls.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import { complaint, type Owner } from "../common/checks/arguments.ts";
import { ConfigurationError } from "../common/errors.ts";
import { describeValue } from "../common/format.ts";
import type { Kind } from "./kinds.ts";
import { Memo } from "./memo.ts";
import { type AnyOptions, type CallSettings, checkSettings, namedSettingsOf } from "./settings.ts";

/**
 * A formula's step, or that of an `f.when` or an `f.since` within it.
 * @internal
 */
export class Scope {
  readonly owner: Owner;
  /** What follows the number of a call in its name. */
  readonly #within: string;
  /** The site that was last made for each place. */
  readonly #sites: Site[] = [];

  constructor(owner: Owner, within = "") {
    this.owner = owner;
    this.#within = within;
  }

  /** `place` counts from 0. */
  nameOfCall(place: number): string {
    return `call ${place + 1}${this.#within}`;
  }

  /** For a run's first row. Another run has usually made the same call, whose checks need not be repeated. */
  siteFor(place: number, kind: Kind, reach: unknown, q: number | undefined, options: unknown): Site {
    if (this.#sites[place]?.isWrittenAs(kind, reach, q, options)) return this.#sites[place];
    const site = this.siteWith(place, checkSettings(kind, reach, q, options as AnyOptions | undefined));
    site.remember(reach, options);
    return site;
  }

  siteWith(place: number, settings: CallSettings): Site {
    if (this.#sites[place]?.settings !== settings) this.#sites[place] = new Site(this, place, settings);
    return this.#sites[place];
  }

  /** `followsSnapshot` says whether the calls to match are a snapshot's, which no row has confirmed yet. */
  brokenRule(followsSnapshot: boolean, demand: string, received: unknown): Error {
    const rule = followsSnapshot
      ? "the step must make the same calls on f as the one that saved the snapshot"
      : "every row must make the same calls on f, in the same order and with the same settings";
    return complaint(ConfigurationError, this.owner, COMPUTE, `${rule}, so ${demand}`, received);
  }
}

/**
 * One place in the order of a step's calls, with its settings.
 * @internal
 */
export class Site {
  readonly kind: Kind;
  readonly settings: CallSettings;
  readonly isTimed: boolean;
  /** As an error calls it, such as "call 2 of the f.when at call 1". */
  readonly name: string;
  /** Only for an `f.when` or an `f.since`. */
  readonly inner: Scope | undefined;
  readonly #scope: Scope;
  readonly #reach = new Memo();
  readonly #options = new Memo();

  constructor(scope: Scope, place: number, settings: CallSettings) {
    const { kind } = settings;
    this.kind = kind;
    this.settings = settings;
    this.isTimed = settings.duration > 0;
    this.name = scope.nameOfCall(place);
    this.inner = kind.family === "scope" ? new Scope(scope.owner, ` of the f.${kind.name} at ${this.name}`) : undefined;
    this.#scope = scope;
  }

  /** Whether a call is written just as the last was. If not, it may still mean the same. */
  isWrittenAs(kind: Kind, reach: unknown, q: number | undefined, options: unknown): boolean {
    if (kind !== this.kind || (q !== undefined && q !== this.settings.q)) return false;
    return this.#options.matches(options) && (this.#reach.matches(reach) || this.#hasWeights(reach));
  }

  remember(reach: unknown, options: unknown): void {
    this.#reach.remember(reach);
    this.#options.remember(options);
  }

  /** Throws unless a call means the same as this one. */
  check(followsSnapshot: boolean, kind: Kind, reach: unknown, q: number | undefined, options: unknown): void {
    const scope = this.#scope;
    if (kind !== this.kind) {
      throw scope.brokenRule(followsSnapshot, `${this.name} must be f.${this.kind.name}`, `f.${kind.name}`);
    }
    const given = namedSettingsOf(checkSettings(kind, reach, q, options as AnyOptions | undefined));
    for (const [name, value] of Object.entries(namedSettingsOf(this.settings))) {
      if (given[name] === value) continue;
      const isDecay = name === "alpha" && followsSnapshot;
      const [term, wanted, received] = isDecay ? inTermsOf(reach, value as number) : [name, value, given[name]];
      const demand = `the ${term} of ${this.name}, f.${kind.name}, must be ${describeValue(wanted)}`;
      throw scope.brokenRule(followsSnapshot, demand, received);
    }
    this.remember(reach, options);
  }

  /** The error of a bad input to this call. */
  refusal(Kind: new (message: string) => Error, problem: string, received: unknown): Error {
    return complaint(Kind, this.settings.owner, COMPUTE, `at ${this.name}, ${problem}`, received);
  }

  #hasWeights(reach: unknown): boolean {
    const weights = this.settings.givenWeights;
    const isList = Array.isArray(reach) || ArrayBuffer.isView(reach);
    const list = reach as ArrayLike<unknown>;
    if (weights.length === 0 || !isList || list.length !== weights.length) return false;
    for (let place = 0; place < weights.length; place++) {
      if (list[place] !== weights[place]) return false;
    }
    return true;
  }
}

/** A snapshot holds only an alpha. This gives it in the terms in which a decay was written, beside that decay. */
function inTermsOf(decay: unknown, alpha: number): [term: string, wanted: number, received: unknown] {
  const { span, halfLife } = Object(decay);
  const tidied = (number: number): number => Number(number.toPrecision(12));
  if (span !== undefined) return ["span", tidied(2 / alpha - 1), span];
  if (halfLife !== undefined) return ["halfLife", tidied(-Math.LN2 / Math.log1p(-alpha)), halfLife];
  return ["alpha", alpha, decay];
}
