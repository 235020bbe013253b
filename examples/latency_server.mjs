// An HTTP server that reports its own p50, p99 and request rate over the last minute at /metrics.
// Run it with Node, Bun or `deno run -A`: `node latency_server.mjs [port]`.
import { createServer } from "node:http";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { TimeWindow } from "numring";

const latency = new TimeWindow(60_000);

const server = createServer(async (request, response) => {
  if (request.url === "/metrics") {
    const figures = {
      count: latency.count,
      perSecond: latency.rate(),
      p50: latency.median(),
      p99: latency.quantile(0.99),
    };
    response.setHeader("Content-Type", "application/json");
    response.end(JSON.stringify(figures));
    return;
  }
  const start = performance.now();
  response.once("close", () => latency.append(performance.now() - start));
  await sleep(5 + 20 * Math.random()); // Your own work goes here.
  response.end("Hello\n");
});

server.listen(Number(process.argv[2] ?? 8000), "127.0.0.1", () => {
  console.log(`Open http://127.0.0.1:${server.address().port}/ a few times, and then /metrics`);
});
