import { assertEquals, assertMatch } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { stop } from "esbuild";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundleOf } from "../../tools/bundle.ts";
import { ROOT } from "../../tools/shell.ts";
import { npmPackage } from "../../tools/toolchain.ts";
import { packed, project, withServer } from "./projects.js";

const CONFIG = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (modules = [(name = "worker", esModule = embed "worker.js")], compatibilityDate = "2026-12-01"))],
  sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")]
);`;

async function withWorker(entry, cwd, use) {
  const { code } = await bundleOf("{ default }", entry, cwd, { platform: "neutral", conditions: ["workerd"] });
  await stop();
  writeFileSync(join(cwd, "worker.js"), code);
  writeFileSync(join(cwd, "config.capnp"), CONFIG);
  const workerd = join(npmPackage("@cloudflare/workerd-linux-64", "1.20261211.1"), "bin/workerd");
  await withServer(
    [workerd, "serve", "config.capnp", "--control-fd=1"],
    cwd,
    /"port":(\d+)\D/,
    (port) => use(async (options) => (await fetch(`http://127.0.0.1:${port}/`, options)).json()),
  );
}

describe("In workerd", () => {
  it("the example worker keeps its figures", () =>
    withWorker(join(ROOT, "examples/edge_worker.ts"), project(), async (request) => {
      await request({ method: "POST", body: "[10, 30]" });
      assertMatch((await request({ method: "POST", body: '[1, "x"]' })).error, /must be a number/);
      const { mean, median, variance } = await request({ method: "POST", body: "[20]" });
      assertEquals([mean, median, variance], [20, 20, 100]);
    }));

  it("the npm package is pure, and waits without blocking", () =>
    withWorker("./edge_limits.js", project(["npm", "install", packed()]), async (request) => {
      const expected = {
        backend: "pure",
        samples: [1, 2, 3],
        written: 3,
        timedOut: 0,
        refusal: "UnsupportedError",
        peak: -6,
      };
      assertEquals(await request(), expected);
    }));
});
