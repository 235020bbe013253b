import { assert } from "@std/assert";

/** More elements than any kernel takes in one step, so that an overrun lands among them. */
const GUARD_LENGTH = 2048;

/** Makes arrays that lie between guard elements, and then checks that only the arrays themselves have changed. */
export class Guards {
  #wholes = [];

  /** A copy of `values`, `offset` elements away from an aligned place. A guard that is read spoils the result. */
  around(values, offset = 0) {
    const guard = typeof values[0] === "bigint" ? 113n : 113;
    const start = GUARD_LENGTH + offset;
    const whole = new values.constructor(start + values.length + GUARD_LENGTH).fill(guard);
    whole.set(values, start);
    this.#wholes.push({ whole, guard, start, end: start + values.length });
    return whole.subarray(start, start + values.length);
  }

  assertIntact(what) {
    for (const { whole, guard, start, end } of this.#wholes) {
      assert(whole.subarray(0, start).every((element) => element === guard), `${what} wrote before an array`);
      assert(whole.subarray(end).every((element) => element === guard), `${what} wrote beyond an array`);
    }
  }
}

/** Each of the borders, with the lengths just below and above it. */
export function lengthsAround(borders, distances = [-1, 0, 1]) {
  return borders.flatMap((border) => distances.map((distance) => border + distance));
}

export function assertSameBits(actual, expected, what) {
  assert(actual.length === expected.length, `${what} gave ${actual.length} results, not ${expected.length}`);
  let at = 0;
  while (at < actual.length && Object.is(actual[at], expected[at])) at++;
  assert(at === actual.length, `${what} gave ${actual[at]} at ${at}, not ${expected[at]}`);
}
