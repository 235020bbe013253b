// Calendars, beside Python's zoneinfo and the real Polars, and on machines in other zones.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { calendar, resample } from "../../mod.ts";
import { run } from "../../tools/shell.ts";
import { askPython, bun } from "../../tools/toolchain.ts";
import { CLOCK_CHANGES } from "../support/calendars.js";
import { BACKENDS, range } from "../support/setup.js";

const DAY = 86_400;
const PERIODS = [[900, 0], [1800, 0], [3600, 0], [7200, 0], [4 * 3600, 5400], [DAY, 0], [DAY, 9000], [2 * DAY, 61_200]];
const borders = CLOCK_CHANGES.flatMap(([zone, change]) => {
  const second = Date.parse(change) / 1000;
  return PERIODS.map(([length, offset]) => ({ zone, length, offset, start: second - 4 * DAY, end: second + 4 * DAY }));
});
const counts = ["America/New_York", "Australia/Lord_Howe", "Asia/Kathmandu"].flatMap((zone) =>
  ["1d", "1w", "1mo", "1q", "1y"].map((period) => [zone, period])
);
const times = range(0, 20_000).map((row) => Date.UTC(2023, 0, 9) + 4_001_000 * row);
const answers = askPython("tests/system/fixtures/calendars.py", { borders, counts, times });

describe("Calendars", () => {
  it("have the borders that zoneinfo's clocks pass", () => {
    borders.forEach(({ zone, length, offset, start, end }, place) => {
      const { endOf } = calendar(`${length}s`, { timeZone: zone, offset: `${offset}s` });
      const found = [];
      for (let border = endOf(1000 * start); border < 1000 * end; border = endOf(border)) found.push(border);
      assert(found.length >= 3);
      assertEquals(found, answers.borders[place], JSON.stringify(borders[place]));
    });
  });

  it("give the buckets of Polars' group_by_dynamic", () => {
    for (const backend of BACKENDS) {
      counts.forEach(([timeZone, period], place) => {
        const buckets = { times, every: calendar(period, { timeZone }) };
        const result = resample({ times }, buckets, { count: ["times", "count"] }, { backend });
        assertEquals({ times: [...result.times], count: [...result.count] }, answers.counts[place]);
      });
    }
  });

  it("do not depend on the machine's zone", () => {
    const script = `import { calendar } from "./src/pure.ts";
      import { wrongBorders } from "./tests/support/calendars.js";
      console.log(new Date(0).getHours(), wrongBorders(calendar).length);`;
    for (const command of [["deno", "eval"], [bun(), "--eval"]]) {
      const printed = (TZ) => run([...command, script], { env: { TZ, NO_COLOR: "1" } }).trim();
      assertEquals([printed("Asia/Tokyo"), printed("America/Los_Angeles")], ["9 0", "16 0"]);
    }
  });
});
