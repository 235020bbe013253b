/**
 * A record that each row hands on to the next. Each bank has one, among the objects. The user's code only ever gets
 * copies of them.
 * @module
 */
import { ConfigurationError, DataTypeError } from "../../common/errors.ts";
import { readKey, type RowKey, writeKey } from "../../common/key_table.ts";
import type { Family, Run } from "../run.ts";
import { BANKS, type Site } from "../site.ts";

type FlatRecord = Readonly<Record<string, unknown>>;

interface Carried {
  readonly record: FlatRecord;
  readonly names: readonly string[];
  /** An initial record that has been found to have those names, and that cannot change. */
  readonly frozenInitial: object | undefined;
}

const NOTHING_CARRIED: Carried = { record: {}, names: [], frozenInitial: undefined };

function isFlatValue(value: unknown): boolean {
  return typeof value === "number" || typeof value === "boolean" || typeof value === "string";
}

/** It must have the names of any `model`. */
function copyOf(site: Site, what: string, given: unknown, model: Carried | undefined): FlatRecord {
  const { signature } = site;
  const names = model?.names;
  if (Object.prototype.toString.call(given) !== "[object Object]") {
    throw signature.refusal(DataTypeError, `${what} must be an object of numbers, booleans and strings`, given);
  }
  const copy = { ...given as FlatRecord };
  let count = 0;
  let areKnown = true;
  for (const name in copy) {
    const value = copy[name];
    if (!isFlatValue(value)) {
      throw signature.refusal(DataTypeError, `the ${name} of ${what} must be a number, a boolean or a string`, value);
    }
    if (names !== undefined && names[count] !== name && !names.includes(name)) areKnown = false;
    count++;
  }
  if (names === undefined || (areKnown && count === names.length)) return copy;
  const problem = `${what} must have the same names on every row, which are ${Object.keys(model!.record).join(", ")}`;
  throw signature.refusal(ConfigurationError, problem, Object.keys(copy).join(", "));
}

export function carryRecord(run: Run, site: Site, initial: object, next: (previous: object) => unknown): unknown {
  const from = site.objectsAt + run.earlier;
  const to = site.objectsAt + run.current;
  if (run.index === 0) run.objects[from] = NOTHING_CARRIED;
  let previous = run.objects[from] as Carried;
  // If a check or `next` throws and the step catches that, the record is handed on as it was.
  run.objects[to] = previous;
  if (run.index === 0) {
    const record = copyOf(site, "the initial record", initial, undefined);
    run.objects[to] = previous = { record, names: Object.keys(record), frozenInitial: undefined };
  } else if (initial !== previous.frozenInitial) copyOf(site, "the initial record", initial, previous);
  const frozenInitial = initial === previous.frozenInitial || Object.isFrozen(initial) ? initial : undefined;
  const result = next({ ...previous.record });
  const record = copyOf(site, "the result of next", result, previous);
  // The calls that `next` makes in a first row may have given the run new objects.
  run.objects[to] = { record, names: previous.names, frozenInitial };
  return result;
}

export const RECORD_FAMILY: Family = {
  scalars: 0,
  objects: BANKS,

  write(run, site, writer) {
    for (const bank of [run.earlier, run.current]) {
      const entries = Object.entries((run.objects[site.objectsAt + bank] as Carried).record);
      writer.whole(entries.length);
      for (const [name, value] of entries) {
        writer.text(name);
        writeKey(writer, value as RowKey);
      }
    }
  },

  read(run, site, reader) {
    for (const bank of [run.earlier, run.current]) {
      const entries: [string, unknown][] = [];
      for (let left = reader.whole(); left > 0; left--) entries.push([reader.text(), readKey(reader)]);
      reader.demand(entries.every(([, value]) => isFlatValue(value)));
      const record = Object.fromEntries(entries);
      run.objects[site.objectsAt + bank] = { record, names: Object.keys(record), frozenInitial: undefined };
    }
  },
};
