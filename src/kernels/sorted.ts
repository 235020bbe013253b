import type { Memory } from "./memory.ts";
import { exchangePure } from "./pure/exchange.ts";
import { DESCENTS } from "./pure/generated/descents.ts";

/**
 * Finds the first leaf of a sorted tree that reaches the sample in `maxima[0]`, and notes the path in the links.
 * A `change` of 1 inserts the sample there, and -1 removes it. Gives twice the leaf's new size, plus one if the change
 * was at its end. The layout is in contract.ts.
 * @internal
 */
export type Descent = (change: number) => number;

/** The arguments are bound once, as the kernel runs twice per sample. The memories must never be lent. */
export function descentOf(values: Memory, links: Memory, maxima: Memory): Descent {
  const native = values.native();
  const { code } = values.type;
  const loops = DESCENTS[code];
  if (native === undefined) return (change) => loops.descend(values.data, links.data, maxima.data, change);
  const valuesAt = values.address;
  const linksAt = links.address;
  const maximaAt = maxima.address;
  return (change) => native.descend(code, valuesAt, linksAt, maximaAt, change);
}

/**
 * Among `count` sorted samples, exchanges the one in cell 0 for that in cell 1, and keeps them in order. They start at
 * `FIRST_SORTED`, and the padding must follow them.
 */
export function exchange(cells: Memory, count: number): void {
  const native = cells.native();
  if (native !== undefined) native.exchange(cells.address, count);
  else exchangePure(cells.data, count);
}
