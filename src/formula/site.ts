import { COMPUTE } from "../common/checks/actions.ts";
import { complaint, type Owner } from "../common/checks/arguments.ts";
import { ConfigurationError } from "../common/errors.ts";
import { describeValue } from "../common/format.ts";
import type { Call } from "./calls/call.ts";
import { createCall } from "./calls/create.ts";
import type { Kind } from "./kinds.ts";
import { matchesMemo, memoOf, NO_MEMO } from "./memo.ts";
import { type AnyOptions, type CallSettings, checkSettings, namedSettingsOf } from "./settings.ts";

/**
 * One place in the order of a step's calls, with its settings and its state.
 * @internal
 */
export class Site {
  readonly kind: Kind;
  readonly settings: CallSettings;
  readonly call: Call;
  readonly #q: number;
  /** The memos of the arguments that last passed `check`. */
  #reach: unknown = NO_MEMO;
  #options: unknown = NO_MEMO;

  constructor(settings: CallSettings) {
    this.kind = settings.kind;
    this.settings = settings;
    this.call = createCall(settings);
    this.#q = settings.q;
  }

  /** Whether a call is written just as the last was. If not, it may still mean the same. */
  isWrittenAs(kind: Kind, reach: unknown, q: number | undefined, options: unknown): boolean {
    if (kind !== this.kind || (q !== undefined && q !== this.#q)) return false;
    return matchesMemo(options, this.#options) && (matchesMemo(reach, this.#reach) || this.#hasWeights(reach));
  }

  /** Throws unless a call means the same as this one. `place` counts from 0. */
  check(
    rule: CallRule,
    place: number,
    kind: Kind,
    reach: unknown,
    q: number | undefined,
    options: AnyOptions | undefined,
  ): void {
    if (kind !== this.kind) throw brokenRule(rule, `call ${place + 1} must be f.${this.kind.name}`, `f.${kind.name}`);
    const given = namedSettingsOf(checkSettings(kind, reach, q, options));
    for (const [name, value] of Object.entries(namedSettingsOf(this.settings))) {
      if (given[name] === value) continue;
      const isDecay = name === "alpha" && rule.followsSnapshot;
      const [term, wanted, received] = isDecay ? inTermsOf(reach, value as number) : [name, value, given[name]];
      const demand = `the ${term} of call ${place + 1}, f.${kind.name}, must be ${describeValue(wanted)}`;
      throw brokenRule(rule, demand, received);
    }
    this.#reach = kind.family === "weighted" ? NO_MEMO : memoOf(reach);
    this.#options = memoOf(options);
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

/**
 * Whose calls must be the same, and whether those to match are a snapshot's, which no row has confirmed yet.
 * @internal
 */
export interface CallRule {
  readonly owner: Owner;
  readonly followsSnapshot: boolean;
}

export function brokenRule({ owner, followsSnapshot }: CallRule, demand: string, received: unknown): Error {
  const rule = followsSnapshot
    ? "the step must make the same calls on f as the one that saved the snapshot"
    : "every row must make the same calls on f, in the same order and with the same settings";
  return complaint(ConfigurationError, owner, COMPUTE, `${rule}, so ${demand}`, received);
}

/** A snapshot holds only an alpha. This gives it in the terms in which a decay was written, beside that decay. */
function inTermsOf(decay: unknown, alpha: number): [term: string, wanted: number, received: unknown] {
  const { span, halfLife } = Object(decay);
  const tidied = (number: number): number => Number(number.toPrecision(12));
  if (span !== undefined) return ["span", tidied(2 / alpha - 1), span];
  if (halfLife !== undefined) return ["halfLife", tidied(-Math.LN2 / Math.log1p(-alpha)), halfLife];
  return ["alpha", alpha, decay];
}
