// A bot for many symbols, whose backtest and live run agree to the bit. Ticks come late, and the program restarts in the
// middle of a bar. Run it with `deno run examples/live_candles.ts`.
import { type Bucket, calendar, Formula, type FormulaContext, Resampler } from "numring";
import { atr, ema, rsi, vwap } from "numring/indicators";
import { madeUpTicks } from "./made_up/ticks.ts";

const minute = calendar("1m");
const quarter = calendar("15m");
const session = calendar("1d", { timeZone: "America/New_York" });
const FIGURES = {
  high: ["price", "max"],
  low: ["price", "min"],
  close: ["price", "last"],
  volume: ["size", "sum"],
} as const;
const RULES = { by: "symbol", lateness: 5_000, late: "drop" } as const;

type Bar = Bucket<typeof FIGURES, "symbol">;

/** It buys above the session's VWAP while the 15-minute trend rises, and sells at a trailing stop or a new session. */
function step(bar: Bar, f: FormulaContext) {
  const today = session.startOf(bar.time);
  const isNewSession = today !== f.lag(today);
  const thisQuarter = quarter.startOf(bar.time);
  const previousClose = f.lag(bar.close);
  const trend = f.hold(f.when(thisQuarter !== f.lag(thisQuarter), () => ema(f, previousClose, 8)));
  const sessionVwap = f.since(isNewSession, () => vwap(f, bar, Infinity));
  const strength = rsi(f, bar.close);
  const trailingStop = bar.close - 3 * atr(f, bar);
  const position = f.carry({ isLong: false, stop: NaN, trades: 0 }, ({ isLong, stop, trades }) => {
    const sells = isLong && (bar.low <= stop || isNewSession);
    const buys = !isLong && bar.close > trend && bar.close > sessionVwap && strength < 70;
    if (sells) return { isLong: false, stop: NaN, trades: trades + 1 };
    if (buys) return { isLong: true, stop: trailingStop, trades };
    return { isLong, stop: Math.max(stop, trailingStop), trades };
  });
  return { trend, sessionVwap, rsi: strength, ...position };
}

const ticks = madeUpTicks();

// Live. Only closed bars go into the formula, and open ones are only looked at.
const live: ReturnType<typeof step>[] = [];
const onClose = (bar: Bar) => live.push(signals.append(bar));
let signals = new Formula(step, { by: "key" });
let candles = new Resampler(minute, FIGURES, { ...RULES, onClose });
ticks.forEach((tick, index) => {
  candles.append(tick, tick.time);
  if (index !== 70_000) return;
  signals = Formula.restore(signals.snapshot(), step);
  candles = Resampler.restore<typeof FIGURES, "symbol">(candles.snapshot(), { onClose });
  console.log(`After a restart, the forming bar of ${tick.symbol}:`, signals.peek(candles.open(tick.symbol)).at(-1));
});
candles.flush();

// The backtest replays the ticks in their order of arrival, so that it drops the same ones. Without that, use `resample`.
const bars: Bar[] = [];
const replay = new Resampler(minute, FIGURES, { ...RULES, onClose: (bar) => bars.push(bar) });
replay.extend(ticks, "time");
replay.flush();
const backtest = new Formula(step, { by: "key" }).extend(bars);

const trades = backtest.slice(-signals.keys().length).reduce((sum, last) => sum + last.trades, 0);
const differing = backtest.filter((result, bar) => JSON.stringify(result) !== JSON.stringify(live[bar]));
console.log(`${trades} trades, and ${candles.dropped} ticks that came too late`);
console.log(`${differing.length} of ${live.length} bars differ between live and the backtest`);
