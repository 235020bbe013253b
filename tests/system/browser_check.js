import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { build, stop } from "esbuild";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { estimateAfresh } from "../../examples/browser/usual_ways.ts";
import { ROOT, run } from "../../tools/shell.ts";
import { blocksOf } from "../support/examples.js";
import { noise } from "../support/signals.js";
import { photograph, withExample, withFolderServed, withPage } from "./chromium.js";
import { newFolder } from "./projects.js";
import { SCRATCH } from "./recordings.js";
import { RATE, wavOf } from "./wav_files.js";

const status = (page, text) => page.locator("#status", { hasText: text }).waitFor();
const figure = (page, id) => page.locator(`#${id}`, { hasText: /\d/ }).textContent().then(Number);
const captionOf = (section) => getComputedStyle(section, "::after").content;
const A_TIME = /^\d+(\.\d)? (ms|s|min)$/;

async function timesIn(page, row) {
  await page.locator(`#${row}[aria-busy=false]`).waitFor();
  return page.locator(`#${row} td`).allTextContents();
}

/** By BS.1770, a tone at −23 dBFS reads −23 LUFS in two channels, and 3 LU less in one. */
async function meterTone(page, channels, expected) {
  const name = `tone${channels}.wav`, path = join(SCRATCH, name);
  run([
    "sox",
    "-n",
    "-r",
    "48000",
    "-c",
    `${channels}`,
    "-b",
    "24",
    path,
    "synth",
    "20",
    "sine",
    "1000",
    "gain",
    "-23",
  ]);
  await page.setInputFiles("#file", path);
  await status(page, `${name}, which has ${channels} channel`);
  await page.locator("#shortTerm", { hasText: expected.toFixed(1) }).waitFor();
  assertAlmostEquals(await figure(page, "momentary"), expected, 0.15);
  assertAlmostEquals(await figure(page, "truePeak"), -23, 0.15);
}

for (const screen of ["desktop", "phone"]) {
  describe(`In Chromium, at ${screen} width`, () => {
    it("the meter measures a signal, files and the microphone", () =>
      withExample(screen, async (page) => {
        await page.click("text=Live meter");
        await page.click("#signal");
        await status(page, "built-in signal");
        assert(await figure(page, "shortTerm") > -40);
        await page.locator("#range", { hasText: /^[1-9]/ }).waitFor();
        await photograph(page, `meter-${screen}`);

        await meterTone(page, 2, -23);
        await meterTone(page, 1, -26);
        await page.setInputFiles("#file", join(ROOT, "LICENSE"));
        await status(page, "Cannot start");

        await page.click("#microphone");
        await status(page, "microphone");
        await page.locator("#shortTerm", { hasText: "–" }).waitFor();
        assert(await figure(page, "integrated") > -70);
        await page.click("#stop");
        await status(page, "Stopped");
      }));

    it("the series recovers from a spike, and the running sum does not", () =>
      withExample(screen, async (page) => {
        await status(page, "Sample 300,000");
        const mean = await figure(page, "lastMean");
        assert(Math.abs(await figure(page, "lastUsualMean") - mean) > 50);
        for (const row of ["meanTimes", "stdevTimes"]) {
          for (const time of await timesIn(page, row)) assertMatch(time, A_TIME);
        }
        const [median, running, afresh] = await timesIn(page, "medianTimes");
        assertEquals([A_TIME.test(median), running, A_TIME.test(afresh)], [true, "–", true]);
        await photograph(page, `series-${screen}`);

        await page.click("#spike");
        await status(page, "A million prices");
        assertEquals(await figure(page, "lastMean"), mean);
        assertAlmostEquals(await figure(page, "lastUsualMean"), mean, 0.011);

        await page.locator("#window").fill("5");
        await page.locator("#windowLength", { hasText: "100,000" }).waitFor();
        assertEquals(await page.getAttribute("#window", "aria-valuetext"), "100,000 samples");
        await page.locator("#lastMean", { hasNotText: mean.toFixed(2) }).waitFor();
        assertMatch((await timesIn(page, "medianTimes"))[0], A_TIME);
      }));

    it("the series says that it is working until its workers answer", () =>
      withExample(screen, async (page) => {
        const held = Promise.withResolvers();
        await page.route("**/*_worker.js", (route) => held.promise.then(() => route.continue()));
        await page.reload();
        await status(page, "Working out");
        assertEquals(await page.locator("#exact").evaluate(captionOf), '"Working…"');
        await photograph(page, `working-${screen}`);
        held.resolve();
        await timesIn(page, "meanTimes");
        assertEquals(await page.locator("#exact").evaluate(captionOf), "none");
      }));

    it("the live candles keep the bands of a backtest, with late ticks and across a restart", () =>
      withExample(screen, async (page) => {
        await page.click("text=Live candles");
        await status(page, "Made-up ticks");
        await page.check("#late");
        await page.locator("#droppedTicks", { hasText: /[1-9]/ }).waitFor();
        await page.click("#restart");
        await status(page, "Restarted");
        const closed = await figure(page, "closedBars");
        await page.waitForFunction((bars) => Number(document.getElementById("closedBars").value) >= bars, closed + 2);
        await page.click("#pause");
        assertEquals(await figure(page, "differingBars"), 0);
        const [lower, upper] = [await figure(page, "lower"), await figure(page, "upper")];
        assert(90 < lower && lower < upper && upper < 110);
        await photograph(page, `candles-${screen}`);
      }));
  });
}

