/**
 * The kinds of call that a step can make on `f`: the figures, and a few more that are described in the same way.
 * @module
 */
import * as figures from "../figures/catalogue.ts";
import type { Description, Figure } from "../figures/figure.ts";
import { NO_OPTIONS } from "../figures/own_options.ts";

interface OtherKind extends Description {
  readonly family: "lag" | "carry" | "record" | "hold" | "scope";
}

/** @internal */
export type Kind = Figure | OtherKind;

export const LAG: Kind = { name: "lag", id: 0, family: "lag", options: NO_OPTIONS, fewest: 1 };
export const CARRY: Kind = { name: "carry", id: 1, family: "carry", options: NO_OPTIONS, fewest: 1 };
export const RECORD: Kind = { name: "carry of a record", id: 100, family: "record", options: NO_OPTIONS, fewest: 1 };
export const HOLD: Kind = { name: "hold", id: 101, family: "hold", options: NO_OPTIONS, fewest: 1 };
export const WHEN: Kind = { name: "when", id: 102, family: "scope", options: NO_OPTIONS, fewest: 1 };
export const SINCE: Kind = { name: "since", id: 103, family: "scope", options: NO_OPTIONS, fewest: 1 };

export function kindWithId(id: number): Kind | undefined {
  const kinds = [LAG, CARRY, RECORD, HOLD, WHEN, SINCE, ...Object.values(figures)];
  return kinds.find((kind) => kind.id === id && kind.family !== "end");
}
