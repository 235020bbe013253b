import { assert, assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ConfigurationError, Resampler, ValueRangeError } from "../../mod.ts";
import { RUNNING_FIGURES, someRows } from "../support/buckets.js";
import { assertRefused } from "../support/model.js";
import { picker, range } from "../support/setup.js";
import { warningsOf } from "../support/warnings.js";

const SUM = { sum: ["value", "sum"] };
const shown = (buckets) => buckets.map(({ time, key, sum }) => `${time} ${key} ${sum}`);

describe("onCloseAll", () => {
  it("gets one array for each time, with the keys in order of first appearance", () => {
    const calls = [];
    const live = new Resampler(10, SUM, { by: "id", lateness: 20, onCloseAll: (all) => calls.push(shown(all)) });
    live.extend({ id: ["c", "a", "b", "a", "c", "b"], value: [1, 2, 4, 8, 16, 32] }, [0, 1, 12, 13, 14, 5]);
    live.advance(100);
    assertEquals(calls, [["0 c 1", "0 a 2", "0 b 32"], ["10 c 16", "10 a 8", "10 b 4"]]);
  });

  it("gets what onClose would, through throws and restarts, and is offered a whole array again", () => {
    let thrown = 0;
    for (let seed = 1; seed <= 40; seed++) {
      const pick = picker(seed);
      const options = { by: "key", lateness: pick([0, 12]), empty: pick([undefined, "keep", "hold"]) };
      const singles = [];
      const model = new Resampler(5, RUNNING_FIGURES, { ...options, onClose: (bucket) => singles.push(bucket) });
      const arrays = [];
      let refused;
      let mayThrow = true;
      const onCloseAll = (all) => {
        if (refused !== undefined) assertEquals(all, refused);
        refused = mayThrow && pick([true, false, false, false]) ? structuredClone(all) : undefined;
        // The array is the callback's own, to sort or to empty.
        const own = all.splice(0);
        if (refused !== undefined) throw new SyntaxError(`busy ${thrown++}`);
        arrays.push(own);
      };
      let live = new Resampler(5, RUNNING_FIGURES, { ...options, onCloseAll });
      for (const { time, value } of someRows(pick, 80)) {
        const row = { key: pick([1, 2, 3, 4]), value, weight: 1 };
        model.append(row, time);
        try {
          live.append(row, time);
        } catch (error) {
          if (!(error instanceof SyntaxError)) throw error;
        }
        if (pick(range(0, 6)) === 0) live = Resampler.restore(live.snapshot(), { onCloseAll });
      }
      mayThrow = false;
      model.flush();
      live.flush();
      const times = [...new Set(singles.map(({ time }) => time))];
      assertEquals(arrays, times.map((time) => singles.filter((bucket) => bucket.time === time)), `seed ${seed}`);
    }
    assert(thrown > 100, `it threw only ${thrown} times`);
  });

  it("is not called for a time whose keys were all deleted, nor offered a key that it deleted", () => {
    const calls = [];
    const live = new Resampler(10, SUM, {
      by: "id",
      lateness: 20,
      onCloseAll(all) {
        calls.push(shown(all));
        if (live.delete("b")) throw new SyntaxError("failed");
      },
    });
    live.extend({ id: ["a", "b", "c"], value: [1, 2, 4] }, [0, 10, 10]);
    live.delete("a");
    assertThrows(() => live.flush(), SyntaxError);
    live.flush();
    assertEquals(calls, [["10 b 2", "10 c 4"], ["10 c 4"]]);
  });

  it("can take the place of onClose at a restore, and the other way round, but not join it", () => {
    const closed = [];
    const onClose = (bucket) => closed.push(bucket);
    const onCloseAll = onClose;
    for (const [saved, restored] of [[{ onClose }, { onCloseAll }], [{ onCloseAll }, { onClose }]]) {
      const live = new Resampler(10, SUM, saved);
      live.append({ value: 1 }, 0);
      Resampler.restore(live.snapshot(), restored).flush();
      assertStrictEquals(warningsOf(() => Resampler.restore(live.snapshot()).flush()).length, 1);
      assertRefused(() => Resampler.restore(live.snapshot(), { onClose, onCloseAll }), ConfigurationError, "only one");
    }
    assertEquals(closed, [[{ time: 0, sum: 1 }], { time: 0, sum: 1 }]);
    assertRefused(() => new Resampler(10, SUM, { onClose, onCloseAll }), ConfigurationError, "only one");
    assertRefused(
      () => new Resampler(10, SUM, { onCloseAll: [] }),
      ConfigurationError,
      "onCloseAll must be a function",
    );
  });
});

describe("An onClose that flushes in the middle of extend", () => {
  it("stops it with an error that says how many rows were taken", () => {
    const sums = [];
    const live = new Resampler(10, SUM, {
      onClose({ sum }) {
        sums.push(sum);
        live.flush();
      },
    });
    const part = "Cannot extend Resampler: it took 2 of the rows and stopped at row 2";
    assertRefused(() => live.extend({ value: [1, 2, 4] }, [1, 11, 12]), ValueRangeError, part);
    assertEquals(sums, [1, 2]);
  });
});