const MEASURES = ["integrated", "shortTerm", "momentary", "range", "truePeak"];
const readings = (page) => Promise.all(MEASURES.map((id) => page.locator(`#${id}`).textContent()));

function toneOf(seconds, decibels) {
  const level = 10 ** (decibels / 20);
  return Float32Array.from({ length: seconds * RATE }, (_, frame) => level * Math.sin(2000 * Math.PI * frame / RATE));
}

function choose(page, name, planes, form) {
  return page.setInputFiles("#file", { name, mimeType: "audio/wav", buffer: wavOf(planes, { bytes: 3, ...form }) });
}

function withMeter(use) {
  return withExample("phone", async (page) => {
    await page.click("text=Live meter");
    await page.waitForLoadState();
    await use(page);
  });
}

describe("In Chromium, the meter", () => {
  it("measures a 5.1 file, without its LFE channel", () =>
    withMeter(async (page) => {
      await choose(page, "surround.wav", [-28, -28, -24, -10, -30, -30].map((level) => toneOf(2, level)));
      await status(page, "Finished surround.wav");
      // These are the levels of case 6 in EBU Tech 3341.
      assertAlmostEquals(await figure(page, "integrated"), -23, 0.15);
    }));

  it("gives what the demo does for a WAV file of any layout, rate and encoding", () =>
    withMeter(async (page) => {
      const tones = (...levels) => levels.map((level) => toneOf(2, level));
      for (
        const [name, planes, form] of [
          ["2.1", tones(-25, -25, -10), { mask: 0xb }],
          ["3.0", tones(-25, -25, -15), { mask: 0x7 }],
          ["3.1", tones(-30, -30, -25, -10), { mask: 0xf }],
          ["3.1-lfe-only", tones(-Infinity, -Infinity, -Infinity, -10), { mask: 0xf }],
          ["4.0", tones(-30, -30, -15, -15), { mask: 0x107 }],
          ["4.1", tones(-30, -30, -10, -25, -25), { mask: 0x3b }],
          ["6.0", tones(-30, -30, -30, -15, -25, -25), { mask: 0x707 }],
          ["6.1", tones(-30, -30, -30, -10, -20, -25, -25), { mask: 0x70f }],
          ["float64", tones(-20, -20), { bytes: 8, isFloat: true }],
          ["96k", [noise(2 * 96_000, 0.2)], { rate: 96_000 }],
          ["11k", [noise(2 * 11_025, 0.2)], { rate: 11_025 }],
        ]
      ) {
        const path = join(SCRATCH, `${name}.wav`);
        writeFileSync(path, wavOf(planes, form));
        const printed = run([Deno.execPath(), "task", "--quiet", "demo", path]);
        await page.setInputFiles("#file", path);
        await status(page, `Finished ${name}.wav`);
        await page.evaluate("new Promise(requestAnimationFrame)");
        for (const [id, label] of [["integrated", "Loudness"], ["truePeak", "True peak"]]) {
          const expected = Number(printed.match(new RegExp(`^${label} +(\\S+)`, "m"))[1]);
          const shown = await page.locator(`#${id}`).textContent();
          // Both round to a tenth, and the page may get a little silence after the end.
          assertAlmostEquals(Number(shown.replace("∞", "Infinity")), expected, 0.11, `${label} of ${name}`);
        }
      }
    }));

  it("says what it assumes of a file that names no speakers, or why it cannot meter one", () =>
    withMeter(async (page) => {
      await choose(page, "four.wav", new Array(4).fill(toneOf(0.5, -20)));
      await status(
        page,
        "Finished four.wav. The file does not name its speakers, so the usual layout of 4 is assumed.",
      );
      await choose(page, "three.wav", new Array(3).fill(toneOf(0.5, -20)));
      await status(page, "Cannot start: it does not say which speakers its 3 channels are for");
      await choose(page, "slow.wav", [toneOf(0.5, -20)], { rate: 4000 });
      await status(page, "Cannot start: loudness cannot be measured at 4000 Hz");
    }));

  it("leaves other formats to the browser", () =>
    withMeter(async (page) => {
      for (const [name, encoding] of [["tone.flac", []], ["mu-law.wav", ["-e", "mu-law"]]]) {
        const path = join(SCRATCH, name);
        run(["sox", "-n", "-r", "44100", "-c", "2", ...encoding, path, "synth", "2", "sine", "1000", "gain", "-23"]);
        await page.setInputFiles("#file", path);
        await status(page, `Finished ${name}`);
        assertAlmostEquals(await figure(page, "integrated"), -23, 0.15);
      }
    }));

  it("says that it has stopped when the microphone is taken away, and names one that is refused", () =>
    withMeter(async (page) => {
      await page.evaluate(() => {
        const devices = navigator.mediaDevices;
        const open = devices.getUserMedia.bind(devices);
        devices.getUserMedia = async (wanted) => globalThis.stream = await open(wanted);
      });
      await page.click("#microphone");
      await figure(page, "momentary");
      await page.evaluate('stream.getTracks()[0].dispatchEvent(new Event("ended"))');
      await status(page, "Stopped, since the microphone");
      assertEquals(await page.evaluate("stream.active"), false);

      await page.evaluate(() => {
        navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException("Denied", "NotAllowedError"));
      });
      await page.click("#microphone");
      await status(page, "Cannot start: this page may not use the microphone");
    }));

  it("finishes at the end of a file, with a peak in its last 2 ms", () =>
    withMeter(async (page) => {
      const samples = toneOf(1.005, -30);
      samples.set(toneOf(0.002, -1), samples.length - 0.002 * RATE);
      await choose(page, `${"long".repeat(40)}.wav`, [samples]);
      await status(page, "Finished");
      await page.locator("#truePeak", { hasText: /^-(0\.9|1\.0)$/ }).waitFor();
      await page.click("#reset");
      assertEquals(await readings(page), ["–", "–", "–", "–", "–"]);
    }));

  it("shows no earlier figures for a file that cannot be read, or that is too short", () =>
    withMeter(async (page) => {
      await choose(page, "first.wav", [toneOf(5, -20)]);
      await figure(page, "integrated");
      await page.setInputFiles("#file", join(ROOT, "LICENSE"));
      await status(page, "LICENSE is not audio that this browser can read, such as WAV");
      assertEquals(await readings(page), ["–", "–", "–", "–", "–"]);

      await choose(page, "first.wav", [toneOf(5, -20)]);
      await figure(page, "integrated");
      await choose(page, "click.wav", [toneOf(0.01, -6)]);
      await status(page, "Finished click.wav. A loudness needs at least 0.4 s");
      assertAlmostEquals(await figure(page, "truePeak"), -6, 0.2);
      assertEquals((await readings(page)).slice(0, 4), ["–", "–", "–", "–"]);
    }));

  it("says that it is reading a file, and warns when a stall loses audio", () =>
    withMeter(async (page) => {
      const held = Promise.withResolvers();
      await page.exposeFunction("whenReleased", () => held.promise);
      await page.evaluate(() => {
        const { arrayBuffer } = Blob.prototype;
        Blob.prototype.arrayBuffer = function () {
          return globalThis.whenReleased().then(() => arrayBuffer.call(this));
        };
      });
      await choose(page, "slow.wav", [toneOf(20, -20)]);
      await status(page, "Reading slow.wav");
      held.resolve();
      await figure(page, "momentary");
      await page.evaluate("for (const end = performance.now() + 2500; performance.now() < end;);");
      await page.locator("#warning", { hasText: "too busy" }).waitFor();
    }));
});

