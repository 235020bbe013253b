/// <reference lib="dom" />
// The view of live candles. Ticks go into a Resampler, and its closed bars into a Formula, which only peeks at the open
// ones. A second pair replays the same ticks as a backtest, with no peeks and no restarts, and the two are compared.
import { type Bucket, CircularBuffer, Formula, type FormulaContext, Resampler } from "numring";
import { type Bands, bollingerBands } from "numring/indicators";
import { drawBars, type DrawnBar } from "./candles_plot.ts";
import { element, setBusy, show } from "./page.ts";
import { madeUpTick } from "./ticks.ts";

const MINUTE = 60_000;
const FIGURES = {
  open: ["price", "first"],
  high: ["price", "max"],
  low: ["price", "min"],
  close: ["price", "last"],
} as const;
const RULES = { lateness: 10_000, late: "drop" } as const;
const DRAWN_BARS = 50;
/** With these, the bands have begun before the first bar that is drawn. */
const FIRST_BARS = DRAWN_BARS + 20;
const MILLISECONDS_PER_TICK = 40;

type Candle = Bucket<typeof FIGURES>;

function step({ close }: Candle, f: FormulaContext) {
  return bollingerBands(f, close);
}

const closedBars = new CircularBuffer<DrawnBar>(DRAWN_BARS);
let candles = new Resampler(MINUTE, FIGURES, { ...RULES, onClose });
let bands = new Formula(step);

function onClose(candle: Candle): void {
  closedBars.append({ ...candle, ...bands.append(candle) });
}

const backtest = new Formula(step);
const replay = new Resampler(MINUTE, FIGURES, {
  ...RULES,
  onClose: (candle) => compare({ ...candle, ...backtest.append(candle) }),
});
let differingBars = 0;

function compare(expected: Candle & Bands): void {
  const live = closedBars.toArray().findLast((bar) => bar.time === expected.time);
  const isSame = Object.entries(expected).every(([name, figure]) => Object.is(live?.[name as keyof DrawnBar], figure));
  if (!isSame) differingBars++;
}

function takeTick(): void {
  const tick = madeUpTick(element<HTMLInputElement>("late").checked);
  candles.append(tick, tick.time);
  replay.append(tick, tick.time);
}

function draw(): void {
  const open = candles.open();
  const forming = bands.peek(open).map((result, place) => ({ ...open[place], ...result }));
  const bars = [...closedBars, ...forming].slice(-DRAWN_BARS);
  const { close, upper, lower } = bars.at(-1)!;
  drawBars(bars);
  show("price", close.toFixed(2));
  show("upper", upper.toFixed(2));
  show("lower", lower.toFixed(2));
  show("closedBars", String(bands.length));
  show("droppedTicks", String(candles.dropped));
  show("differingBars", String(differingBars));
}

let isPaused = false;

element("pause").onclick = () => {
  isPaused = !isPaused;
  show("pause", isPaused ? "Carry on" : "Pause");
};

element("restart").onclick = () => {
  const savedCandles = candles.snapshot();
  const savedBands = bands.snapshot();
  candles = Resampler.restore<typeof FIGURES>(savedCandles, { onClose });
  bands = Formula.restore(savedBands, step);
  show(
    "status",
    `Restarted in the middle of a bar, from ${savedCandles.length + savedBands.length} bytes of snapshots.`,
  );
};

while (bands.length < FIRST_BARS) takeTick();
draw();
setBusy("candles", false);
show(
  "status",
  "Made-up ticks become one-minute candles, about one a second. The bands of an open bar come from a peek.",
);

setInterval(() => {
  if (isPaused) return;
  takeTick();
  draw();
}, MILLISECONDS_PER_TICK);
