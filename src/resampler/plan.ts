/**
 * A resampler's arguments, once they are checked.
 * @module
 */
import { CREATE } from "../common/checks/actions.ts";
import {
  checkCallback,
  checkChoice,
  checkSetting,
  complaint,
  NON_NEGATIVE,
  type Owner,
  POSITIVE,
  type Rule,
} from "../common/checks/arguments.ts";
import { checkTime, inUnitsOf, type Time } from "../common/checks/times.ts";
import { ConfigurationError } from "../common/errors.ts";
import { KEY_OPTIONS, type KeyOptions } from "../common/key_table.ts";
import {
  BUCKET_OPTIONS,
  type BucketOptions,
  type BucketRules,
  checkBucketRules,
  CLOSED_ENDS,
  isFilled,
} from "../figures/bucket_rules.ts";
import { checkOutputs, type Output } from "../figures/buckets.ts";
import { Bucketing } from "../time/bucketing.ts";
import { type CalendarCuts, CUTS_OF_CALENDARS } from "../time/calendar_cuts.ts";
import { EvenCuts } from "../time/cuts.ts";

/** The options of `Resampler`, but for `onClose`. */
export interface ResamplerSettings<By extends string = string> extends BucketOptions, KeyOptions<By> {
  /** Time is cut at `origin` + k × `every`. The default is 0. A calendar takes none. */
  origin?: Time;
  /** Under `"right"`, a bucket holds its end and not its start, and its time is its end. The default is `"left"`. */
  closed?: "left" | "right";
  /** How long a bucket stays open after its end, for rows that are late. The default is 0. */
  lateness?: number;
  /** A row for a closed bucket is by default a `ValueRangeError`. Under `"drop"` it is counted in `dropped`. */
  late?: "error" | "drop";
  /** Guards against wrong timestamps. Time is then the highest reading of this function so far, and no row moves it. */
  clock?: () => Time;
  /** A row that is more than this ahead of the `clock` is treated as a late one is. The default is a minute. */
  maxAhead?: number;
}

/**
 * Where a row's sample and weight are among the columns that are read.
 * @internal
 */
export interface Weighted {
  readonly output: Output;
  readonly sampleAt: number;
  readonly weightAt: number;
}

/** @internal */
export interface Plan extends BucketRules {
  readonly owner: Owner;
  readonly bucketing: Bucketing<number>;
  /** The cuts again, if they are those of a calendar. */
  readonly calendar: CalendarCuts | undefined;
  readonly lateness: number;
  readonly late: typeof LATE_POLICIES[number];
  readonly clock: (() => Time) | undefined;
  readonly maxAhead: number;
  readonly outputs: readonly Output[];
  /** The columns that are read from a row. Those that have figures come first, and then any that are only weights. */
  readonly columnNames: readonly string[];
  /** For each column that has figures, whether one of them needs the samples themselves. */
  readonly keepsSamples: readonly boolean[];
  readonly weighted: readonly Weighted[];
  /** Whether any figure depends on the sample before its bucket. */
  readonly reachesBack: boolean;
}

export const OPTIONS: readonly string[] = /* @__PURE__ */ BUCKET_OPTIONS.concat(
  KEY_OPTIONS,
  ["onClose", "origin", "closed", "lateness", "late", "clock", "maxAhead"],
);
export const LATE_POLICIES = ["error", "drop"] as const;

const EVERY: Rule = { text: 'a positive number, or a calendar such as calendar("1d")', holds: POSITIVE.holds };
const MINUTE = 60_000;
/** The figures that need no samples to be kept. */
const RUNNING: readonly Output["statistic"][] = ["count", "sum", "mean", "weightedMean", "min", "max", "first", "last"];

export function planOf(owner: Owner, every: unknown, figures: unknown, options: ResamplerSettings = {}): Plan {
  const calendar = CUTS_OF_CALENDARS.get(every as object);
  calendar?.refuseOrigin(owner, CREATE, options.origin);
  const { origin = 0, maxAhead } = options;
  const cuts = calendar ??
    new EvenCuts(checkSetting(owner, CREATE, "every", every, EVERY), checkTime(owner, CREATE, "origin", origin));
  const rules = checkBucketRules(owner, CREATE, options);
  const outputs = checkOutputs(owner, CREATE, figures, rules.skipsGaps);
  if (options.by !== undefined && outputs.some(({ name }) => name === "key")) {
    throw complaint(ConfigurationError, owner, CREATE, 'under by, a figure must not be named "key"', "key");
  }
  const clock = checkCallback(owner, CREATE, "clock", options.clock);
  if (clock === undefined && maxAhead !== undefined) {
    throw complaint(ConfigurationError, owner, CREATE, "maxAhead needs the option clock", maxAhead);
  }
  return {
    ...rules,
    ...layoutOf(outputs),
    owner,
    bucketing: new Bucketing<number>(
      cuts,
      checkChoice(owner, CREATE, "closed", options.closed, CLOSED_ENDS) === "right",
    ),
    calendar,
    lateness: checkSetting(owner, CREATE, "lateness", options.lateness, NON_NEGATIVE, 0),
    late: checkChoice(owner, CREATE, "late", options.late, LATE_POLICIES),
    clock,
    maxAhead: checkSetting(owner, CREATE, "maxAhead", maxAhead, NON_NEGATIVE, inUnitsOf(calendar, MINUTE)),
    outputs,
    reachesBack: outputs.some((output) => output.statistic === "increase" || isFilled(output, rules)),
  };
}

function layoutOf(outputs: readonly Output[]): Pick<Plan, "columnNames" | "keepsSamples" | "weighted"> {
  const figured = [...new Set(outputs.map(({ column }) => column))];
  const weightedOutputs = outputs.filter(({ weights }) => weights !== undefined);
  const columnNames = [...new Set([...figured, ...weightedOutputs.map(({ weights }) => weights!)])];
  return {
    columnNames,
    keepsSamples: figured.map((name) =>
      outputs.some(({ column, statistic }) => column === name && !RUNNING.includes(statistic))
    ),
    weighted: weightedOutputs.map((output) => ({
      output,
      sampleAt: columnNames.indexOf(output.column),
      weightAt: columnNames.indexOf(output.weights!),
    })),
  };
}
