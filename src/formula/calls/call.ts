/**
 * What the classes behind the calls on `f` share.
 * @module
 */
import { COMPUTE } from "../../common/checks/actions.ts";
import { notANumber, type Owner } from "../../common/checks/arguments.ts";
import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import type { Scope } from "../site.ts";

/**
 * The row that a step is working on. Floats pass in its fields, for the JIT: see docs/architecture.md. V8 would also box
 * a float that is chosen by `? :` from beside NaN, so each branch sets `result` for itself.
 * @internal
 */
export class Row {
  index = 0;
  /** Whether it takes the place of the newest row. Only the first row of a change can. */
  isRevision = false;
  /** How many rows its run has had before it in the same change, such as one `append` or `extend`. */
  depth = 0;
  /** The inputs of the call that is being made, and what it gives. */
  x = NaN;
  y = NaN;
  /** The two parts of its time: see split_time.ts. */
  time = NaN;
  rest = 0;
  /** Whether that time has more digits than the arithmetic of floats would keep. */
  needsExactAges = false;
  /** How long after the row before that time is. */
  wait = NaN;
  callback: ((...values: unknown[]) => unknown) | undefined = undefined;
  /** The input of a call that carries a record, and then its result. */
  record: unknown = undefined;
  result = NaN;
}

/**
 * All that a call needs to know of the run of its scope.
 * @internal
 */
export interface InnerRun {
  readonly length: number;
}

/**
 * The bytes of a snapshot, which may hold whole runs, and the rests of times.
 * @internal
 */
export type RunWriter = ByteWriter & { run(run: InnerRun): void; rest(rest: number): void };
/** @internal */
export type RunReader = ByteReader & { run(scope: Scope): InnerRun; rest(time: number): number };

/**
 * The state behind one call of a step. All that it gives depends only on its inputs and the row's index.
 * @internal
 */
export interface Call {
  /** Takes in the row's inputs, and writes its result. */
  take(row: Row): void;
  /** Forgets the rows of the last change, of which it has taken at least one. It costs no more than they did. */
  undo(): void;
  write(writer: RunWriter): void;
  /** The reverse of `write`, into a new call, after so many rows. */
  read(reader: RunReader, rows: number): void;
}

/** What a user's function gave, with a gap as NaN. */
export function checkResult(owner: Owner, name: string, result: unknown): number {
  const number = result ?? NaN;
  if (typeof number === "number") return number;
  throw notANumber(owner, COMPUTE, `the result of ${name}`, result);
}
