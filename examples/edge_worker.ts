// A worker for workerd and similar hosts. POST a JSON array of latencies; every reply gives the figures of the last 1000.
import { isNumRingError, RunningQuantileBuffer, RunningSummaryBuffer } from "../src/pure.ts";

const summary = new RunningSummaryBuffer(1000);
const quantiles = new RunningQuantileBuffer(1000);

export default {
  async fetch(request: Request): Promise<Response> {
    if (request.method === "POST") {
      try {
        const latencies = await request.json();
        for (const buffer of [summary, quantiles]) buffer.extend(latencies, { warnSize: false });
      } catch (error) {
        if (!isNumRingError(error) && !(error instanceof SyntaxError)) throw error;
        return Response.json({ error: error.message }, { status: 400 });
      }
    }
    return Response.json({ ...summary.summary(), median: quantiles.median(), p99: quantiles.quantile(0.99) });
  },
};