describe("The page of a million points", () => {
  it("shows the window of its slider after going back to it", () =>
    withExample("desktop", async (page) => {
      await page.locator("#window").fill("2");
      await page.click("text=Live meter");
      await page.goBack();
      await timesIn(page, "meanTimes");
      const chosen = Math.round(10 ** Number(await page.inputValue("#window")));
      assertEquals(await page.locator("#windowLength").textContent(), chosen.toLocaleString("en"));
    }));

  it("says so when a worker cannot be loaded", () =>
    withExample("desktop", async (page) => {
      await page.addInitScript("Worker = class extends Worker { constructor(_, o) { super('style.css', o); } }");
      page.removeAllListeners("console");
      await page.reload();
      await status(page, "Cannot run");
      assertEquals(await page.locator("#exact").evaluate(captionOf), "none");
    }));

  it("has an estimate that one slow batch does not spoil", () => {
    const { now } = performance;
    let time = 0;
    const takesTime = () => time += time === 0 ? 500 : 0.125;
    performance.now = () => time;
    try {
      assertEquals(estimateAfresh(new Float64Array(10_009), 10, takesTime, []), 1250);
    } finally {
      performance.now = now;
    }
  });
});

/** Bundles the recipes that start with these names, and opens a page of `html`. */
async function withRecipes(names, html, use) {
  const folder = newFolder(), alias = { numring: join(ROOT, "src/pure.ts") };
  for (const name of names) {
    const { code } = blocksOf("docs/recipes.md").find(({ code }) => code.startsWith(`// ${name}`));
    const stdin = { contents: code, resolveDir: ROOT };
    await build({ stdin, alias, bundle: true, format: "esm", outfile: join(folder, name) });
  }
  await stop();
  writeFileSync(join(folder, "index.html"), `${html}<script type="module" src="${names[0]}"></script>`);
  await withFolderServed(folder, (url) => withPage(url, "desktop", use));
}

