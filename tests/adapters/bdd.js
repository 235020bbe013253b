// The part of @std/testing/bdd that the tests use. Suites are flattened, so that every runner counts the same tests.
import { test } from "node:test";

const suites = [];

export function describe(name, define) {
  suites.push(name);
  define();
  suites.pop();
}

export function it(name, body) {
  test([...suites, name].join(": "), { timeout: 600_000 }, () => body());
}
