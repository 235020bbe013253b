import { ADVANCE, APPEND, EXTEND } from "../common/checks/actions.ts";
import { type KeyOptions, KeyTable, type RowKey } from "../common/key_table.ts";
import { Agenda } from "./agenda.ts";
import { Gate } from "./gate.ts";
import type { Figures } from "./open_bucket.ts";
import type { Plan } from "./plan.ts";
import type { Rows } from "./rows.ts";
import { Stream } from "./stream.ts";

/**
 * All that a `Resampler` holds: a stream for each key, one gate in front of them, and one agenda behind.
 *
 * Invariant: the agenda lists each stream at the index of each of its buckets, and at its `nextIndex` if empty buckets
 * are kept.
 * @internal
 */
export class Buckets {
  readonly plan: Plan;
  readonly keys: KeyTable<Stream>;
  readonly gate: Gate;
  readonly agenda: Agenda;
  /** The rows that were left out because they were late, or too far ahead. */
  dropped = 0;
  #streamsSoFar = 0;

  constructor(plan: Plan, keyOptions: KeyOptions | undefined) {
    this.plan = plan;
    this.keys = new KeyTable(plan.owner, keyOptions);
    this.gate = new Gate(plan);
    this.agenda = new Agenda(plan);
  }

  /** It is not yet in the table of keys. */
  createStream(key: RowKey): Stream {
    return new Stream(this.plan, this.keys.by === undefined ? undefined : key, this.#streamsSoFar++);
  }

  readClock(action: string): number {
    return this.gate.readClock(action, this.agenda.lowestIndex);
  }

  /** Takes a row, or drops it, and says which. `now` is what `readClock` gave. `isBare` is as in `Rows`. */
  take(key: RowKey, row: Float64Array, time: number, isBare: boolean, now: number): boolean {
    const { gate, keys, agenda } = this;
    const newestTime = now > gate.newestTime ? now : gate.newestTime;
    const index = gate.admit(APPEND, "the time", time, newestTime, agenda.lowestIndex);
    let stream = keys.states.get(key);
    if (index !== undefined && stream === undefined) {
      this.#checkNewKey(APPEND, "the time", key, 0, isBare ? time : undefined);
      stream = this.createStream(key);
      keys.states.set(key, stream);
    }
    gate.newestTime = newestTime;
    if (index === undefined) {
      this.dropped++;
      return false;
    }
    if (stream!.add(index, row, time)) agenda.add(index, stream!);
    gate.note(index, time);
    return true;
  }

  /** Throws what taking these rows in turn would, and changes nothing. */
  checkRows({ times, areBare, keyAt }: Rows, now: number): void {
    const gate = this.gate.copy();
    const newKeys = new Set<RowKey>();
    let { lowestIndex } = this.agenda;
    gate.newestTime = now;
    for (let row = 0; row < times.length; row++) {
      const key = keyAt(row);
      const index = gate.admit(EXTEND, "each time", times[row], gate.newestTime, lowestIndex);
      if (index === undefined) continue;
      if (!this.keys.states.has(key) && !newKeys.has(key)) {
        this.#checkNewKey(EXTEND, `times[${row}]`, key, newKeys.size, areBare ? times[row] : undefined);
        newKeys.add(key);
      }
      gate.note(index, times[row]);
      lowestIndex = Math.min(lowestIndex, index);
    }
  }

  advance(time: number): void {
    const { gate } = this;
    if (time <= gate.newestTime) return;
    gate.checkAdvance(ADVANCE, "the time", time, this.agenda.lowestIndex);
    gate.newestTime = time;
  }

  /** Closes every bucket up to the newest that has a row. */
  flush(): void {
    const { gate, plan: { bucketing } } = this;
    let highest = -Infinity;
    for (const { newest } of this.keys.states.values()) highest = Math.max(highest, newest?.index ?? -Infinity);
    if (highest > -Infinity) gate.flushedIndex = Math.max(gate.flushedIndex, bucketing.cuts.next(highest));
  }

  get hasClosed(): boolean {
    const { first } = this.agenda;
    return first !== undefined && this.gate.isClosed(first.index, first.end);
  }

  isOpen(index: number): boolean {
    return !this.gate.isClosed(index, this.plan.bucketing.endOf(index));
  }

  current(key: RowKey): Figures | undefined {
    const stream = this.keys.states.get(key);
    return stream?.newest !== undefined && this.isOpen(stream.newest.index) ? stream.current() : undefined;
  }

  delete(key: RowKey): boolean {
    this.keys.states.get(key)?.abandon();
    return this.keys.states.delete(key);
  }

  /** The first row of all must also have a time that fits any calendar's unit. */
  #checkNewKey(action: string, name: string, key: RowKey, othersBefore: number, bareTime: number | undefined): void {
    const { owner, calendar } = this.plan;
    const isFirstRow = this.keys.states.size + othersBefore === 0;
    if (isFirstRow && bareTime !== undefined) calendar?.checkUnitOf(owner, action, name, bareTime);
    this.keys.checkRoom(action, key, othersBefore);
  }
}