it("The recipe of a worklet that feeds a meter works in Chromium", () =>
  withRecipes(["page.js", "tap.js"], "<button>Start</button><output></output>", async (page) => {
    await page.click("button");
    await page.locator("output", { hasText: "-23.0 LUFS" }).waitFor();
  }));

it("In Chromium a formula gives the stored run, also from its snapshot, and calendars have their borders", async () => {
  const folder = newFolder();
  const contents = `
    import { calendar, Formula } from "./src/pure.ts";
    import { wrongBorders } from "./tests/support/calendars.js";
    import { digestOf, everyFigure, everyScope, firstDifference, SCOPED_RUN, STORED_RUN } from "./tests/support/formulas.js";
    import { warningsOf } from "./tests/support/warnings.js";
    import snapshot from "./tests/snapshots/formula_v1/Formula.bin";
    import results from "./tests/snapshots/formula_v1/results.bin";
    import digests from "./tests/snapshots/formula_v2/results.bin";
    const scoped = new Formula(everyScope(SCOPED_RUN.duration), { by: "key" }).extend(SCOPED_RUN.rows);
    const { window, rows, savedAt } = STORED_RUN;
    const whole = new Formula(everyFigure(window)).extend(rows);
    const later = Formula.restore(snapshot, everyFigure(window)).extend(rows.slice(savedAt));
    let wrong;
    // One of the borders is asked for by a local time that happens twice.
    warningsOf(() => wrong = wrongBorders(calendar));
    document.querySelector("output").value = [
      firstDifference(whole, results, 0),
      firstDifference(later, results, savedAt),
      firstDifference(scoped.map((each) => [digestOf(each)]), digests, 0),
      wrong.length,
    ];`;
  const stdin = { contents, resolveDir: ROOT };
  const loader = { ".bin": "binary" };
  await build({ stdin, loader, bundle: true, format: "esm", target: "es2022", outfile: join(folder, "run.js") });
  await stop();
  writeFileSync(join(folder, "index.html"), '<output></output><script type="module" src="run.js"></script>');
  await withFolderServed(folder, (url) =>
    withPage(url, "desktop", async (page) => {
      assertEquals(await page.locator("output", { hasText: /\d/ }).textContent(), "-1,-1,-1,0");
    }));
});

/** A character for each column of a canvas: "#" if it has a blue pixel, and otherwise a space. */
function blueColumnsOf(canvas) {
  const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const columns = new Array(width).fill(" ");
  for (let at = 0; at < data.length; at += 4) if (data[at] < 50 && data[at + 2] > 200) columns[at / 4 % width] = "#";
  return columns.join("").trim();
}

it("The recipe of a uPlot chart draws its mean, with one gap, in Chromium", () =>
  withRecipes(["chart.js"], '<link rel="stylesheet" href="chart.css">', async (page) => {
    await page.locator("canvas").waitFor();
    await photograph(page, "chart");
    const line = await page.locator("canvas").evaluate(blueColumnsOf), [before, gap, ...after] = line.split(/( +)/);
    // The mean starts at minute 9, is last known at 619, is back at 729, and ends at 1,439.
    assertAlmostEquals(before.length / line.length, 610 / 1430, 0.01);
    assertAlmostEquals(gap.length / line.length, 110 / 1430, 0.01);
    assertEquals(after.length, 1);
  }));
