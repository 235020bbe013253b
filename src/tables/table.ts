/**
 * A table in any of the forms that people have one in, read by the names of its columns.
 * @module
 */
import { complaint, isIterable, type Owner } from "../common/checks/arguments.ts";
import { mapItems } from "../common/checks/block_limits.ts";
import { ConfigurationError, DataTypeError } from "../common/errors.ts";
import { knownLengthOf } from "./samples.ts";

/** A table of apache-arrow, flechette or Arquero. Its columns are known only when the program runs. */
export type ForeignTable = { getChild(name: never): unknown; readonly numRows: number } | { columnNames(): string[] };

/** A table whose rows have at least the members of `Row`: an object of columns, a list of rows or a foreign table. */
export type TableOf<Row> = { readonly [Name in keyof Row]: Iterable<Row[Name]> } | Iterable<Row> | ForeignTable;

/** The names of the columns of an object of columns, an array of rows or a foreign table. */
export type ColumnName<Table> = Table extends ForeignTable ? string
  : Table extends Iterable<infer Row> ? keyof Row & string
  : keyof Table & string;

/** The type of the values in one of them. */
export type ColumnValue<Table, Name> = Table extends ForeignTable ? unknown
  : Table extends Iterable<infer Row> ? Row[Name & keyof Row]
  : Table[Name & keyof Table] extends Iterable<infer Value> ? Value
  : unknown;

/** @internal */
export interface Table {
  readonly names: readonly string[];
  /** Where that is known without reading a column. */
  readonly length: number | undefined;
  /** Only for a table that is a list of rows. */
  readonly rows?: readonly Record<string, unknown>[];
  has(name: string): boolean;
  /** The length of one column, where that is known without reading it. */
  lengthOf(name: string): number | undefined;
  /** It has not been checked to be iterable. */
  column(name: string): unknown;
}

/** What apache-arrow's tables and flechette's have in common. */
interface ArrowTable {
  readonly numRows: number;
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  getChild(name: string): unknown;
}

interface ArqueroTable {
  numRows(): number;
  columnNames(): string[];
  isFiltered(): boolean;
  isOrdered(): boolean;
  groups?(): { names: string[] } | null;
  column(name: string): unknown;
  array(name: string): unknown[];
}

/** Enough of a `DataFrame` of nodejs-polars to know it by. */
interface PolarsFrame {
  getColumns: unknown;
  toRecords: unknown;
}

function isArqueroTable(given: unknown): given is ArqueroTable {
  const table = given as ArqueroTable | undefined;
  return typeof table?.columnNames === "function" && typeof table.isFiltered === "function";
}

/** Throws for a table whose rows would not be taken as its owner means them. `by` is the option of that name. */
export function refuseMisleading(owner: Owner, action: string, name: string, given: unknown, by: unknown): void {
  const frame = given as PolarsFrame | undefined;
  if (typeof frame?.getColumns === "function" && typeof frame.toRecords === "function") {
    // Iterating one gives its columns, which would pass for rows.
    const problem =
      `${name} must not be a Polars DataFrame, so pass frame.toRecords() or tableFromIPC(frame.writeIPC())`;
    throw complaint(DataTypeError, owner, action, problem, given);
  }
  const groupNames = by === undefined && isArqueroTable(given) ? given.groups?.()?.names : undefined;
  if (groupNames === undefined) return;
  const problem = `a grouped table needs the option by, or its groups of ${groupNames.join(", ")} would be mixed. ` +
    "To mix them, call its ungroup() first";
  throw complaint(ConfigurationError, owner, action, problem, by);
}

/** `name` is that of the argument, and `by` is the option of that name. */
export function readTable(owner: Owner, action: string, name: string, given: unknown, by: unknown): Table {
  const problem = `${name} must be an object of columns, an array of row objects, or a table of Arrow or Arquero`;
  if (typeof given !== "object" || given === null) throw complaint(DataTypeError, owner, action, problem, given);
  refuseMisleading(owner, action, name, given, by);
  const arrow = given as ArrowTable;
  if (typeof arrow.getChild === "function" && Array.isArray(arrow.schema?.fields)) {
    return tableOf(arrow.schema.fields.map((field) => field.name), arrow.numRows, (column) => arrow.getChild(column));
  }
  if (isArqueroTable(given)) {
    // Its own columns have every row, in the order in which they were stored.
    const isAsStored = !given.isFiltered() && !given.isOrdered();
    const read = (column: string): unknown => isAsStored ? given.column(column) : given.array(column);
    return tableOf(given.columnNames(), given.numRows(), read);
  }
  if (!isIterable(given)) {
    const columns = new Map(Object.entries(given));
    const table = tableOf([...columns.keys()], knownLengthOf([...columns.values()]), (column) => columns.get(column));
    return { ...table, lengthOf: (column) => columns.get(column)?.length };
  }
  const rows = mapItems(owner, action, name, given, (row, index) => {
    if (typeof row === "object" && row !== null) return row as Record<string, unknown>;
    throw complaint(DataTypeError, owner, action, `${problem}, but row ${index} is no object`, row);
  });
  return {
    names: Object.keys(rows[0] ?? {}),
    length: rows.length,
    rows,
    has: (column) => rows.length === 0 || rows.some((row) => column in row),
    lengthOf: () => rows.length,
    column: (column) => rows.map((row) => row[column]),
  };
}

function tableOf(names: readonly string[], length: number | undefined, column: (name: string) => unknown): Table {
  return { names, length, has: (name) => names.includes(name), lengthOf: () => length, column };
}

/** `what` is the argument that has named it. */
export function columnNamed(owner: Owner, action: string, table: Table, what: string, name: string): unknown {
  if (table.has(name)) return table.column(name);
  const problem = `${what} must name one of the columns, which are ${table.names.join(", ")}`;
  throw complaint(ConfigurationError, owner, action, problem, name);
}

/** For an argument that is either a column or the name of one. */
export function columnOrNamed(owner: Owner, action: string, table: Table, what: string, given: unknown): unknown {
  return typeof given === "string" ? columnNamed(owner, action, table, what, given) : given;
}
