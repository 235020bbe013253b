// A service of two workers whose /metrics has a Prometheus histogram of each route's latency, a counter of its
// failures, and its percentiles over the last one and five minutes. At a scrape the workers send histograms to the
// primary.
// Run it with Node: `node latency_server.mjs [port] [metrics port]`.
import cluster from "node:cluster";
import { once } from "node:events";
import { createServer } from "node:http";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { Histogram, HistogramWindow } from "numring";

const WORKERS = 2;
const ROUTES = ["/search", "/checkout"];
const BASE_URL = "http://localhost";
/** In seconds. A histogram counts exactly at its bounds, so an exported bucket only ever rises. */
const BOUNDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
const EXPORTED = { bounds: BOUNDS, nan: "skip" };
const SPANS = { "1m": 60_000, "5m": 300_000 };
const PERCENTILES = [50, 99];
/** A scrape waits this long for a busy worker, whose counts otherwise show in the next one. */
const PATIENCE = 2000;
/** The wait before a worker is replaced, so that one that cannot start does not spin. */
const RESTART_DELAY = 200;

function runWorker() {
  const createRoute = () => ({
    unsent: new Histogram(EXPORTED),
    unsentFailures: 0,
    recent: new HistogramWindow(SPANS["5m"], { nan: "skip" }),
  });
  const routes = new Map(ROUTES.map((name) => [name, createRoute()]));
  createServer(async (request, response) => {
    if (!URL.canParse(request.url, BASE_URL)) return void response.writeHead(400).end();
    const { pathname, searchParams } = new URL(request.url, BASE_URL);
    const route = routes.get(pathname);
    if (route === undefined) return void response.writeHead(404).end();
    const start = performance.now();
    await sleep(5 + 20 * Math.random()); // Your own work goes here.
    const hasFailed = searchParams.has("fail");
    const seconds = (performance.now() - start) / 1000;
    route.unsent.append(seconds);
    route.recent.append(seconds);
    if (hasFailed) route.unsentFailures++;
    response.writeHead(hasFailed ? 500 : 200).end(`Hello from process ${process.pid}\n`);
  }).listen(Number(process.argv[2] ?? 8000), "127.0.0.1");

  process.on("message", (scrape) => {
    process.send({ scrape, reports: [...routes].map(([name, route]) => takeReport(name, route)) });
  });
}

/**
 * A worker sends only what is new, and the primary keeps the totals. So they never fall when a worker is replaced. One
 * that crashes loses the requests since the last scrape.
 */
function takeReport(name, route) {
  const recent = Object.values(SPANS).map((span) => route.recent.last(span).toHistogram().snapshot());
  const report = { name, latency: route.unsent.snapshot(), failures: route.unsentFailures, recent };
  route.unsent.clear();
  route.unsentFailures = 0;
  return report;
}

/** Gives no reports if the worker is gone, or takes too long. */
function reportsOf(worker, scrape) {
  return new Promise((resolve) => {
    const timer = setTimeout(finish, PATIENCE, []);
    function finish(reports) {
      worker.off("message", listen);
      clearTimeout(timer);
      resolve(reports);
    }
    function listen(reply) {
      if (reply.scrape === scrape) finish(reply.reports);
    }
    worker.on("message", listen).send(scrape, (error) => error && finish([]));
  });
}

/** Percentiles cannot be averaged, so the histograms themselves are merged. */
function percentileLines(name, reports) {
  return Object.keys(SPANS).flatMap((span, place) => {
    const recent = new Histogram({ nan: "skip" });
    for (const report of reports) if (report.name === name) recent.merge(Histogram.restore(report.recent[place]));
    return PERCENTILES.map((percentile) => {
      const labels = `route="${name}",window="${span}",percentile="${percentile}"`;
      return `http_recent_latency_seconds{${labels}} ${recent.quantile(percentile / 100)}`;
    });
  });
}

function histogramLines(name, latency) {
  const buckets = latency.countsAtMost([...BOUNDS, Infinity]).map((count, place) => {
    const bound = BOUNDS[place] ?? "+Inf";
    return `http_latency_seconds_bucket{route="${name}",le="${bound}"} ${count}`;
  });
  return [
    ...buckets,
    `http_latency_seconds_sum{route="${name}"} ${latency.sum()}`,
    `http_latency_seconds_count{route="${name}"} ${latency.count}`,
  ];
}

/** Prometheus' text format. Its own `rate` works out the requests and the failures for each second. */
function metricsText(totals, reports) {
  const family = (
    metric,
    type,
    help,
    linesOf,
  ) => [`# HELP ${metric} ${help}`, `# TYPE ${metric} ${type}`, ...ROUTES.flatMap(linesOf)];
  return [
    ...family(
      "http_latency_seconds",
      "histogram",
      "The latency since the start.",
      (name) => histogramLines(name, totals.get(name).latency),
    ),
    ...family(
      "http_failures_total",
      "counter",
      "The requests that failed.",
      (name) => `http_failures_total{route="${name}"} ${totals.get(name).failures}`,
    ),
    ...family("http_recent_latency_seconds", "gauge", "A recent percentile.", (name) => percentileLines(name, reports)),
    "",
  ].join("\n");
}

async function runPrimary() {
  const totals = new Map(ROUTES.map((name) => [name, { latency: new Histogram(EXPORTED), failures: 0 }]));
  function addToTotals({ reports }) {
    for (const { name, latency, failures } of reports) {
      totals.get(name).latency.merge(Histogram.restore(latency));
      totals.get(name).failures += failures;
    }
  }

  let scrapeCount = 0;
  const metrics = createServer(async (_, response) => {
    const scrape = ++scrapeCount;
    const replies = await Promise.all(Object.values(cluster.workers).map((worker) => reportsOf(worker, scrape)));
    response.writeHead(200, { "Content-Type": "text/plain; version=0.0.4" }).end(metricsText(totals, replies.flat()));
  }).listen(Number(process.argv[3] ?? 9464), "127.0.0.1");

  // This serialisation sends bytes as they are.
  cluster.setupPrimary({ serialization: "advanced" });
  const startWorker = () => cluster.fork().on("message", addToTotals);
  cluster.on("exit", () => setTimeout(startWorker, RESTART_DELAY));
  const workers = Array.from({ length: WORKERS }, startWorker);
  const [[{ port }]] = await Promise.all(workers.map((worker) => once(worker, "listening")));
  console.log(
    `Open http://127.0.0.1:${port}/search a few times, and then http://127.0.0.1:${metrics.address().port}/metrics`,
  );
}

if (cluster.isPrimary) await runPrimary();
else runWorker();
