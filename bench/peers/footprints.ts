// Prints the bytes that some small things take when there are many of them, each beside its target.
import { Formula, HistogramWindow, Resampler } from "../../mod.ts";
import { CANDLE } from "./bucket_workloads.ts";
import { indicatorStep } from "./formula_workloads.ts";
import { bytesHeldBy } from "./live_bytes.ts";

interface Footprint {
  what: string;
  target: string;
  count: number;
  /** Makes one object that holds `count` of the thing. */
  create(count: number): unknown;
}

const step = await indicatorStep();

/** So many rounds of one row for each key. */
function* rowsOf(keys: number, rounds: number): Generator<{ key: number; close: number; price: number; size: number }> {
  for (let row = 0; row < keys * rounds; row++) {
    const price = 100 + Math.sin(row);
    yield { key: row % keys, close: price, price, size: 3 };
  }
}

const FOOTPRINTS: Footprint[] = [
  {
    what: "A step of a `HistogramWindow` of zeros and ones",
    target: "400 bytes",
    count: 2000,
    create(steps) {
      const window = new HistogramWindow(steps, { steps, clock: "manual" });
      for (let time = 0; time < steps; time++) window.extend([0, 0, 1], [time, time, time]);
      return window;
    },
  },
  {
    what: "A key of the formula of Bollinger bands, MACD and RSI",
    target: "4,000 bytes",
    count: 200,
    create(keys) {
      const formula = new Formula(step, { by: "key" });
      for (const row of rowsOf(keys, 100)) formula.append(row);
      return formula;
    },
  },
  ...[2000, 20_000].map((count): Footprint => ({
    what: `A key of a \`Resampler\` of candles, among ${count.toLocaleString("en")}`,
    target: "500 bytes",
    count,
    create(keys) {
      const candles = new Resampler(4 * keys, CANDLE, { by: "key" });
      let time = 0;
      for (const row of rowsOf(keys, 10)) candles.append(row, time++);
      return candles;
    },
  })),
];

const measured = [];
for (const { what, target, count, create } of FOOTPRINTS) {
  measured.push({ what, target, bytes: await bytesHeldBy([create(count)]) / count });
}
console.log(JSON.stringify(measured));
