import { ConfigurationError, DataTypeError } from "../../common/errors.ts";
import { readKey, type RowKey, writeKey } from "../../common/key_table.ts";
import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import type { Site } from "../site.ts";
import type { Call, Row } from "./call.ts";
import { Revisable } from "./revisable.ts";

type FlatRecord = Readonly<Record<string, unknown>>;

function isFlatValue(value: unknown): boolean {
  return typeof value === "number" || typeof value === "boolean" || typeof value === "string";
}

/**
 * A record that each row hands on to the next. The user's code only ever gets copies of the records that it keeps.
 * @internal
 */
export class RecordCall implements Call {
  readonly #site: Site;
  readonly #state = new Revisable<{ record: FlatRecord }>(() => ({ record: {} }));

  constructor(site: Site) {
    this.#site = site;
  }

  take(row: Row): void {
    const next = row.callback!;
    const current = this.#state.moveTo(row);
    // If `next` throws and the step catches that, the record is handed on as it was.
    current.record = this.#state.earlier.record;
    const initial = this.#copyOf("the initial record", row.record, row.index === 0 ? undefined : current.record);
    if (row.index === 0) current.record = initial;
    const result = next({ ...current.record });
    current.record = this.#copyOf("the result of next", result, current.record);
    row.record = result;
  }

  /** It must have the names of any `model`. */
  #copyOf(what: string, given: unknown, model: FlatRecord | undefined): FlatRecord {
    const site = this.#site;
    if (Object.prototype.toString.call(given) !== "[object Object]") {
      throw site.refusal(DataTypeError, `${what} must be an object of numbers, booleans and strings`, given);
    }
    const copy = { ...given as FlatRecord };
    let unmatched = 0;
    for (const name in copy) {
      if (!isFlatValue(copy[name])) {
        throw site.refusal(DataTypeError, `the ${name} of ${what} must be a number, a boolean or a string`, copy[name]);
      }
      unmatched++;
    }
    if (model === undefined) return copy;
    for (const name in model) unmatched -= isFlatValue(copy[name]) ? 1 : Infinity;
    if (unmatched === 0) return copy;
    const problem = `${what} must have the same names on every row, which are ${Object.keys(model).join(", ")}`;
    throw site.refusal(ConfigurationError, problem, Object.keys(copy).join(", "));
  }

  undo(): void {
    this.#state.undo();
  }

  write(writer: ByteWriter): void {
    for (const { record } of this.#state.both) {
      writer.whole(Object.keys(record).length);
      for (const [name, value] of Object.entries(record)) {
        writer.text(name);
        writeKey(writer, value as RowKey);
      }
    }
  }

  read(reader: ByteReader): void {
    for (const state of this.#state.both) {
      const entries: [string, unknown][] = [];
      for (let left = reader.whole(); left > 0; left--) entries.push([reader.text(), readKey(reader)]);
      reader.demand(entries.every(([, value]) => isFlatValue(value)));
      state.record = Object.fromEntries(entries);
    }
  }
}
