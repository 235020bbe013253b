/**
 * What the indicators take, and how they check it.
 * @module
 */
import { COMPUTE } from "../common/checks/actions.ts";
import { complaint, ownerNamed } from "../common/checks/arguments.ts";
import { ConfigurationError } from "../common/errors.ts";
import type { Reading } from "../pure.ts";

/** A price bar. Each indicator asks only for the members that it reads. */
export interface Candle {
  /** The highest price. */
  high: Reading;
  /** The lowest price. */
  low: Reading;
  /** The last price. */
  close: Reading;
  /** The amount that was traded. */
  volume: Reading;
}

/** The members of a bar, with NaN for a gap. */
export function numbersOf({ high, low, close, volume }: Partial<Candle>): Record<keyof Candle, number> {
  return { high: high ?? NaN, low: low ?? NaN, close: close ?? NaN, volume: volume ?? NaN };
}

export function arePresent(first: number, second = 0, third = 0, fourth = 0): boolean {
  return first === first && second === second && third === third && fourth === fourth;
}

export function checkLength(n: number): number {
  if (Number.isInteger(n) && n > 0) return n;
  throw complaint(ConfigurationError, ownerNamed("an indicator"), COMPUTE, "a length must be a positive integer", n);
}

/** Makes the settings for each length only once. `f` need not check a frozen object again either. */
export function onceForEachLength<Settings>(create: (n: number) => Settings): (n: number) => Readonly<Settings> {
  const made = new Map<number, Readonly<Settings>>();
  return (n) => made.get(n) ?? made.set(n, Object.freeze(create(checkLength(n)))).get(n)!;
}

export const OF_POPULATION: { readonly ddof: 0 } = /* @__PURE__ */ Object.freeze({ ddof: 0 });
