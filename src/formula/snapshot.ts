/**
 * The snapshot of a `Formula`, which docs/snapshot_format.md describes.
 * @module
 */
import { METHODS, NAN_POLICIES } from "../common/checks/statistics_options.ts";
import { FLOAT64_TYPE, type PlainArray } from "../common/dtypes.ts";
import { isNumRingError } from "../common/errors.ts";
import { headOf, NUMBER, type Values } from "../common/serialisation/fields.ts";
import { encodeParts, type Saved } from "../common/serialisation/snapshot_format.ts";
import { demand, float64LengthIn } from "../ring/snapshots.ts";
import { kindWithId } from "./kinds.ts";
import type { Run } from "./run.ts";
import { type CallSettings, checkSettings, optionNamesOf } from "./settings.ts";
import { Site } from "./site.ts";

export const FORMAT = { className: "Formula", fields: { length: NUMBER, callCount: NUMBER }, options: [] } as const;

/** The numbers that come before a call's weights and its state. */
const HEAD_LENGTH = 11;
const NO_MIN_COUNT = -1;

function numbersOf(settings: CallSettings): number[] {
  const { kind, weighting } = settings;
  const isExponential = kind.family === "exponential";
  const windowMinCount = settings.takesShortWindows ? settings.minCount : NO_MIN_COUNT;
  return [
    kind.id,
    isExponential ? weighting.alpha : settings.window,
    Number(settings.skipsGaps),
    isExponential ? weighting.minCount : windowMinCount,
    settings.ddof,
    settings.q,
    settings.method,
    Number(settings.prefersNewest),
    weighting.seed,
    Number(weighting.adjusts),
    Number(weighting.agesGaps),
  ];
}

export function saveRun({ owner, sites, length }: Run): PlainArray<"uint8"> {
  const parts = sites.flatMap(({ settings, call }) => [numbersOf(settings), settings.givenWeights, call.save()]);
  return encodeParts(owner, FLOAT64_TYPE, headOf(FORMAT, { length, callCount: sites.length }), parts);
}

/** Fills a run that has had no row. */
export function loadRun(run: Run, saved: Saved, { length, callCount: siteCount }: Values<typeof FORMAT.fields>): void {
  const cellCount = float64LengthIn(saved, Infinity, 1);
  demand(saved, Number.isSafeInteger(length) && length >= 0, "its length", length);
  let at = 0;
  const read = (count: number): Float64Array => {
    demand(saved, Number.isInteger(count) && count >= 0 && at + count <= cellCount, "the length of a call", count);
    at += count;
    return saved.samples.subarray(at - count, at);
  };
  while (at < cellCount) {
    const site = new Site(readSettings(saved, read));
    const state = read(site.call.savedLength(length));
    demand(saved, length > 0 && site.call.load(state, length), "the state of a call", state);
    run.sites.push(site);
  }
  demand(saved, run.sites.length === siteCount, "its number of calls", siteCount);
  // A stored -0 must become 0.
  run.length = length === 0 ? 0 : length;
  run.followsSnapshot = length > 0;
}

/** They go through the checks that a user's do, and must then give the same numbers again. */
function readSettings(saved: Saved, read: (count: number) => Float64Array): CallSettings {
  const head = read(HEAD_LENGTH);
  const [code, size, nan, minCount, ddof, q, method, prefersNewest, seed, adjusts, agesGaps] = head;
  const kind = kindWithId(code);
  demand(saved, kind !== undefined && kind.family !== "gauge", "the kind of a call", code);
  const everyOption: Record<string, unknown> = {
    nan: NAN_POLICIES[nan],
    minCount: minCount === NO_MIN_COUNT ? undefined : minCount,
    ddof,
    method: METHODS[method],
    ties: prefersNewest === 1 ? "newest" : "oldest",
    seed,
    adjust: adjusts === 1,
    ageGaps: agesGaps === 1,
  };
  const options = Object.fromEntries(optionNamesOf(kind!).map((name) => [name, everyOption[name]]));
  let reach: unknown = size;
  if (kind!.family === "lag") reach = size - 1;
  if (kind!.family === "weighted") reach = read(size);
  let settings: CallSettings | undefined;
  try {
    settings = checkSettings(kind!, reach, q, options);
  } catch (error) {
    if (!isNumRingError(error)) throw error;
  }
  const isSound = settings !== undefined && numbersOf(settings).every((number, place) => number === head[place]);
  demand(saved, isSound, "the settings of a call", head);
  return settings!;
}
