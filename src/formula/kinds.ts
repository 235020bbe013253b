/**
 * The kinds of call that a step can make on `f`: the figures, and a few more that are described in the same way.
 * @module
 */
import * as figures from "../figures/catalogue.ts";
import type { Description, Figure } from "../figures/figure.ts";

interface OtherKind extends Description {
  readonly family: "lag" | "carry";
}

/** @internal */
export type Kind = Figure | OtherKind;

export const LAG: Kind = { name: "lag", id: 0, family: "lag", options: [], fewest: 1 };
export const CARRY: Kind = { name: "carry", id: 1, family: "carry", options: [], fewest: 1 };

export function kindWithId(id: number): Kind | undefined {
  return [LAG, CARRY, ...Object.values(figures)].find((kind) => kind.id === id && kind.family !== "end");
}
