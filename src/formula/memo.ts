/**
 * A memo is an argument that has passed its checks, as it was written. A step usually writes the same in every row, and
 * seeing that is much quicker than checking it again.
 * @module
 */

/** Stands for an argument that has to be checked every time. */
export const NOTHING: object = {};

/** Whether an argument will still mean the same when it is next seen. */
function isConstant(given: unknown): boolean {
  return typeof given !== "object" || ((isPlainObject(given) || Array.isArray(given)) && Object.isFrozen(given));
}

/** @internal */
export class Memo {
  /** The argument itself, if it cannot change. */
  constant: unknown = NOTHING;
  /** The names and values of a plain object, in turn. */
  #entries: unknown[] | undefined;

  remember(given: unknown): void {
    const isPlain = typeof given === "object" && isPlainObject(given);
    this.constant = isConstant(given) ? given : NOTHING;
    this.#entries = isPlain ? Object.entries(given).flat() : undefined;
  }

  matches(given: unknown): boolean {
    return given === this.constant || this.#hasSameEntries(given);
  }

  /** The `time` of a window is the row's input, and not a setting. */
  #hasSameEntries(given: unknown): boolean {
    const entries = this.#entries;
    if (entries === undefined || typeof given !== "object" || !isPlainObject(given)) return false;
    let at = 0;
    for (const name in given) {
      if (name !== entries[at] || (name !== "time" && given[name] !== entries[at + 1])) return false;
      at += 2;
    }
    return at === entries.length;
  }
}

/** Any other object could hide a setting behind a getter that a loop over its names does not see. */
function isPlainObject(value: object | null): value is Record<string, unknown> {
  return value?.constructor === Object;
}
