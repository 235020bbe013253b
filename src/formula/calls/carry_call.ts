/**
 * The calls that hand a number on from each row to the next.
 * @module
 */
import type { Owner } from "../../common/checks/arguments.ts";
import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import { type Call, checkResult, type Row } from "./call.ts";

/** A state of one number is small enough to copy, and so needs no `Revisable`. */
abstract class NumberCall implements Call {
  /** What the row before the newest gave, and what the newest gave. */
  protected earlier = NaN;
  protected current = NaN;
  /** The same two before the change under way. */
  #lostEarlier = NaN;
  #lostCurrent = NaN;

  abstract take(row: Row): void;

  protected moveTo(row: Row): void {
    if (row.depth === 0) {
      this.#lostEarlier = this.earlier;
      this.#lostCurrent = this.current;
    }
    if (!row.isRevision) this.earlier = this.current;
  }

  undo(): void {
    this.earlier = this.#lostEarlier;
    this.current = this.#lostCurrent;
  }

  write(writer: ByteWriter): void {
    writer.floats([this.earlier, this.current]);
  }

  read(reader: ByteReader): void {
    this.earlier = reader.float();
    this.current = reader.float();
  }
}

/**
 * The row's x is the initial number.
 * @internal
 */
export class CarryCall extends NumberCall {
  readonly #owner: Owner;

  constructor(owner: Owner) {
    super();
    this.#owner = owner;
  }

  take(row: Row): void {
    const next = row.callback!;
    this.moveTo(row);
    if (row.index === 0) this.earlier = row.x;
    // If `next` throws and the step catches that, the number is handed on as it was.
    this.current = this.earlier;
    const result = next(this.earlier);
    this.current = typeof result === "boolean" ? Number(result) : checkResult(this.#owner, "next", result);
    row.result = this.current;
  }
}

/** @internal */
export class HoldCall extends NumberCall {
  take(row: Row): void {
    this.moveTo(row);
    if (row.x === row.x) this.current = row.x;
    else this.current = this.earlier;
    row.result = this.current;
  }
}
