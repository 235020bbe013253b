import { FIRST_SORTED } from "../contract.ts";

/** For more samples than this, `copyWithin` is quicker than a loop. */
const LOOP_UP_TO = 40;

/** Both searches run in one loop, with no branch to mispredict. Only the samples between the two places move. */
export function exchangePure(cells: Float64Array, count: number): void {
  const leaving = cells[0];
  const entering = cells[1];
  let from = FIRST_SORTED;
  let to = FIRST_SORTED;
  for (let span = count + 1, half = span >> 1; half > 0; span -= half, half = span >> 1) {
    from += half & (0 - +(cells[from + half - 1] < leaving));
    to += half & (0 - +(cells[to + half - 1] < entering));
  }
  to -= +(to > from);
  const step = (to - from) >> 31 | 1;
  if (Math.imul(to - from, step) <= LOOP_UP_TO) {
    for (; from !== to; from += step) cells[from] = cells[from + step];
  } else if (step > 0) cells.copyWithin(from, from + 1, to + 1);
  else cells.copyWithin(to + 1, to, from);
  cells[to] = entering;
}
