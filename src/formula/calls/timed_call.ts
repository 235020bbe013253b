import { COMPUTE } from "../../common/checks/actions.ts";
import { checkInstant } from "../../common/checks/times.ts";
import { ValueRangeError } from "../../common/errors.ts";
import type { Site } from "../site.ts";
import type { TableRows } from "../table_rows.ts";
import type { Call, Row, RunReader, RunWriter } from "./call.ts";
import { Revisable } from "./revisable.ts";
import { describeTime, distanceBetween, MILLION } from "./split_time.ts";

/**
 * Stands in front of a call with a window by age or a decay by time, and sees to it that its times do not fall.
 * @internal
 */
export class TimedCall implements Call {
  readonly #site: Site;
  readonly #call: Call;
  readonly #state = new Revisable(() => ({ time: -Infinity, rest: 0 }));

  constructor(site: Site, call: Call) {
    this.#site = site;
    this.#call = call;
  }

  /**
   * Puts the time of a window or a decay into the row. It comes before `take`, so a refusal changes nothing. `table` is
   * the one that the row is from, if any.
   */
  readTime(row: Row, reach: unknown, table: TableRows | undefined): void {
    const written = (reach as { time: unknown }).time;
    const given = table === undefined ? written : table.exactTimeOf(written);
    const previous = row.isRevision ? this.#state.earlier : this.#state.current;
    row.rest = 0;
    row.needsExactAges = false;
    if (Number.isFinite(given)) row.time = given as number;
    else if (typeof given === "bigint") this.#readBigint(row, given);
    else this.#readInstant(row, given);
    if (row.rest === previous.rest) row.wait = row.time - previous.time;
    else row.wait = distanceBetween(row, previous);
    if (row.wait >= 0) return;
    const problem = `the time must not fall below the row before's, ${describeTime(previous)}`;
    throw this.#site.refusal(ValueRangeError, problem, written);
  }

  #readBigint(row: Row, given: bigint): void {
    row.time = Number(given);
    if (Number.isSafeInteger(row.time)) return;
    row.rest = Number.isFinite(row.time) ? Number(given - BigInt(row.time)) * MILLION : NaN;
    row.needsExactAges = true;
    if (Number.isSafeInteger(row.rest)) return;
    throw this.#site.refusal(ValueRangeError, "the time must be within ±2^86, for all its digits to be kept", given);
  }

  #readInstant(row: Row, given: unknown): void {
    const { settings: { owner }, name } = this.#site;
    const { milliseconds, nanoseconds } = checkInstant(owner, COMPUTE, `at ${name}, the time`, given);
    row.time = milliseconds;
    row.rest = nanoseconds;
    row.needsExactAges = nanoseconds !== 0;
  }

  take(row: Row): void {
    const current = this.#state.moveTo(row);
    current.time = row.time;
    current.rest = row.rest;
    this.#call.take(row);
  }

  undo(): void {
    this.#state.undo();
    this.#call.undo();
  }

  write(writer: RunWriter): void {
    for (const { time, rest } of this.#state.both) {
      writer.float(time);
      writer.rest(rest);
    }
    this.#call.write(writer);
  }

  read(reader: RunReader, rows: number): void {
    const { earlier, current } = this.#state;
    for (const state of [earlier, current]) {
      state.time = reader.float();
      state.rest = reader.rest(state.time);
    }
    reader.demand(distanceBetween(current, earlier) >= 0 && Number.isFinite(current.time));
    this.#call.read(reader, rows);
  }
}
