import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import * as numring from "../../mod.ts";
import { bucketsIn } from "../support/buckets.js";
import { describeBackends } from "../support/setup.js";
import { halfFed, STORED_FEEDS, STORED_ROW_COUNT } from "../support/stored_feeds.js";

const { resample, Resampler } = numring;

/** Written by the first release that had each version, or by a later one. These files must never change. */
const stored = (name) => new Uint8Array(readFileSync(`tests/snapshots/resampler_${name}.bin`));

describeBackends("A stored Resampler", (backend) => {
  for (const [name, feed] of Object.entries(STORED_FEEDS)) {
    it(`carries on to the bit from ${name}`, () => {
      const { rows, figures, buckets, shared } = feed(numring);
      const closed = [];
      const onClose = (bucket) => closed.push(bucket);
      // This gives the buckets that had closed before the snapshot was taken.
      halfFed(numring, feed, onClose);
      const live = Resampler.restore(stored(name), { onClose });
      for (const row of rows.slice(STORED_ROW_COUNT)) live.append(row, row.time);
      live.flush();
      const expected = bucketsIn(resample(rows, { ...buckets, times: "time" }, figures, { ...shared, backend }));
      assertEquals(closed, expected.sort((first, second) => first.time - second.time));
    });
  }

  it("of version 3 has the same bytes on every runtime", () => {
    assertEquals(halfFed(numring, STORED_FEEDS["v3/Ticks"]).snapshot(), stored("v3/Ticks"));
  });

  it("opens with a row that is further behind than a new row may be", () => {
    // It has buckets of 1, empty: "keep" and a lateness of 1e9. After advance(2e8) it took a row at 0.
    assertEquals(Resampler.restore(stored("v1/FarBehind")).current(), { time: 0, sum: 1 });
  });
});
