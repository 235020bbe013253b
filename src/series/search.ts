/**
 * Searches among rows that are in order.
 * @module
 */

/** The first row from `low` up to `high` that is not before an edge. */
export function search(low: number, high: number, isBefore: (row: number) => boolean): number {
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The first row after `start`, and up to `limit`, that does not belong. The search begins at a guess, and takes doubling
 * steps.
 */
export function endNear(guess: number, start: number, limit: number, belongs: (row: number) => boolean): number {
  let step = 1;
  if (guess < limit && belongs(guess)) {
    let inside = guess;
    while (inside + step < limit && belongs(inside + step)) {
      inside += step;
      step *= 2;
    }
    return search(inside + 1, Math.min(inside + step, limit), belongs);
  }
  let outside = guess;
  while (outside - step > start && !belongs(outside - step)) {
    outside -= step;
    step *= 2;
  }
  return search(Math.max(outside - step, start) + 1, outside, belongs);
}
