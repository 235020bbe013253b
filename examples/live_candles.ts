// Takes ticks to one-minute candles, and those to a formula, live. The open bar is revised at every tick, and the
// program restarts in the middle of one. Run it with `deno run examples/live_candles.ts`.
import { type Bucket, Formula, type FormulaContext, resample, Resampler } from "numring";
import { bollingerBands, rsi } from "./indicators.ts";

const MINUTE = 60_000;
const FIGURES = {
  high: ["price", "max"],
  low: ["price", "min"],
  close: ["price", "last"],
  volume: ["size", "sum"],
} as const;

interface Tick {
  time: number;
  price: number;
  size: number;
}

interface Saved {
  candles: Uint8Array;
  signals: Uint8Array;
}

function step({ close }: Pick<Bucket<typeof FIGURES>, "close">, f: FormulaContext) {
  return { upper: bollingerBands(f, close).upper, rsi: rsi(f, close) };
}

function startBot(saved?: Saved) {
  const candles = saved ? Resampler.restore<typeof FIGURES>(saved.candles) : new Resampler(MINUTE, FIGURES);
  const signals = saved ? Formula.restore(saved.signals, step) : new Formula(step);
  return {
    /** Gives the signals of the open bar. The last tick of a bar leaves them as a backtest has them. */
    take(tick: Tick) {
      const openTime = candles.current()?.time;
      candles.append(tick, tick.time);
      const bar = candles.current()!;
      return bar.time === openTime ? signals.replaceLast(bar) : signals.append(bar);
    },
    save: (): Saved => ({ candles: candles.snapshot(), signals: signals.snapshot() }),
  };
}

// Two hours of ticks stand in for an exchange's feed.
const ticks = Array.from({ length: 10_000 }, (_, index): Tick => ({
  time: Date.UTC(2026, 0, 5, 9) + 720 * index,
  price: Math.round(10_000 + 300 * Math.sin(index / 700) + 20 * Math.sin(index * index)) / 100,
  size: 1 + index % 7,
}));

let bot = startBot();
const live = new Map<number, ReturnType<typeof step>>();
ticks.forEach((tick, index) => {
  if (index === 5_025) bot = startBot(bot.save());
  live.set(Math.floor(tick.time / MINUTE), bot.take(tick));
});

const columns = { price: ticks.map(({ price }) => price), size: ticks.map(({ size }) => size) };
const history = resample(columns, { times: ticks.map(({ time }) => time), every: MINUTE }, FIGURES);
const backtest = new Formula(step).extend(Array.from(history.close, (close) => ({ close })));
const differing = [...live.values()].filter(({ upper, rsi }, bar) =>
  !Object.is(upper, backtest[bar].upper) || !Object.is(rsi, backtest[bar].rsi)
);
console.log("The newest bar:", backtest.at(-1));
console.log(`${differing.length} of ${live.size} bars differ between live and the backtest`);
