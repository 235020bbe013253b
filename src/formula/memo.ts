/**
 * A memo is an argument that has passed its checks, as it was written. A step usually writes the same in every row, and
 * seeing that is much quicker than checking it again.
 * @module
 */

/** The memo that matches nothing. */
export const NO_MEMO: readonly unknown[] = [undefined];

/** That of a plain object is a list of its names and values, in turn. */
export function memoOf(given: unknown): unknown {
  if (typeof given !== "object") return given;
  return isPlainObject(given) ? Object.entries(given).flat() : NO_MEMO;
}

export function matchesMemo(given: unknown, memo: unknown): boolean {
  if (typeof given !== "object") return given === memo;
  return Array.isArray(memo) && isPlainObject(given) && hasEntries(given, memo);
}

function hasEntries(given: Record<string, unknown>, entries: unknown[]): boolean {
  let at = 0;
  for (const name in given) {
    if (name !== entries[at] || given[name] !== entries[at + 1]) return false;
    at += 2;
  }
  return at === entries.length;
}

/** Any other object could hide a setting behind a getter that a loop over its names does not see. */
function isPlainObject(value: object | null): value is Record<string, unknown> {
  return value?.constructor === Object;
}
