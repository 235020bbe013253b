import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { ROOT, run } from "../../tools/shell.ts";
import { withServer } from "./projects.js";
import { SCRATCH } from "./recordings.js";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--mute-audio",
];
const FAKE_MICROPHONE = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"];

async function tryPage(page, url) {
  const problems = [], status = (text) => page.locator("#status", { hasText: text }).waitFor();
  const figure = (id) => page.locator(`#${id}`, { hasText: /\d/ }).textContent().then(Number);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
  await page.goto(url);

  await page.click("#signal");
  await status("built-in signal");
  assert(await figure("shortTerm") > -40);
  // Long enough to fill the plot, for the picture in the README.
  await page.waitForTimeout(12_200);
  assert(await figure("range") > 1);
  await page.screenshot({ path: join(ROOT, ".build/meter.png"), fullPage: true });

  const tone = join(SCRATCH, "tone.wav");
  run(["sox", "-n", "-r", "48000", "-c", "2", "-b", "24", tone, "synth", "8", "sine", "1000", "gain", "-23"]);
  await page.setInputFiles("#file", tone);
  await status("tone.wav");
  await page.locator("#shortTerm", { hasText: "-23.0" }).waitFor();
  for (const id of ["momentary", "truePeak"]) assertAlmostEquals(await figure(id), -23, 0.15);

  await page.setInputFiles("#file", join(ROOT, "LICENSE"));
  await status("Cannot start");

  await page.click("#microphone");
  await status("microphone");
  await page.locator("#shortTerm", { hasText: "–" }).waitFor();
  assert(await figure("integrated") > -70);
  await page.click("#stop");
  await status("Stopped");
  assertEquals(problems, []);
}

it("The live meter measures a signal, a file and the microphone in Chromium", () =>
  withServer([Deno.execPath(), "run", "-A", "examples/browser/serve.ts", "0"], ROOT, /(http\S+)\n/, async (url) => {
    const executablePath = run(["which", "chromium"]).trim();
    const browser = await chromium.launch({ executablePath, args: [...QUIET, ...FAKE_MICROPHONE] });
    try {
      await tryPage(await browser.newPage({ viewport: { width: 1040, height: 700 } }), url);
    } finally {
      await browser.close();
    }
  }));
