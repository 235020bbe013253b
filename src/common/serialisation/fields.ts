/**
 * The fields of a snapshot, by name. Each class lists its own once, in the order in which they are stored. Saving,
 * restoring and the tables of docs/snapshot_format.md all follow that list.
 * @module
 */

/** @internal */
export interface Field {
  /** A field with choices is stored as the place of its value among them, so they may only grow at the end. */
  readonly choices?: readonly unknown[];
  /** The version that added it, if that was not the first. Such fields come last. */
  readonly since?: number;
}

/** @internal */
export type Fields = Readonly<Record<string, Field>>;

/** @internal */
export interface Format<Own extends Fields = Fields> {
  readonly className: string;
  /** How many versions there are, if more than one. An object writes the lowest that holds all its state. */
  readonly versions?: number;
  readonly fields: Own;
  /** The options that `restore` takes. */
  readonly options: readonly string[];
}

/** @internal */
export type Values<Own extends Fields> = {
  [Name in keyof Own]: Own[Name] extends { choices: readonly (infer Choice)[] } ? Choice : number;
};

/**
 * What is read from a snapshot, whose version may be too early to have every field.
 * @internal
 */
export type SavedValues<Own extends Fields> = {
  [Name in keyof Own]: Values<Own>[Name] | (Own[Name] extends { since: number } ? undefined : never);
};

export const NUMBER = {} as const;
export const FLAG = { choices: [false, true] } as const;

export function fieldsIn({ fields }: Format, version: number): [name: string, field: Field][] {
  return Object.entries(fields).filter(([, { since = 1 }]) => since <= version);
}

/**
 * The version and the numbers that start a snapshot.
 * @internal
 */
export interface Head {
  readonly version: number;
  readonly fields: readonly number[];
}

export function headOf<Own extends Fields>(format: Format<Own>, values: NoInfer<Values<Own>>, version = 1): Head {
  const numberOf = ([name, { choices }]: [string, Field]): number =>
    choices?.indexOf(values[name]) ?? values[name] as number;
  return { version, fields: fieldsIn(format, version).map(numberOf) };
}
