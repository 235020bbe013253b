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

/** The entry is loaded only here, since an earlier commit lacks it. */
export async function indicatorStep(): Promise<(bar: { close: number }, f: FormulaContext) => Signals> {
  const { bollingerBands, macd, rsi } = await import("../../src/indicators.ts");
  return ({ close }, f) => ({
    upper: bollingerBands(f, close).upper,
    histogram: macd(f, close).histogram,
    rsi: rsi(f, close),
  });
}

/** A warmed-up formula of those, and its bars, for so many keys in turn or else for none. */
async function barsFor(keyCount: number) {
  const keys = Array.from({ length: keyCount }, (_, key) => `S${key}`);
  const bars = Array.from(STREAM, (sample, row) => ({ key: keys[row % keyCount], close: 100 + sample }));
  const formula = new Formula(await indicatorStep(), keyCount > 0 ? { by: "key" } : undefined);
  formula.extend(bars);
  return { formula, bars };
}

function eachBar<Bar>(bars: Bar[], take: (bar: Bar) => Signals): Run {
  return (count) => {
    let total = 0;
    for (let index = 0; index < count; index++) total += take(bars[index & 0xffff]).rsi;
    return total;
  };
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
    return trading(() => {
      const formula = new Formula(step);
      return (close) => formula.append({ close });
    });
  },

  async "indicators by keys"(_, keyCount) {
    const { formula, bars } = await barsFor(keyCount);
    return eachBar(bars, (bar) => formula.append(bar));
  },

  async "indicators by peek"() {
    const { formula, bars } = await barsFor(0);
    return eachBar(bars, (bar) => formula.peek([bar])[0]);
  },

  async "indicators by columns"() {
    const { formula } = await barsFor(0);
    const close = STREAM.map((sample) => 100 + sample);
    return repeating(close.length, () => formula.extendColumns({ close }).rsi);
  },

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
