import * as sdk from "@opentelemetry/sdk-metrics";
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { readFileSync } from "node:fs";
import prometheus from "prom-client";
import { ConfigurationError, DataTypeError, Histogram, HistogramWindow } from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { picker, range } from "../support/setup.js";
import { resealed } from "../support/snapshots.js";

const BOUNDS = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];
const countsOf = (samples, bounds) => bounds.map((bound) => samples.filter((sample) => sample <= bound).length);

class Scraper extends sdk.MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

describe("Histograms with bounds", () => {
  it("give the buckets of prom-client and of the OpenTelemetry SDK at every scrape", async () => {
    const pick = picker(1);
    const ours = new Histogram({ bounds: BOUNDS });
    const prom = new prometheus.Histogram({ name: "latency", help: "latency", buckets: BOUNDS, registers: [] });
    const scraper = new Scraper();
    const advice = { explicitBucketBoundaries: BOUNDS };
    const otel = new sdk.MeterProvider({ readers: [scraper] }).getMeter("test").createHistogram("latency", { advice });
    for (let scrape = 0; scrape < 40; scrape++) {
      for (let request = pick([1, 2, 50]); request > 0; request--) {
        const latency = pick(BOUNDS) * pick([1, 1 + 2 ** -52, 1.0001, 1.002, 1.01, 0.999, 0.6]);
        ours.append(latency);
        prom.observe(latency);
        otel.record(latency);
      }
      const atMost = ours.countsAtMost([...BOUNDS, Infinity]);
      const exported = (await prom.get()).values.filter(({ metricName }) => metricName === "latency_bucket");
      assertEquals(atMost, exported.map(({ value }) => value));
      const [point] = (await scraper.collect()).resourceMetrics.scopeMetrics[0].metrics[0].dataPoints;
      assertEquals(atMost.map((count, place) => count - (atMost[place - 1] ?? 0)), point.value.buckets.counts);
    }
  });

  it("count a sample just above a bound as above it", () => {
    const latency = new Histogram({ bounds: [1, 2.5] });
    latency.extend([1.01, 1.01]);
    assertEquals(latency.countsAtMost([1, 2.5]), [0, 2]);
    latency.append(0.5);
    assertEquals(latency.countsAtMost([1, 2.5]), [1, 3]);
    latency.clear();
    latency.extend(range(0, 1000).map((request) => request < 900 ? 0.2 : 1.002));
    assertEquals(latency.shareAbove(1), 0.1);
  });

  it("put a gap in no bucket, with or without bounds", () => {
    for (const histogram of [new Histogram(), new Histogram({ bounds: [2] }), new HistogramWindow(1e9)]) {
      histogram.extend([1, NaN, 3]);
      assertEquals(histogram.countsAtMost([2, Infinity]), [1, 2]);
    }
  });

  it("stay exact through views, merges and snapshots, and rise between the bounds too", () => {
    const bounds = [-1, 0, 1, 1.001, 1.002];
    const between = [-Infinity, -1.0001, -1, -0.9999, 0, 0.9999, 1, 1.0005, 1.001, 1.002, 1.003, Infinity];
    for (let seed = 1; seed <= 30; seed++) {
      const pick = picker(seed);
      // A step of one or two values keeps no buckets, so those counts are tried too.
      const values = range(0, pick([1, 2, 3, 12])).map(() => pick([...between, -0]));
      const create = () => new HistogramWindow(100, { bounds, steps: 10, clock: "manual" });
      let window = create();
      const rows = [];
      for (let time = 0; time < 250; time += pick([1, 1, 9])) {
        rows.push({ value: pick(values), time });
        const target = pick([window, window, create()]);
        target.append(rows.at(-1).value, time);
        if (target !== window) window.merge(target);
        if (pick(range(0, 30)) === 0) window = HistogramWindow.restore(window.snapshot());
        const span = pick([10, 30, 100]);
        const held = rows.filter((row) => row.time >= time - time % 10 + 10 - span).map(({ value }) => value);
        const view = window.last(span);
        const doubled = view.toHistogram();
        doubled.merge(doubled);
        assertEquals(view.countsAtMost(bounds), countsOf(held, bounds));
        assertEquals(Histogram.restore(doubled.snapshot()).countsAtMost(bounds), countsOf([...held, ...held], bounds));
        assertEquals(view.shareAbove(1), held.filter((value) => value > 1).length / held.length);
        assert(view.countsAtMost(between).every((count, place, all) => count >= (all[place - 1] ?? 0)));
      }
    }
  });

  it("refuse bounds that do not rise, and a merge with other bounds", () => {
    for (const bounds of [[1, 1], [2, 1], [1, NaN], [1, Infinity], [1, "2"]]) {
      assertRefused(() => new Histogram({ bounds }), ConfigurationError, "bounds[1] must be a finite number above");
    }
    assertRefused(() => new Histogram({ bounds: [-Infinity] }), ConfigurationError, "bounds[0]");
    assertRefused(() => new HistogramWindow(60, { bounds: 5 }), ConfigurationError, "bounds must be a list");
    for (const create of [(options) => new Histogram(options), (options) => new HistogramWindow(1e9, options)]) {
      const own = create({ bounds: [1, 2] });
      for (const bounds of [undefined, [1], [1, 3]]) {
        const other = create({ bounds });
        other.append(1);
        assertRefused(() => own.merge(other), ConfigurationError, "the other's bounds");
      }
      assertEquals(own.count, 0);
    }
  });

  for (const [Class, version] of [[Histogram, 2], [HistogramWindow, 3]]) {
    it(`open from a stored ${Class.name} of version ${version}, unless its counts disagree`, () => {
      const bytes = new Uint8Array(readFileSync(`tests/snapshots/histogram_v${version}/${Class.name}.bin`));
      const histogram = Class.restore(bytes);
      assertEquals([histogram.countsAtMost([1, 2.5]), histogram.count, histogram.max()], [[1, 3], 4, 2.501]);
      assertEquals(histogram.snapshot(), bytes);
      const lastCount = bytes.length - 5;
      assertRefused(() => Class.restore(resealed(bytes.with(lastCount, 9))), DataTypeError, "damaged");
    });
  }
});
