// A Cloudflare Worker that keeps an hour of latencies in a Durable Object, so that they outlive an eviction or a restart.
// Bind the class `Latencies` as `LATENCIES`. POST a JSON array of numbers; every reply gives the figures.
import { isNumRingError, TimeWindow } from "numring";

interface Storage {
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<void>;
}

interface Namespace {
  getByName(name: string): { fetch(request: Request): Promise<Response> };
}

const HOUR = 3_600_000;
/** A sample takes 16 bytes of a snapshot, and a stored value may be limited to 128 KiB. */
const MAX_SAMPLES = 8000;

export class Latencies {
  readonly #storage: Storage;
  readonly #window: Promise<TimeWindow>;

  constructor({ storage }: { storage: Storage }) {
    this.#storage = storage;
    this.#window = storage.get("window").then((bytes) =>
      bytes === undefined ? new TimeWindow(HOUR, { maxSamples: MAX_SAMPLES }) : TimeWindow.restore(bytes)
    );
  }

  async fetch(request: Request): Promise<Response> {
    const window = await this.#window;
    if (request.method === "POST") {
      try {
        window.extend(await request.json());
      } catch (error) {
        if (!isNumRingError(error) && !(error instanceof SyntaxError)) throw error;
        return Response.json({ error: error.message }, { status: 400 });
      }
      await this.#storage.put("window", window.snapshot());
    }
    return Response.json({ ...window.summary(), median: window.median(), p99: window.quantile(0.99) });
  }
}

export default {
  fetch(request: Request, { LATENCIES }: { LATENCIES: Namespace }): Promise<Response> {
    return LATENCIES.getByName("all").fetch(request);
  },
};
