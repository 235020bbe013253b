// The part of @std/assert that the tests use, for machines that cannot reach JSR. It is at least as strict.
import { AssertionError, deepStrictEqual, match, ok, strictEqual } from "node:assert";

export function assert(condition, message = "Expected a truthy value") {
  ok(condition, message);
}

export function assertEquals(actual, expected, message) {
  deepStrictEqual(actual, expected, ...message === undefined ? [] : [describe(actual, expected, message)]);
}

export function assertStrictEquals(actual, expected, message) {
  strictEqual(actual, expected, ...message === undefined ? [] : [describe(actual, expected, message)]);
}

export function assertAlmostEquals(actual, expected, tolerance = Math.abs(expected * 1e-7), message = "") {
  if (Object.is(actual, expected) || Math.abs(expected - actual) <= tolerance) return;
  throw new AssertionError({ message: `${describe(actual, expected, message)} ± ${tolerance}` });
}

export function assertInstanceOf(actual, Class) {
  assert(actual instanceof Class, `Expected a ${Class.name}, got ${actual}`);
}

export function assertMatch(actual, pattern) {
  match(actual, pattern);
}

export function assertStringIncludes(actual, part) {
  assert(actual.includes(part), `Expected "${actual}" to include "${part}"`);
}

export function assertThrows(action, Class, part) {
  try {
    action();
  } catch (error) {
    return checkError(error, Class, part);
  }
  throw new AssertionError({ message: `Expected ${action} to throw` });
}

export async function assertRejects(action, Class, part) {
  const promise = action();
  try {
    await promise;
  } catch (error) {
    return checkError(error, Class, part);
  }
  throw new AssertionError({ message: `Expected ${action} to reject` });
}

function checkError(error, Class, part) {
  if (Class !== undefined) assertInstanceOf(error, Class);
  if (part !== undefined) assertStringIncludes(error.message, part);
  return error;
}

function describe(actual, expected, message) {
  return `${message}: got ${actual}, expected ${expected}`;
}
