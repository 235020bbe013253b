/**
 * The settings of a call in a snapshot, which docs/snapshot_format.md describes.
 * @module
 */
import { METHODS, NAN_POLICIES } from "../common/checks/statistics_options.ts";
import { isNumRingError } from "../common/errors.ts";
import type { ByteReader } from "../common/serialisation/byte_stream.ts";
import { kindWithId } from "./kinds.ts";
import { type CallSettings, checkSettings, durationNameOf, optionNamesOf } from "./settings.ts";

const FIRST_NAMES = [
  "id",
  "size",
  "nan",
  "minCount",
  "ddof",
  "q",
  "method",
  "prefersNewest",
  "seed",
  "adjusts",
  "agesGaps",
] as const;
const ALL_NAMES = [...FIRST_NAMES, "duration", "tolerance", "wrap", "maxHold"] as const;
/** What version 1 has no place for, and so always means. */
const FIRST_DEFAULTS = { duration: 0, tolerance: 0, wrap: 0, maxHold: Infinity };
const HIGHEST_FIRST_ID = 29;
const NO_MIN_COUNT = -1;

type Numbers = Record<typeof ALL_NAMES[number], number>;

function namedNumbersOf(settings: CallSettings): Numbers {
  const { kind, weighting, ddof, q, method, duration, tolerance, wrap, maxHold } = settings;
  const isExponential = kind.family === "exponential";
  const windowMinCount = settings.takesShortWindows ? settings.minCount : NO_MIN_COUNT;
  return {
    id: kind.id,
    size: isExponential ? weighting.alpha : settings.window,
    nan: Number(settings.skipsGaps),
    minCount: isExponential ? weighting.minCount : windowMinCount,
    ddof,
    q,
    method,
    prefersNewest: Number(settings.prefersNewest),
    seed: weighting.seed,
    adjusts: Number(weighting.adjusts),
    agesGaps: Number(weighting.agesGaps && !weighting.isTimed),
    duration,
    tolerance,
    wrap,
    maxHold,
  };
}

export function fitsFirstVersion(settings: CallSettings): boolean {
  const numbers = namedNumbersOf(settings);
  const hasDefaults = Object.entries(FIRST_DEFAULTS).every(([name, value]) => numbers[name as keyof Numbers] === value);
  return hasDefaults && numbers.id <= HIGHEST_FIRST_ID && numbers.size < Infinity;
}

/** Any weights come last. */
export function numbersOf(settings: CallSettings, version: number): number[] {
  const numbers = namedNumbersOf(settings);
  return (version === 1 ? FIRST_NAMES : ALL_NAMES).map((name) => numbers[name]).concat(settings.givenWeights);
}

/** They go through the checks that a user's do, and must then give the same numbers again. */
export function readSettings(reader: ByteReader, version: number): CallSettings {
  const entries = (version === 1 ? FIRST_NAMES : ALL_NAMES).map((name) => [name, reader.float()]);
  const saved: Numbers = { ...FIRST_DEFAULTS, ...Object.fromEntries(entries) };
  const kind = kindWithId(saved.id)!;
  reader.demand(kind !== undefined);
  const everyOption: Record<string, unknown> = {
    ...saved,
    nan: NAN_POLICIES[saved.nan],
    minCount: saved.minCount === NO_MIN_COUNT ? undefined : saved.minCount,
    method: METHODS[saved.method],
    ties: saved.prefersNewest === 1 ? "newest" : "oldest",
    adjust: saved.adjusts === 1,
    ageGaps: saved.agesGaps === 1,
    wrap: saved.wrap || undefined,
  };
  const options = Object.fromEntries(optionNamesOf(kind).map((name) => [name, everyOption[name]]));
  let reach: unknown = saved.size;
  if (saved.duration !== 0) reach = { time: 0, [durationNameOf(kind)]: saved.duration };
  if (kind.family === "lag") reach = saved.size - 1;
  if (kind.family === "weighted") reach = reader.floats(saved.size);
  let settings: CallSettings | undefined;
  try {
    settings = checkSettings(kind, reach, saved.q, options);
  } catch (error) {
    if (!isNumRingError(error)) throw error;
  }
  const again = settings && namedNumbersOf(settings);
  reader.demand(ALL_NAMES.every((name) => again?.[name] === saved[name]));
  reader.demand(version > 1 || fitsFirstVersion(settings!));
  return settings!;
}
