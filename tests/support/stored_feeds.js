// The rows and settings behind the files in tests/snapshots/resampler_*/. They must never change.
import { randomSource } from "./signals.js";

/** So many rows of a feed were in when its snapshot was taken. */
export const STORED_ROW_COUNT = 150;

const START = 1_700_000_000_000;
const figuresOf = (column, statistics) =>
  Object.fromEntries(statistics.split(" ").map((statistic) => [`${statistic} of ${column}`, [column, statistic]]));

/** Column a keeps no samples, and b does. Columns c and d lack most of the parts that versions 1 and 2 stored. */
const FIRST_FIGURES = {
  ...figuresOf("a", "count sum mean min max first last"),
  ...figuresOf("b", "sum first median increase timeMean"),
  ...figuresOf("c", "max"),
  ...figuresOf("d", "last count"),
  high: ["b", "quantile", 0.9],
};
const LATER_FIGURES = {
  ...FIRST_FIGURES,
  ...figuresOf("b", "rms mad"),
  lower: ["b", "quantile", 0.4, { method: "lower" }],
  wrapped: ["b", "increase", { wrap: 16, tolerance: 1 }],
  weighted: ["c", "weightedMean", "d"],
};

/** Rows for buckets of a second, which are up to two seconds late. In the last second, every key has a row. */
function rowsOf(timeOf = (milliseconds) => milliseconds) {
  const random = randomSource(3);
  const pick = (list) => list[Math.floor(random() * list.length)];
  let newest = START;
  const rows = Array.from({ length: 2 * STORED_ROW_COUNT }, (_, row) => {
    newest += pick([0, 0, 1, 20, 50, 100, 250, 250]) + (row % 70 === 69 ? 3000 : 0);
    const [a, b, c, d] = [0, 1, 2, 3].map(() => row % 41 === 20 ? NaN : pick([0.1, 7, -0, 1e17, 3.3, 12, 1e-9]));
    return { key: pick(["x", 7, null]), a, b, c, d, time: timeOf(newest - pick([0, 0, 0, 900, 2000]), pick) };
  });
  return rows.concat(["x", 7, null].map((key) => ({ ...rows[0], key, time: timeOf(newest + 1, () => "000001") })));
}

function withNanoseconds(milliseconds, pick) {
  return new Date(milliseconds).toISOString().replace("Z", `${pick(["000000", "000001", "000100", "999999"])}Z`);
}

function keyedFeed({ calendar }, rows, nan) {
  const buckets = { every: calendar("1s", { timeZone: "Europe/Paris" }), closed: "right" };
  return { rows, figures: LATER_FIGURES, buckets, shared: { by: "key", nan, empty: "hold", maxHold: 1500 } };
}

export const STORED_FEEDS = {
  "v1/Feed": () => ({
    rows: rowsOf(),
    figures: FIRST_FIGURES,
    buckets: { every: 1000, origin: 3 },
    shared: { empty: "keep" },
  }),
  "v2/Feed": (numring) => keyedFeed(numring, rowsOf(), "skip"),
  "v3/Ticks": (numring) => keyedFeed(numring, rowsOf(withNanoseconds), "propagate"),
};

export function halfFed(numring, feed, onClose) {
  const { rows, figures, buckets: { every, ...cuts }, shared } = feed(numring);
  const live = new numring.Resampler(every, figures, { ...cuts, ...shared, lateness: 2001, onClose });
  for (const row of rows.slice(0, STORED_ROW_COUNT)) live.append(row, row.time);
  return live;
}
