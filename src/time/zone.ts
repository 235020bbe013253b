/**
 * The offsets of a time zone, from `Intl`. All times here are whole seconds since 1970. A local time is what the zone's
 * clock shows, counted as if that were UTC.
 * @module
 */

export const DAY = 86_400;
const WEEK = 7 * DAY;
/** 1970 started on a Thursday. */
const WEEKDAYS = ["Thu", "Fri", "Sat", "Sun", "Mon", "Tue", "Wed"];
/** So many days are remembered, which is nearly 180 years. */
const MOST_DAYS = 65_536;

/** A day of UTC. The offset is taken to change at most once in it, at a time after its start and up to its end. */
interface Day {
  readonly before: number;
  readonly after: number;
  /** The first second that has the offset `after`, or Infinity if that is the same. */
  readonly changeAt: number;
}

/** @internal */
export class Zone {
  /** UTC needs none. */
  readonly #format: Intl.DateTimeFormat | undefined;
  /** `Intl` takes microseconds for an answer, so each day is looked into only once. */
  readonly #days = new Map<number, Day>();

  /** It throws a `RangeError` for a name that the runtime does not know. */
  constructor(timeZone: string) {
    const parts = { weekday: "short", hour: "numeric", minute: "numeric", second: "numeric" } as const;
    const isUtc = timeZone === "UTC";
    this.#format = isUtc ? undefined : new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", ...parts });
  }

  /** What the runtime calls it. */
  get name(): string {
    return this.#format?.resolvedOptions().timeZone ?? "UTC";
  }

  /** The local time less the time. */
  offsetAt(time: number): number {
    if (this.#format === undefined) return 0;
    const day = this.#dayOf(time);
    return time < day.changeAt ? day.before : day.after;
  }

  /** A time after `from`, and up to `to`, at which the offset changes. The two must be at most a day apart. */
  changeBetween(from: number, to: number): number | undefined {
    if (this.offsetAt(from) === this.offsetAt(to)) return undefined;
    const { changeAt } = this.#dayOf(from);
    return changeAt > from && changeAt <= to ? changeAt : this.#dayOf(to).changeAt;
  }

  /**
   * When the clock first shows a local time. One that it skips moves on by the jump. `onRepeated` is told of one that it
   * shows twice.
   */
  timeOf(local: number, onRepeated?: (local: number) => void): number {
    const early = local - this.offsetAt(local - DAY);
    const late = local - this.offsetAt(local + DAY);
    if (early === late || !this.#shows(late, local)) return early;
    if (!this.#shows(early, local)) return late;
    onRepeated?.(local);
    return early;
  }

  /** When the clock first shows a local time, or else jumps over it. */
  timeOfReaching(local: number): number {
    const time = this.timeOf(local);
    return this.#shows(time, local) ? time : this.changeBetween(local - this.offsetAt(time), time) ?? time;
  }

  #shows(time: number, local: number): boolean {
    return time + this.offsetAt(time) === local;
  }

  #dayOf(time: number): Day {
    const number = Math.floor(time / DAY);
    let day = this.#days.get(number);
    if (day === undefined) {
      if (this.#days.size === MOST_DAYS) this.#days.clear();
      day = this.#lookInto(number);
      this.#days.set(number, day);
    }
    return day;
  }

  #lookInto(number: number): Day {
    let low = number * DAY;
    let high = low + DAY;
    const before = this.#days.get(number - 1)?.after ?? this.#ask(low);
    const after = this.#days.get(number + 1)?.before ?? this.#ask(high);
    if (before === after) return { before, after, changeAt: Infinity };
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.#ask(middle) === before) low = middle;
      else high = middle;
    }
    return { before, after, changeAt: high };
  }

  /** It goes by the weekday and not by the date, on which engines disagree for early years. */
  #ask(time: number): number {
    const text = this.#format!.format(1000 * time);
    const [hour, minute, second] = text.match(/\d+/g)!.map(Number);
    const localInWeek = WEEKDAYS.findIndex((name) => text.includes(name)) * DAY + 3600 * hour + 60 * minute + second;
    const difference = localInWeek - time;
    return difference - WEEK * Math.round(difference / WEEK);
  }
}
