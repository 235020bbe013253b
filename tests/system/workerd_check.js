import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stop } from "esbuild";
import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleOf } from "../../tools/bundle.ts";
import { ROOT } from "../../tools/shell.ts";
import { npmPackage } from "../../tools/toolchain.ts";
import { BORDERS } from "../support/calendars.js";
import { packed, project, withServer } from "./projects.js";

const DURABLE = `
  durableObjectNamespaces = [(className = "Latencies", uniqueKey = "latencies")],
  durableObjectStorage = (localDisk = "disk"),
  bindings = [(name = "LATENCIES", durableObjectNamespace = "Latencies")],`;

const configWith = (settings) =>
  `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [
    (name = "main", worker = (${settings}
      modules = [(name = "worker", esModule = embed "worker.js")], compatibilityDate = "2026-12-01")),
    (name = "disk", disk = (path = "storage", writable = true))
  ],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]
);`;

/** Bundles a worker against the npm package. Gives a function that runs workerd for as long as `use` takes. */
async function deploy(file, names, settings = "") {
  const cwd = project(["npm", "install", packed()]);
  cpSync(join(ROOT, file), join(cwd, "entry.ts"));
  const { code } = await bundleOf(names, "./entry.ts", cwd, { platform: "neutral", conditions: ["workerd"] });
  await stop();
  writeFileSync(join(cwd, "worker.js"), code);
  writeFileSync(join(cwd, "config.capnp"), configWith(settings));
  mkdirSync(join(cwd, "storage"));
  const workerd = join(npmPackage("@cloudflare/workerd-linux-64", "1.20261211.1"), "bin/workerd");
  return (use) =>
    withServer(
      [workerd, "serve", "config.capnp", "--control-fd=1"],
      cwd,
      /"port":(\d+)\D/,
      (port) => use(async (options) => (await fetch(`http://127.0.0.1:${port}/`, options)).json()),
    );
}

describe("In workerd", () => {
  it("the example's Durable Object keeps its window across a restart", async () => {
    const withWorker = await deploy("examples/edge_worker.ts", "{ default, Latencies }", DURABLE);
    await withWorker(async (request) => {
      await request({ method: "POST", body: "[10, 30]" });
      assertMatch((await request({ method: "POST", body: '[1, "x"]' })).error, /must be a number/);
    });
    await withWorker(async (request) => {
      const { sum, mean, median, variance } = await request({ method: "POST", body: "[20]" });
      assertEquals([sum, mean, median, variance], [60, 20, 20, 100]);
    });
  });

  it("the npm package is pure, waits without blocking, and has the same calendars", async () => {
    const withWorker = await deploy("tests/system/fixtures/edge_limits.js", "{ default }");
    const expected = {
      backend: "pure",
      reason: 'this is the "./pure" entry, which is also the main entry in browsers and at the edge',
      samples: [1, 2, 3],
      written: 3,
      timedOut: 0,
      refusal: "UnsupportedError",
      peak: -6,
    };
    await withWorker(async (request) => {
      assertEquals(await request(), expected);
      for (const [period, timeZone, time, start, end, offset] of BORDERS) {
        const body = JSON.stringify({ period, timeZone, offset, time });
        assertEquals(await request({ method: "POST", body }), [Date.parse(start), Date.parse(end)]);
      }
    });
  });
});
