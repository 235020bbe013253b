import { Formula, type FormulaContext } from "../../mod.ts";
import { inTurn, repeating, type Run, STREAM, type Workloads } from "./workload.ts";

/** After so many bars it no longer shows how each library starts its averages. */
const WARM_UP_BARS = 400;

interface Signals {
  upper: number;
  histogram: number;
  rsi: number;
}

function trading(create: () => (close: number) => Signals): Run {
  const closes = STREAM.map((sample) => 100 + sample);
  const bots = inTurn(create);
  for (const bot of bots) closes.subarray(0, WARM_UP_BARS).forEach((close) => bot(close));
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) {
      const { upper, histogram, rsi } = bots[index & 63](closes[index & 0xffff]);
      total += upper + histogram + rsi;
    }
    return total;
  };
}

/** With the calls on `f` alone, which an earlier commit has too. It has no rule for gaps. */
function withFormula(): (close: number) => Signals {
  const formula = new Formula((close: number, f) => {
    const upper = f.rollingMean(close, 20) + 2 * f.rollingStdev(close, 20, { ddof: 0 });
    const macd = f.ewmMean(close, { span: 12 }) - f.ewmMean(close, { span: 26 });
    const change = close - f.lag(close);
    const gain = f.ewmMean(Math.max(change, 0), 1 / 14, { seed: 14, nan: "skip" });
    const loss = f.ewmMean(Math.max(-change, 0), 1 / 14, { seed: 14, nan: "skip" });
    return { upper, histogram: macd - f.ewmMean(macd, { span: 9 }), rsi: 100 * gain / (gain + loss) };
  });
  return (close) => formula.append(close);
}

interface Bar {
  key: string;
  row: number;
  high: number;
  low: number;
  close: number;
  volume: number;
}

/** The entry is loaded only when it is needed, since an earlier commit lacks it. */
const loadIndicators = () => import("../../src/indicators.ts");

export async function indicatorStep(): Promise<(bar: { close: number }, f: FormulaContext) => Signals> {
  const { bollingerBands, macd, rsi } = await loadIndicators();
  return ({ close }, f) => ({
    upper: bollingerBands(f, close).upper,
    histogram: macd(f, close).histogram,
    rsi: rsi(f, close),
  });
}

async function dozenStep(): Promise<(bar: Bar, f: FormulaContext) => number> {
  const { adx, aroon, atr, cci, kama, mfi, obv, sar, sma, stochastic, superTrend, wma } = await loadIndicators();
  return (bar, f) => {
    const averages = sma(f, bar.close, 50) + wma(f, bar.close, 10) + kama(f, bar.close);
    const trends = adx(f, bar).adx + aroon(f, bar).up + sar(f, bar) + superTrend(f, bar).line;
    return averages + trends + atr(f, bar) + stochastic(f, bar).d + cci(f, bar) + mfi(f, bar) + obv(f, bar);
  };
}

/** For so many keys in turn. */
function barsFor(keyCount: number): Bar[] {
  const keys = Array.from({ length: keyCount }, (_, key) => `S${key}`);
  return Array.from(STREAM, (sample, row) => {
    const close = 100 + sample;
    const spread = Math.abs(STREAM[row ^ 1]);
    return { key: keys[row % keyCount], row, high: close + spread, low: close - spread, close, volume: 1 + row % 97 };
  });
}

/** A real program has other formulas too, so the JIT must have seen the other calls on `f`. */
async function useOtherFormulas(): Promise<void> {
  const bars = barsFor(3).slice(0, 3000);
  const others = ({ row, high, low, close }: Bar, f: FormulaContext): number =>
    f.rollingMedian(close, 9) + f.rollingKurtosis(close, 100) + f.ewmStdev(close, 0.1) +
    f.rollingCorrelation(high, low, { time: row, duration: 30 }) +
    f.since(row % 9 === 0, () => f.rollingMax(close, Infinity));
  for (const step of [await dozenStep(), others]) {
    const formula = new Formula(step, { by: "key" });
    for (const bar of bars) {
      formula.peek([bar]);
      formula.append(bar);
      formula.replaceLast(bar);
    }
  }
}

/** A formula that has had the bars once, under `by` unless there are no keys. */
async function warmedUp<Result>(step: (bar: Bar, f: FormulaContext) => Result, keyCount = 0) {
  await useOtherFormulas();
  const bars = barsFor(keyCount);
  const formula = new Formula(step, keyCount > 0 ? { by: "key" } : undefined);
  formula.extend(bars);
  return { formula, bars };
}

function eachBar(bars: Bar[], take: (bar: Bar) => number): Run {
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) total += take(bars[index & 0xffff]);
    return total;
  };
}

async function byColumns(unreadCount: number): Promise<Run> {
  const { formula } = await warmedUp(await indicatorStep());
  const close = STREAM.map((sample) => 100 + sample);
  const unread = Array.from({ length: unreadCount }, (_, place) => [`column${place}`, close]);
  const table = { ...Object.fromEntries(unread), close };
  return repeating(close.length, () => formula.extendColumns(table).rsi);
}

async function sessions(startsAfresh: (row: number) => boolean): Promise<Run> {
  const { vwap } = await loadIndicators();
  const { formula, bars } = await warmedUp((bar, f) => f.since(startsAfresh(bar.row), () => vwap(f, bar, Infinity)));
  return eachBar(bars, (bar) => formula.append(bar));
}

function kurtoses(samples: Float64Array): Run {
  return repeating(samples.length, () => new Formula((x: number, f) => f.rollingKurtosis(x, 2000)).extend(samples));
}

export const FORMULA_WORKLOADS: Workloads = {
  "formula kurtosis of noise": (_, length) => kurtoses(STREAM.slice(0, length)),
  "formula kurtosis of a decay": (_, length) => kurtoses(STREAM.slice(0, length).map((_, row) => Math.exp(-row / 20))),
  "formula": () => trading(withFormula),

  async "indicators"() {
    const step = await indicatorStep();
    await useOtherFormulas();
    return trading(() => {
      const formula = new Formula(step);
      return (close) => formula.append({ close });
    });
  },

  async "indicators by keys"(_, keyCount) {
    const { formula, bars } = await warmedUp(await indicatorStep(), keyCount);
    return eachBar(bars, (bar) => formula.append(bar).rsi);
  },

  async "indicators by peek"() {
    const { formula, bars } = await warmedUp(await indicatorStep());
    return eachBar(bars, (bar) => formula.peek([bar])[0].rsi);
  },

  async "indicators by revision"() {
    const { formula, bars } = await warmedUp(await indicatorStep());
    return eachBar(bars, (bar) => formula.replaceLast(bar).rsi);
  },

  "indicators by columns": () => byColumns(0),
  "indicators by wide columns": () => byColumns(26),

  async "a dozen indicators"() {
    const { formula, bars } = await warmedUp(await dozenStep());
    return eachBar(bars, (bar) => formula.append(bar));
  },

  "vwap of sessions": () => sessions((row) => row % 7 === 0),
  "vwap of one session": () => sessions((row) => row < 0),

  async "peer trading-signals bot"() {
    const { BollingerBands, EMA, MACD, RSI } = await import("trading-signals");
    return trading(() => {
      const bands = new BollingerBands(20, 2);
      const macd = new MACD(new EMA(12), new EMA(26), new EMA(9));
      const rsi = new RSI(14);
      return (close) => ({
        upper: bands.add(close)?.upper ?? NaN,
        histogram: macd.add(close)?.histogram ?? NaN,
        rsi: rsi.add(close) ?? NaN,
      });
    });
  },
};
