import { COMPUTE } from "../../common/checks/actions.ts";
import { exactFloatOf } from "../../common/checks/samples.ts";
import { checkTime } from "../../common/checks/times.ts";
import { ValueRangeError } from "../../common/errors.ts";
import type { Site } from "../site.ts";
import type { Call, Row, RunReader, RunWriter } from "./call.ts";
import { Revisable } from "./revisable.ts";

/**
 * Stands in front of a call with a window by age or a decay by time, and sees to it that its times do not fall.
 * @internal
 */
export class TimedCall implements Call {
  readonly #site: Site;
  readonly #call: Call;
  readonly #state = new Revisable(() => ({ time: -Infinity }));

  constructor(site: Site, call: Call) {
    this.#site = site;
    this.#call = call;
  }

  /** Puts the time of a window or a decay into the row. It comes before `take`, so a refusal changes nothing. */
  readTime(row: Row, reach: unknown): void {
    const given = (reach as { time: unknown }).time;
    const previous = (row.isRevision ? this.#state.earlier : this.#state.current).time;
    if (Number.isFinite(given)) row.time = given as number;
    else row.time = this.#unusualTimeOf(given);
    row.wait = row.time - previous;
    if (row.wait >= 0) return;
    throw this.#site.refusal(ValueRangeError, `the time must not fall below the row before's, ${previous}`, given);
  }

  #unusualTimeOf(given: unknown): number {
    const { settings: { owner }, name } = this.#site;
    const subject = `at ${name}, the time`;
    if (typeof given === "bigint") return exactFloatOf(owner, COMPUTE, subject, given);
    return checkTime(owner, COMPUTE, subject, given);
  }

  take(row: Row): void {
    this.#state.moveTo(row).time = row.time;
    this.#call.take(row);
  }

  undo(): void {
    this.#state.undo();
    this.#call.undo();
  }

  write(writer: RunWriter): void {
    for (const { time } of this.#state.both) writer.float(time);
    this.#call.write(writer);
  }

  read(reader: RunReader, rows: number): void {
    const { earlier, current } = this.#state;
    earlier.time = reader.float();
    current.time = reader.float();
    reader.demand(earlier.time <= current.time && Number.isFinite(current.time));
    this.#call.read(reader, rows);
  }
}
