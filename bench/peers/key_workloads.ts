import { ewmMean, rollingMean } from "../../mod.ts";
import { noise } from "../support.ts";
import { repeating, type Run, type Setting, type Workloads } from "./workload.ts";

const KEY_COUNT = 200;

async function arrowKeys(ids: Int32Array, type: "Dictionary" | "Utf8" | "Utf8View"): Promise<Iterable<unknown>> {
  const arrow = await import("apache-arrow");
  const names = Array.from(ids, (id) => `sensor-${id}`);
  const isDictionary = type === "Dictionary";
  const arrowType = isDictionary ? new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()) : new arrow[type]();
  return arrow.vectorFromArray(names, arrowType as never);
}

/** The same keys in each form that a table may have them in. */
const KEYS: Record<string, (ids: Int32Array) => Iterable<unknown> | Promise<Iterable<unknown>>> = {
  "integers": (ids) => ids,
  "runs": (ids) => ids.sort(),
  "dictionary": (ids) => arrowKeys(ids, "Dictionary"),
  "strings": (ids) => arrowKeys(ids, "Utf8"),
  "string views": (ids) => arrowKeys(ids, "Utf8View"),
};

const MEANS_BY_KEYS: Workloads = Object.fromEntries(
  Object.entries(KEYS).map(([form, keysOf]): [string, Workloads[string]] => [
    `mean by keys as ${form}`,
    async ({ backend }, length) => {
      const xs = noise(length);
      const by = await keysOf(Int32Array.from(xs, (x) => Math.floor(KEY_COUNT * (x + 1) / 2)));
      const out = new Float64Array(length);
      return repeating(length, () => rollingMean(xs, 20, { backend, by, out }));
    },
  ]),
);

function weighingByRuns({ backend }: Setting, length: number, nameOf: (id: number) => string): Run {
  const xs = noise(length);
  const by = Array.from(xs, (_, row) => nameOf(Math.floor(KEY_COUNT * row / length)));
  const out = new Float64Array(length);
  return repeating(length, () => ewmMean(xs, { span: 20 }, { backend, by, out }));
}

export const KEY_WORKLOADS: Workloads = {
  ...MEANS_BY_KEYS,
  /** Equal keys are made apart, as a parser makes them, so they are not one string in memory. */
  "ewm by texts in runs": (setting, length) => weighingByRuns(setting, length, (id) => `sensor-${id}`),
  "ewm by names in runs"(setting, length) {
    const names = Array.from({ length: KEY_COUNT }, (_, id) => `sensor-${id}`);
    return weighingByRuns(setting, length, (id) => names[id]);
  },
};
