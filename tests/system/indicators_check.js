// The indicators of examples/indicators.ts, beside the real TA-Lib.
import { assert, assertEquals, assertMatch } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as indicators from "../../examples/indicators.ts";
import { Formula, rollingMean } from "../../mod.ts";
import { run } from "../../tools/shell.ts";
import { askPython } from "../../tools/toolchain.ts";
import { noise } from "../support/signals.js";

/** The bars that the slowest indicator needs: 26 for the MACD, and 8 more for its signal. */
const WARM_UP = 26 + 8;

/** Highs and lows are in whole units, so that Aroon meets ties. */
const [steps, drifts] = [noise(2000), noise(2000, 1, 2)];
const candles = Array.from(steps, (step, bar) => {
  const close = Math.round(100 * (100 + 9 * Math.sin(bar / 40) + 3 * step)) / 100;
  const benchmark = 50 + 4 * Math.sin(bar / 40) + step + drifts[bar];
  return { high: Math.ceil(close + 0.1), low: Math.floor(close - 0.1), close, volume: 1000 + bar % 97, benchmark };
});

const answers = askPython("tests/system/fixtures/indicators.py", candles);

function everyIndicator(bar, f) {
  const { close } = bar;
  const macd = indicators.macd(f, close);
  const bands = indicators.bollingerBands(f, close);
  const aroon = indicators.aroon(f, bar);
  const stochastic = indicators.stochastic(f, bar);
  return {
    sma: indicators.sma(f, close, 20),
    wma: indicators.wma(f, close, 20),
    ema: indicators.ema(f, close, 20),
    macd: macd.line,
    signal: macd.signal,
    histogram: macd.histogram,
    upperBand: bands.upper,
    lowerBand: bands.lower,
    zScore: indicators.zScore(f, close, 20),
    rsi: indicators.rsi(f, close),
    atr: indicators.atr(f, bar),
    stochasticK: stochastic.k,
    stochasticD: stochastic.d,
    aroonUp: aroon.up,
    aroonDown: aroon.down,
    obv: indicators.obv(f, bar),
    vwap: indicators.vwap(f, bar, 20),
    beta: indicators.beta(f, close, bar.benchmark, 20),
    drawdown: indicators.drawdown(f, close),
  };
}

function assertLikeTaLib(name, line) {
  const first = answers[name].findIndex((value) => value !== null);
  const wrong = answers[name].findIndex((value, bar) => bar >= first && !(Math.abs(line[bar] - value) <= 1e-7));
  assert(first >= 0 && first < WARM_UP, `${name} starts at ${first}`);
  assert(wrong < 0, `${name} is ${line[wrong]} at ${wrong}, not ${answers[name][wrong]}`);
}

it("The indicators are TA-Lib's", () => {
  const bars = new Formula(everyIndicator).extend(candles);
  assertEquals(Object.keys(bars[0]), Object.keys(answers));
  for (const name of Object.keys(answers)) assertLikeTaLib(name, bars.map((bar) => bar[name]));
  assertEquals(bars.map(({ sma }) => sma), [...rollingMean(candles.map(({ close }) => close), 20)]);
});

it("They are the same to the bit live, with a restart in the middle of each open bar", () => {
  let live = new Formula(everyIndicator);
  const bars = candles.map((candle, bar) => {
    live.append(candles.at(-1 - bar));
    live = Formula.restore(live.snapshot(), everyIndicator);
    return live.replaceLast(candle);
  });
  assertEquals(bars, new Formula(everyIndicator).extend(candles));
});

it("Their example runs", () => assertMatch(run([Deno.execPath(), "run", "examples/indicators.ts"]), /rsi: 59\.27/));
