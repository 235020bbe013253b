/**
 * The rule that every row makes the same calls: what a call must match, and the words for one that does not.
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
 * A call that breaks the rule, as what it must be and what it was.
 * @internal
 */
export type Mismatch = [demand: string, received: unknown];

/** `followsSnapshot` says whether the calls to match are a snapshot's, which no row has confirmed yet. */
export function brokenRule(owner: Owner, followsSnapshot: boolean, [demand, received]: Mismatch): Error {
  const rule = followsSnapshot
    ? "the step must make the same calls on f as the one that saved the snapshot"
    : "every row must make the same calls on f, in the same order and with the same settings";
  return complaint(ConfigurationError, owner, COMPUTE, `${rule}, so ${demand}`, received);
}

/**
 * The checked settings of a call, with a memory of how they were last written.
 * @internal
 */
export class Signature {
  readonly kind: Kind;
  readonly settings: CallSettings;
  /** As an error calls it, such as "call 2 of the f.when at call 1". */
  readonly name: string;
  readonly #reach = new Memo();
  readonly #options = new Memo();

  constructor(name: string, settings: CallSettings) {
    this.kind = settings.kind;
    this.settings = settings;
    this.name = name;
  }

  /** The options as they were last written, if they cannot change. */
  get constantOptions(): unknown {
    return this.#options.constant;
  }

  /** Whether a call of its kind is written just as the last was. If not, it may still mean the same. */
  isWrittenAs(reach: unknown, options: unknown): boolean {
    return this.#options.matches(options) && (this.#reach.matches(reach) || this.#hasWeights(reach));
  }

  remember(reach: unknown, options: unknown): void {
    this.#reach.remember(reach);
    this.#options.remember(options);
  }

  /** Gives nothing if a call means the same as this one. */
  mismatchOf(followsSnapshot: boolean, kind: Kind, reach: unknown, q: unknown, options: unknown): Mismatch | undefined {
    if (kind !== this.kind) return [`${this.name} must be f.${this.kind.name}`, `f.${kind.name}`];
    const given = namedSettingsOf(checkSettings(kind, reach, q, options as AnyOptions | undefined));
    for (const [name, value] of Object.entries(namedSettingsOf(this.settings))) {
      if (given[name] === value) continue;
      const isDecay = name === "alpha" && followsSnapshot;
      const [term, wanted, received] = isDecay ? inTermsOf(reach, value as number) : [name, value, given[name]];
      return [`the ${term} of ${this.name}, f.${kind.name}, must be ${describeValue(wanted)}`, received];
    }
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
