import { Formula } from "../../mod.ts";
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

function kurtoses(samples: Float64Array): Run {
  return repeating(samples.length, () => new Formula((x: number, f) => f.rollingKurtosis(x, 2000)).extend(samples));
}

export const FORMULA_WORKLOADS: Workloads = {
  "formula kurtosis of noise": (_, length) => kurtoses(STREAM.slice(0, length)),
  "formula kurtosis of a decay": (_, length) => kurtoses(STREAM.slice(0, length).map((_, row) => Math.exp(-row / 20))),
  "formula": () => trading(withFormula),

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
