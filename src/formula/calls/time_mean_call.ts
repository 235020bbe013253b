import { Gauge } from "../../kernels/arithmetic/gauge.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row, RunReader, RunWriter } from "./call.ts";
import { Revisable } from "./revisable.ts";
import { distanceBetween, type SplitTime } from "./split_time.ts";

/** A time with no rest stays a number, so that the usual times need no objects. */
type Stamp = number | SplitTime;

function splitOf(stamp: Stamp): SplitTime {
  return typeof stamp === "number" ? { time: stamp, rest: 0 } : stamp;
}

function distanceOfStamps(later: Stamp, earlier: Stamp): number {
  if (typeof later === "number" && typeof earlier === "number") return later - earlier;
  return distanceBetween(splitOf(later), splitOf(earlier));
}

function stampOf({ time, rest }: SplitTime): Stamp {
  return rest === 0 ? time : { time, rest };
}

/** A row's inputs, and where the gauge's samples start and end after it. */
class Mark {
  stamp: Stamp = NaN;
  sample = NaN;
  oldest = 0;
  end = 0;
}

/** @internal */
export class TimeMeanCall implements Call {
  readonly #minCount: number;
  readonly #gauge: Gauge<Stamp>;
  readonly #state = new Revisable(() => new Mark());
  /** Whether the last change has replaced a sample, which undoing must then add again. */
  #hasRevised = false;

  constructor(settings: CallSettings) {
    this.#minCount = settings.minCount;
    this.#gauge = new Gauge(settings, distanceOfStamps);
    this.#gauge.restart(settings.duration);
  }

  take(row: Row): void {
    const gauge = this.#gauge;
    if (row.depth === 0) {
      gauge.keptFrom = this.#state.earlier.oldest;
      this.#hasRevised = row.isRevision;
    }
    const current = this.#state.moveTo(row);
    current.stamp = stampOf(row);
    current.sample = row.x;
    if (row.isRevision) this.#rewindTo(this.#state.earlier);
    row.result = this.#addNewest();
    if (gauge.countAt(current.stamp) < this.#minCount) row.result = NaN;
  }

  undo(): void {
    const state = this.#state;
    state.undo();
    this.#rewindTo(this.#hasRevised ? state.earlier : state.current);
    if (this.#hasRevised) this.#addNewest();
  }

  write(writer: RunWriter): void {
    const gauge = this.#gauge;
    const { earlier, current } = this.#state;
    writer.whole(earlier.end - earlier.oldest);
    for (let place = earlier.oldest; place < earlier.end; place++) {
      writeSample(writer, gauge.stampAt(place), gauge.valueAt(place));
    }
    writeSample(writer, current.stamp, current.sample);
  }

  read(reader: RunReader): void {
    const { earlier, current } = this.#state;
    let previous: Stamp = -Number.MAX_VALUE;
    for (let left = reader.whole(); left >= 0; left--) {
      const time = reader.float();
      current.stamp = stampOf({ time, rest: reader.rest(time) });
      current.sample = reader.float();
      reader.demand(distanceOfStamps(current.stamp, previous) >= 0 && time < Infinity);
      previous = current.stamp;
      if (left > 0) this.#gauge.add(current.stamp, current.sample);
    }
    earlier.end = this.#gauge.end;
    this.#gauge.keptFrom = 0;
    this.#addNewest();
  }

  #rewindTo({ oldest, end }: Mark): void {
    this.#gauge.rewind(oldest, end);
  }

  /** Gives the mean. */
  #addNewest(): number {
    const gauge = this.#gauge;
    const { current } = this.#state;
    gauge.add(current.stamp, current.sample);
    const mean = gauge.meanAt(current.stamp);
    current.oldest = gauge.oldest;
    current.end = gauge.end;
    return mean;
  }
}

function writeSample(writer: RunWriter, stamp: Stamp, sample: number): void {
  const { time, rest } = splitOf(stamp);
  writer.float(time);
  writer.rest(rest);
  writer.float(sample);
}
