// A service of two workers that reports the p50, p99, rate and error rate of each route, over one and five minutes.
// The workers send snapshots to the primary, which merges them and serves /metrics for Prometheus.
// Run it with Node, after `npm install prom-client`: `node latency_server.mjs [port] [metrics port]`.
import cluster from "node:cluster";
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { HistogramWindow } from "numring";
import { Gauge, register } from "prom-client";

const WORKERS = 2;
const ROUTES = ["/search", "/checkout"];
const BASE_URL = "http://localhost";
const SPANS = { "1m": 60_000, "5m": 300_000 };
const QUANTILES = [0.5, 0.99];
/** A worker that is busy for longer than this is left out of a scrape. */
const PATIENCE = 2000;
/** The wait before a worker is replaced, so that one that cannot start does not spin. */
const RESTART_DELAY = 200;

/** A failure is 1 and a success 0, so their mean is the error rate. */
function createWindows() {
  return { latency: new HistogramWindow(SPANS["5m"]), failures: new HistogramWindow(SPANS["5m"]) };
}

function runWorker() {
  const routes = new Map(ROUTES.map((route) => [route, createWindows()]));
  createServer(async (request, response) => {
    if (!URL.canParse(request.url, BASE_URL)) return void response.writeHead(400).end();
    const { pathname, searchParams } = new URL(request.url, BASE_URL);
    const windows = routes.get(pathname);
    if (windows === undefined) return void response.writeHead(404).end();
    const start = performance.now();
    await sleep(5 + 20 * Math.random()); // Your own work goes here.
    const hasFailed = searchParams.has("fail");
    windows.latency.append((performance.now() - start) / 1000);
    windows.failures.append(+hasFailed);
    response.writeHead(hasFailed ? 500 : 200).end(`Hello from process ${process.pid}\n`);
  }).listen(Number(process.argv[2] ?? 8000), "127.0.0.1");

  process.on("message", (scrape) => {
    const saved = [...routes].map(([route, { latency, failures }]) => [route, latency.snapshot(), failures.snapshot()]);
    process.send({ scrape, saved });
  });
}

function snapshotsOf(worker, scrape) {
  return new Promise((resolve) => {
    const finish = (saved) => (worker.off("message", listen), clearTimeout(timer), resolve(saved));
    const listen = (reply) => reply.scrape === scrape && finish(reply.saved), timer = setTimeout(finish, PATIENCE, []);
    worker.on("message", listen).send(scrape, (error) => error && finish([]));
  });
}

/** Percentiles cannot be averaged, so the windows themselves are merged. */
async function mergeWorkers(scrape) {
  const replies = await Promise.all(Object.values(cluster.workers).map((worker) => snapshotsOf(worker, scrape)));
  const routes = new Map(ROUTES.map((route) => [route, createWindows()]));
  for (const [route, latency, failures] of replies.flat()) {
    routes.get(route).latency.merge(HistogramWindow.restore(latency));
    routes.get(route).failures.merge(HistogramWindow.restore(failures));
  }
  return routes;
}

async function runPrimary() {
  const gauge = (name, help, ...more) => new Gauge({ name, help, labelNames: ["route", "window", ...more] });
  const latencies = gauge("http_latency_seconds", "A percentile of the latency.", "percentile");
  const requests = gauge("http_recent_requests", "The requests in the window.");
  const rates = gauge("http_request_rate", "Requests a second.");
  const errors = gauge("http_error_ratio", "The share that failed.");
  let scrapes = 0;

  const metrics = createServer(async (_, response) => {
    for (const [route, { latency, failures }] of await mergeWorkers(++scrapes)) {
      for (const [window, span] of Object.entries(SPANS)) {
        const recent = latency.last(span), labels = { route, window };
        recent.quantiles(QUANTILES).forEach((value, at) =>
          latencies.set({ ...labels, percentile: 100 * QUANTILES[at] }, value)
        );
        requests.set(labels, recent.count);
        rates.set(labels, recent.rate());
        errors.set(labels, failures.last(span).mean());
      }
    }
    response.writeHead(200, { "Content-Type": register.contentType }).end(await register.metrics());
  }).listen(Number(process.argv[3] ?? 9464), "127.0.0.1");

  // This serialisation sends bytes as they are.
  cluster.setupPrimary({ serialization: "advanced" });
  cluster.on("exit", () => setTimeout(() => cluster.fork(), RESTART_DELAY));
  const workers = Array.from({ length: WORKERS }, () => cluster.fork());
  const [[{ port }]] = await Promise.all(workers.map((worker) => once(worker, "listening")));
  console.log(
    `Open http://127.0.0.1:${port}/search a few times, and then http://127.0.0.1:${metrics.address().port}/metrics`,
  );
}

if (cluster.isPrimary) await runPrimary();
else runWorker();
