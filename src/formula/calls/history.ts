import { COMPUTE } from "../../common/checks/actions.ts";
import { FLOAT64_TYPE } from "../../common/dtypes.ts";
import { allocate } from "../../kernels/memory.ts";
import { neededIn } from "../../kernels/pure/series/bounds.ts";
import { limitOf } from "../../kernels/series/edges.ts";
import type { CallSettings } from "../settings.ts";
import type { Row, RunReader, RunWriter } from "./call.ts";
import { hasAged } from "./split_time.ts";

const NONE = /* @__PURE__ */ new Float64Array(0);
const FEWEST_SLOTS = 4;

/**
 * A call's inputs of the last rows, with what it takes to undo a change to them. It is no `Ring`, since a row that has
 * left the window must be able to come back, and it goes by the index of a row. It grows as the window fills.
 *
 * Invariant: the inputs of each row from `#keptFrom` up to `end` are in the slot `row & mask`.
 * @internal
 */
export class History {
  /** These two are the same unless the call takes pairs. */
  xs: Float64Array = NONE;
  ys: Float64Array = NONE;
  mask = -1;
  /** The newest row's window is from `start` up to `end`. */
  start = 0;
  end = 0;
  /** The first row that the last change has added or replaced. */
  firstChanged = 0;
  readonly #settings: CallSettings;
  #times: Float64Array = NONE;
  /** The rests of those times, once one of them has needed exact ages. */
  #rests: Float64Array = NONE;
  /** Where the window of the row before started. A revision with an earlier time can reach back so far. */
  #keptFrom = 0;
  /** Three of those fields before the change under way. */
  #lostKeptFrom = 0;
  #lostStart = 0;
  #lostEnd = 0;
  /** Each row that the change has overwritten and undoing needs, as its index and then its inputs. */
  readonly #lostRows: number[] = [];
  #lostCells = 0;

