// Keys in each form and order that has a way of its own. The oracle is a count of the rows so far with an equal key.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as arrow from "apache-arrow";
import { ewmMean, resample, rollingArgmax, rollingCount, rollingMean, ValueRangeError } from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { describeBackends, picker, range } from "../support/setup.js";

function countsSoFar(keys) {
  const counts = new Map();
  return Array.from(keys, (key) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key));
}

/** Of every length up to 30, and for each length some that differ in just one place. */
const NAMES = range(0, 31).flatMap((length) => {
  const plain = "a".repeat(length);
  return [plain, ...range(0, length).map((place) => `${plain.slice(0, place)}b${plain.slice(place + 1)}`)];
}).concat("\0", "\0\0", "é", null);

describeBackends("Keys", (backend) => {
  const countsBy = (by) => [...rollingCount(new Float64Array(by.length), Infinity, { backend, by })];

  it("are right when strings come in runs, whatever ends those", () => {
    const runs = range(0, 5000).map((row) => `sensor-${Math.floor(Math.sqrt(row))}`);
    for (const end of [[], ["last"], ["sensor-0"], [null, null], ["1", 1, 1], ["", "", undefined, ""]]) {
      const by = [...runs, ...end];
      assertEquals(countsBy(by), countsSoFar(by));
    }
  });

  it("tell apart long Arrow strings that have the same start, middle and end", () => {
    const names = range(0, 900).map((number) => `/api/${String(number).padStart(3, "0")}/customers/orders/items/list`);
    for (const type of [new arrow.Utf8(), new arrow.Utf8View()]) {
      assertEquals(countsBy(arrow.vectorFromArray([...names, ...names], type)), countsSoFar([...names, ...names]));
    }
  });

  it("tell apart 64-bit integers that have the same low half, negative ones too", () => {
    const keys = BigInt64Array.from([0n, -1n, 1n, -1n, -2n, 0n, -(2n ** 31n)], (high) => 5n + high * 2n ** 32n);
    for (const by of [keys, arrow.makeVector(keys)]) assertEquals(countsBy(by), countsSoFar(keys));
  });

  it("group by Arrow's strings of every layout, in batches and sliced", () => {
    const pick = picker(1);
    const batches = [3000, 1, 2500].map((length) => range(0, length).map(() => pick(NAMES)));
    const dictionary = () => new arrow.Dictionary(new arrow.Utf8(), new arrow.Int16());
    for (
      const typeOf of [() => new arrow.Utf8(), () => new arrow.LargeUtf8(), () => new arrow.Utf8View(), dictionary]
    ) {
      const [first, ...others] = batches.map((names) => arrow.vectorFromArray(names, typeOf()));
      assertEquals(countsBy(first.concat(...others).slice(5, 5400)), countsSoFar(batches.flat().slice(5, 5400)));
    }
  });

  it("group by integers of every width, also where they are negative or share their low half", () => {
    const pick = picker(2);
    const small = range(0, 5000).map(() => pick([0, 1, 7, -1, -7, 4999, 5000, 2 ** 31 - 1]));
    const wide = small.map((key) => BigInt(key) + pick([0n, 2n ** 32n]));
    for (const keys of [Int8Array, Int32Array, Uint32Array].map((Type) => Type.from(small))) {
      assertEquals(countsBy(keys), countsSoFar(keys));
    }
    for (const keys of [BigInt64Array.from(wide), arrow.vectorFromArray(wide.with(3, null), new arrow.Int64())]) {
      assertEquals(countsBy(keys), countsSoFar(keys));
    }
  });

  it("give the figures of each run by itself, whether or not a key comes back at the end", () => {
    const lengths = [1, 2047, 1, 3, 2500, 40];
    const values = range(0, 4592).map((row) => Math.sin(row));
    const keys = lengths.flatMap((length, run) => new Array(length).fill(9 - run));
    const runs = lengths.map((_, run) => values.filter((_, row) => keys[row] === 9 - run));
    for (
      const compute of [
        (xs, by) => rollingMean(xs, 3, { backend, by }),
        (xs, by) => rollingMean(xs, 3, { backend, by, minCount: 1, out: xs }),
        (xs, by) => ewmMean(xs, 0.5, { backend, by }),
      ]
    ) {
      const expected = runs.flatMap((run) => [...compute(Float64Array.from(run))]);
      assertEquals([...compute(Float64Array.from(values), Int32Array.from(keys))], expected);
      assertEquals([...compute(Float64Array.of(...values, 1), [...keys, 9])].slice(0, -1), expected);
    }
  });

  it("keep their rows, their order and their errors when they come in runs", () => {
    const by = ["b", "b", "a", "a"];
    assertEquals([...rollingArgmax([1, 2, 4, 3], 2, { backend, by })], [NaN, 1, NaN, 2]);
    const unsorted = { times: [5, 1, 7, 3], duration: 9 };
    assertRefused(() => rollingMean([1, 2, 4, 3], unsorted, { by }), ValueRangeError, "the last time of its key");
    assertEquals([...rollingMean([1, 2, 4, 3], { ...unsorted, sorted: false }, { backend, by })], [1.5, 2, 3.5, 3]);
    const { keys, sum } = resample({ x: [1, 2, 4, 3] }, { times: [1, 2, 1, 12], every: 10 }, { sum: ["x", "sum"] }, {
      backend,
      by,
    });
    assertEquals([keys, [...sum]], [["b", "a", "a"], [3, 4, 3]]);
  });
});
