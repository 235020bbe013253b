// Serves the million-point series, the candles, the meter and the scope on localhost: `deno task example:browser [port]`.
import { build, stop } from "esbuild";
import { basename, extname, join } from "node:path";

const SCRIPTS = [
  "series.ts",
  "bands_worker.ts",
  "median_worker.ts",
  "candles.ts",
  "meter.ts",
  "scope.ts",
  "worklet.ts",
];
const ENTRIES = ["index.html", "candles.html", "meter.html", "scope.html", "style.css", ...SCRIPTS];
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
/** Without these a page has no SharedArrayBuffer. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const { outputFiles } = await build({
  entryPoints: ENTRIES.map((name) => join(import.meta.dirname!, name)),
  alias: {
    "numring": join(import.meta.dirname!, "../../src/pure.ts"),
    "numring/indicators": join(import.meta.dirname!, "../../src/indicators.ts"),
  },
  loader: { ".html": "copy" },
  bundle: true,
  format: "esm",
  outdir: "/",
  write: false,
});
await stop();
const files = new Map(outputFiles.map(({ path, text }) => [`/${basename(path)}`, text]));

Deno.serve({
  hostname: "127.0.0.1",
  port: Number(Deno.args[0] ?? 8000),
  onListen: ({ port }) => console.log(`Open http://localhost:${port}/`),
}, (request) => {
  const path = new URL(request.url).pathname.replace(/^\/$/, "/index.html");
  const text = files.get(path);
  if (text === undefined) return new Response("Not found", { status: 404 });
  return new Response(text, { headers: { ...ISOLATION, "Content-Type": `${TYPES[extname(path)]}; charset=utf-8` } });
});