  constructor(settings: CallSettings) {
    this.#settings = settings;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** Stores the row's inputs, and moves the window. The rows that this puts out can still be read. */
  add(row: Row): void {
    const { index } = row;
    const { window, duration } = this.#settings;
    if (row.depth === 0) this.#startChange(index);
    if (!row.isRevision) this.#keptFrom = this.start;
    if (index - this.#keptFrom > this.mask) this.#growFor(index + 1 - this.#keptFrom);
    const slot = index & this.mask;
    const overwritten = row.isRevision ? index : index - this.mask - 1;
    if (overwritten >= this.#lostKeptFrom && overwritten < this.#lostEnd) this.#setAside(overwritten);
    this.xs[slot] = row.x;
    if (this.ys !== this.xs) this.ys[slot] = row.y;
    this.end = index + 1;
    if (duration > 0) this.#moveByAge(row);
    else if (index >= window) this.start = index + 1 - window;
  }

  /** Whether the window has a result, with so many of its samples present. */
  hasResult(present: number): boolean {
    const settings = this.#settings;
    const { length } = this;
    return present >= neededIn(settings, length) && (settings.takesShortWindows || length === settings.window);
  }

  undo(): void {
    const lost = this.#lostRows;
    // A row can be there twice, and then the first is right.
    while (this.#lostCells > 0) {
      const at = this.#lostCells -= 5;
      const slot = lost[at] & this.mask;
      this.xs[slot] = lost[at + 1];
      this.ys[slot] = lost[at + 2];
      if (this.#times !== NONE) this.#times[slot] = lost[at + 3];
      if (this.#rests !== NONE) this.#rests[slot] = lost[at + 4];
    }
    this.#keptFrom = this.#lostKeptFrom;
    this.start = this.#lostStart;
    this.end = this.#lostEnd;
  }

  /** The window's xs, oldest first. */
  copy(): Float64Array {
    const { xs, length } = this;
    const first = this.start & this.mask;
    const upToWrap = xs.subarray(first, first + length);
    const samples = new Float64Array(length);
    samples.set(upToWrap);
    samples.set(xs.subarray(0, length - upToWrap.length), upToWrap.length);
    return samples;
  }

  write(writer: RunWriter): void {
    const from = this.#firstNeeded();
    if (this.#times !== NONE) {
      writer.whole(this.end - from);
      writer.whole(this.length);
    }
    for (const channel of this.#channels()) {
      for (let row = from; row < this.end; row++) writer.float(channel[row & this.mask]);
    }
    if (this.#times === NONE) return;
    for (let row = from; row < this.end; row++) writer.rest(this.#restAt(row));
  }

  read(reader: RunReader, rows: number): void {
    const { window, duration, kind } = this.#settings;
    const count = duration > 0 ? reader.whole(rows) : Math.min(rows, window);
    const length = duration > 0 ? reader.whole(count) : count;
    const inputs = reader.floats(count * (1 + Number(kind.takesPairs ?? false) + Number(duration > 0)));
    reader.demand(length > 0);
    this.#growFor(count);
    this.#keptFrom = rows - count;
    this.start = rows - length;
    this.end = rows;
    this.#channels().forEach((channel, place) => {
      for (let offset = 0; offset < count; offset++) {
        channel[(this.#keptFrom + offset) & this.mask] = inputs[place * count + offset];
      }
    });
    if (duration === 0) return;
    for (let row = this.#keptFrom; row < rows; row++) {
      const rest = reader.rest(this.#times[row & this.mask]);
      if (rest !== 0) this.#makeRests()[row & this.mask] = rest;
    }
  }

  #startChange(index: number): void {
    this.firstChanged = index;
    this.#lostKeptFrom = this.#firstNeeded();
    this.#lostStart = this.start;
    this.#lostEnd = this.end;
    this.#lostCells = 0;
  }

  /** No revision can move a window by count. */
  #firstNeeded(): number {
    return this.#times === NONE ? this.start : this.#keptFrom;
  }

  #moveByAge(row: Row): void {
    if (row.needsExactAges || this.#rests !== NONE) return this.#moveByExactAge(row);
    const { index, time } = row;
    const times = this.#times;
    const limit = limitOf(time, -this.#settings.duration, true);
    let start = this.#keptFrom;
    times[index & this.mask] = time;
    while (times[start & this.mask] <= limit) start++;
    this.start = start;
  }

  /** Two plain numbers compare just as in `#moveByAge`, so a row that has been taken back leaves no trace. */
  #moveByExactAge(row: Row): void {
    const { duration } = this.#settings;
    const { mask } = this;
    const times = this.#times;
    const rests = this.#makeRests();
    const limit = limitOf(row.time, -duration, true);
    times[row.index & mask] = row.time;
    rests[row.index & mask] = row.rest;
    let start = this.#keptFrom;
    for (; start < row.index; start++) {
      const time = times[start & mask];
      const rest = rests[start & mask];
      const hasLeft = row.needsExactAges || rest !== 0 ? hasAged(time, rest, row, duration) : time <= limit;
      if (!hasLeft) break;
    }
    this.start = start;
  }

  #restAt(row: number): number {
    return this.#rests === NONE ? 0 : this.#rests[row & this.mask];
  }

  #makeRests(): Float64Array {
    if (this.#rests === NONE) this.#rests = this.#createChannel(this.mask + 1);
    return this.#rests;
  }

  #createChannel(size: number): Float64Array {
    return allocate(this.#settings.owner, FLOAT64_TYPE, size, undefined, COMPUTE).data as Float64Array;
  }

  #setAside(row: number): void {
    const lost = this.#lostRows;
    const slot = row & this.mask;
    lost[this.#lostCells++] = row;
    lost[this.#lostCells++] = this.xs[slot];
    lost[this.#lostCells++] = this.ys[slot];
    lost[this.#lostCells++] = this.#times === NONE ? 0 : this.#times[slot];
    lost[this.#lostCells++] = this.#restAt(row);
  }

  #channels(): Float64Array[] {
    return [...new Set([this.xs, this.ys, this.#times])].filter((channel) => channel !== NONE);
  }

  #growFor(rows: number): void {
    const { kind, duration } = this.#settings;
    let size = FEWEST_SLOTS;
    while (size < rows) size *= 2;
    const grown = (channel: Float64Array): Float64Array => {
      const room = this.#createChannel(size);
      for (let row = this.end - channel.length; row < this.end; row++) {
        room[row & (size - 1)] = channel[row & this.mask];
      }
      return room;
    };
    const xs = grown(this.xs);
    const ys = kind.takesPairs ? grown(this.ys) : xs;
    const rests = this.#rests === NONE ? NONE : grown(this.#rests);
    this.#times = duration > 0 ? grown(this.#times) : NONE;
    this.#rests = rests;
    this.xs = xs;
    this.ys = ys;
    this.mask = (size - 1) | 0;
  }
}
