import { assertEquals } from "@std/assert";
import { existsSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { ROOT, run } from "../../tools/shell.ts";
import { withServer } from "./projects.js";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--mute-audio",
];
const FAKE_MICROPHONE = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"];
const SCREENS = {
  desktop: { viewport: { width: 1040, height: 600 } },
  phone: { viewport: { width: 375, height: 700 } },
  laptop: { viewport: { width: 1280, height: 900 } },
  touchPhone: { viewport: { width: 390, height: 844 }, deviceScaleFactor: 3, hasTouch: true, isMobile: true },
};

/** Opens a page in Chromium. It must print no warning or error, and must not be wider than the screen. */
export async function withPage(url, screen, use) {
  const executablePath = run(["which", "chromium"]).trim(), problems = [];
  const browser = await chromium.launch({ executablePath, args: [...QUIET, ...FAKE_MICROPHONE] });
  try {
    const page = await browser.newPage(SCREENS[screen]);
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && problems.push(message.text()));
    await page.goto(url);
    await use(page);
    const { width } = SCREENS[screen].viewport;
    assertEquals([problems, await page.evaluate("document.documentElement.scrollWidth")], [[], width]);
  } finally {
    await browser.close();
  }
}

/** Opens the first page of examples/browser. */
export function withExample(screen, use) {
  const command = [Deno.execPath(), "run", "-A", "examples/browser/serve.ts", "0"];
  return withServer(command, ROOT, /(http\S+)\n/, (url) => withPage(url, screen, use));
}

export function photograph(page, name) {
  return page.screenshot({ path: join(ROOT, `.build/${name}.png`), fullPage: true });
}

/** Serves a folder with the headers that a SharedArrayBuffer needs. */
export async function withFolderServed(folder, use) {
  const isolation = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const path = join(folder, new URL(url).pathname.replace(/\/$/, "/index.html"));
    if (!existsSync(path)) return new Response(null, { status: path.endsWith("favicon.ico") ? 204 : 404 });
    const type = { ".html": "text/html", ".css": "text/css" }[extname(path)] ?? "text/javascript";
    return new Response(readFileSync(path), { headers: { ...isolation, "Content-Type": type } });
  });
  try {
    await use(`http://127.0.0.1:${server.addr.port}/`);
  } finally {
    await server.shutdown();
  }
}
