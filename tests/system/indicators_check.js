// The recipes for indicators, as they stand in docs/recipes.md, beside the real TA-Lib.
import { assert, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { askPython } from "../../tools/toolchain.ts";
import { blocksOf } from "../support/examples.js";
import { noise } from "../support/signals.js";

/** The bars that the slowest indicator needs: 26 for the MACD, and 8 more for its signal. */
const WARM_UP = 26 + 8;
const SAME_TO_THE_BIT = ["sma", "vwap", "aroonUp", "aroonDown"];

/** Highs and lows are in whole units, so that Aroon meets ties. */
const [steps, drifts] = [noise(2000), noise(2000, 1, 2)];
const candles = Array.from(steps, (step, bar) => {
  const close = Math.round(100 * (100 + 9 * Math.sin(bar / 40) + 3 * step)) / 100;
  const benchmark = 50 + 4 * Math.sin(bar / 40) + step + drifts[bar];
  return { high: Math.ceil(close + 0.1), low: Math.floor(close - 0.1), close, volume: 1000 + bar % 97, benchmark };
});

const answers = askPython("tests/system/fixtures/indicators.py", candles);

async function fromRecipe(name) {
  const { code } = blocksOf("docs/recipes.md").find(({ code }) => code.includes(`export function ${name}(`));
  const source = code.replace('"numring"', JSON.stringify(import.meta.resolve("../../mod.ts")))
    .replace(/^console\.log.*/gm, "");
  return (await import(`data:text/javascript,${encodeURIComponent(source)}`))[name];
}

function assertLikeTaLib(name, line) {
  const first = answers[name].findIndex((value) => value !== null);
  const wrong = answers[name].findIndex((value, bar) => bar >= first && !(Math.abs(line[bar] - value) <= 1e-7));
  assert(
    first > 0 && first < WARM_UP && wrong < 0,
    `${name} is ${line[wrong]} at ${wrong}, not ${answers[name][wrong]}`,
  );
}

it("The indicators from candles are TA-Lib's", async () => {
  const lines = (await fromRecipe("indicators"))(candles);
  assertEquals(Object.keys(lines), Object.keys(answers));
  for (const [name, line] of Object.entries(lines)) assertLikeTaLib(name, line);
});

it("The live indicators are TA-Lib's too, and four are those of the series to the bit", async () => {
  const lines = (await fromRecipe("indicators"))(candles), bars = candles.map((await fromRecipe("liveIndicators"))());
  const lineOf = (name) => bars.map((bar) => bar[name]);
  for (const name of Object.keys(answers)) assertLikeTaLib(name, lineOf(name));
  for (const name of SAME_TO_THE_BIT) assertEquals(lineOf(name).slice(WARM_UP), [...lines[name]].slice(WARM_UP));
});
