/**
 * The keys of a `Resampler` or a `Formula`, with their checks, their limit and their bytes.
 * @module
 */
import { CREATE } from "./checks/actions.ts";
import { checkSetting, complaint, type Owner, prefaceProblem, refuseOptions, type Rule } from "./checks/arguments.ts";
import { CapacityError, ConfigurationError, DataTypeError } from "./errors.ts";
import { describeValue } from "./format.ts";
import type { ByteReader, ByteWriter } from "./serialisation/byte_stream.ts";

/** A key of a `Resampler` or a `Formula`. Keys are compared as a `Map` compares them. */
export type RowKey = string | number | bigint | boolean | null;

/** The options of a class that keeps the rows of each key apart. */
export interface KeyOptions<By extends string = string> {
  /** The column that has each row's key. */
  by?: By;
  /** A row with a key beyond so many is a `CapacityError`. The default is a million. */
  maxKeys?: number;
}

export const KEY_OPTIONS: readonly string[] = ["by", "maxKeys"];

/** V8 allows no larger `Map`. */
const KEY_LIMIT: Rule = {
  text: "an integer from 1 to 2^24",
  holds: (value) => Number.isInteger(value) && value >= 1 && value <= 2 ** 24,
};

// What the first byte of a stored key says. Those below `TEXT` stand for a key by themselves.
const CONSTANTS = [null, false, true];
const TEXT = 3;
const NUMBER = 4;
const BIGINT = 5;

/**
 * What is kept for each key, in order of first appearance. Without `by`, every row has the key `null`.
 * @internal
 */
export class KeyTable<State> {
  readonly by: string | undefined;
  readonly maxKeys: number;
  readonly states: Map<RowKey, State> = new Map();
  readonly #owner: Owner;

  constructor(owner: Owner, { by, maxKeys }: KeyOptions = {}) {
    if (by !== undefined && typeof by !== "string") {
      throw complaint(ConfigurationError, owner, CREATE, "by must be the name of a column", by);
    }
    if (by === undefined && maxKeys !== undefined) {
      throw complaint(ConfigurationError, owner, CREATE, "maxKeys needs the option by", maxKeys);
    }
    this.by = by;
    this.maxKeys = checkSetting(owner, CREATE, "maxKeys", maxKeys, KEY_LIMIT, 1_000_000);
    this.#owner = owner;
  }

  /** Those that a user sees. */
  keys(): RowKey[] {
    return this.by === undefined ? [] : [...this.states.keys()];
  }

  keyOfRow(action: string, row: unknown): RowKey {
    const { by } = this;
    if (by === undefined) return null;
    const key = (row as Record<string, unknown> | undefined)?.[by];
    if (isKey(key)) return key;
    if (by in Object(row)) return this.checkKey(action, `row.${by}`, key);
    throw complaint(DataTypeError, this.#owner, action, `the row must have the column ${by}`, row);
  }

  /** The key that a method was given, which needs the option `by`. */
  keyOfArgument(action: string, given: unknown): RowKey {
    refuseOptions(this.#owner.buffer as { [Symbol.toStringTag]: string }, given);
    if (this.by !== undefined) return this.checkKey(action, "the key", given);
    throw complaint(ConfigurationError, this.#owner, action, "a key needs the option by", given);
  }

  checkKey(action: string, name: string, given: unknown): RowKey {
    if (isKey(given)) return given;
    const problem = `${name} must be a string, a number, a bigint, a boolean or null`;
    throw complaint(DataTypeError, this.#owner, action, problem, given);
  }

  /** Under `by`, makes one of numring's errors say whose row it is about. The checks that make them know of no keys. */
  nameKeyIn(error: unknown, key: RowKey): void {
    if (this.by !== undefined) prefaceProblem(error, `for the key ${describeValue(key)}, `);
  }

  /** Throws unless there is room for a new key, after so many other new ones. */
  checkRoom(action: string, key: RowKey, othersBefore = 0): void {
    if (this.states.size + othersBefore < this.maxKeys) return;
    const problem = `there must be at most ${this.maxKeys} keys, so raise maxKeys or delete some`;
    throw complaint(CapacityError, this.#owner, action, problem, key);
  }

  /** The number of keys, and then each key with what `writeState` writes. */
  write(writer: ByteWriter, writeState: (state: State) => void): void {
    writer.whole(this.states.size);
    for (const [key, state] of this.states) {
      writeKey(writer, key);
      writeState(state);
    }
  }

  /** The reverse of `write`, into an empty table. */
  read(reader: ByteReader, readState: (key: RowKey) => State): void {
    for (let left = reader.whole(this.by === undefined ? 1 : this.maxKeys); left > 0; left--) {
      const key = readKey(reader);
      reader.demand(!this.states.has(key) && (this.by !== undefined || key === null));
      this.states.set(key, readState(key));
    }
  }
}

function isKey(value: unknown): value is RowKey {
  if (typeof value === "string" || typeof value === "number") return true;
  return typeof value === "bigint" || typeof value === "boolean" || value === null;
}

export function writeKey(writer: ByteWriter, key: RowKey): void {
  if (typeof key === "number") {
    writer.whole(NUMBER);
    writer.float(key);
  } else if (typeof key === "string" || typeof key === "bigint") {
    writer.whole(typeof key === "string" ? TEXT : BIGINT);
    writer.text(String(key));
  } else {
    writer.whole(CONSTANTS.indexOf(key));
  }
}

export function readKey(reader: ByteReader): RowKey {
  const kind = reader.whole(BIGINT);
  if (kind === NUMBER) return reader.float();
  if (kind < TEXT) return CONSTANTS[kind];
  const text = reader.text();
  if (kind === TEXT) return text;
  reader.demand(/^-?\d+$/.test(text));
  return BigInt(text);
}
