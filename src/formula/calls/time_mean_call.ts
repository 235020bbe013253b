import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import { Gauge } from "../../kernels/arithmetic/gauge.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";
import { Revisable } from "./revisable.ts";

/** A row's inputs, and where the gauge's samples start and end after it. */
class Mark {
  time = NaN;
  sample = NaN;
  oldest = 0;
  end = 0;
}

/** @internal */
export class TimeMeanCall implements Call {
  readonly #minCount: number;
  readonly #gauge: Gauge;
  readonly #state = new Revisable(() => new Mark());
  /** Whether the last change has replaced a sample, which undoing must then add again. */
  #hasRevised = false;

  constructor(settings: CallSettings) {
    this.#minCount = settings.minCount;
    this.#gauge = new Gauge(settings);
    this.#gauge.restart(settings.duration);
  }

  take(row: Row): void {
    const gauge = this.#gauge;
    if (row.depth === 0) {
      gauge.keptFrom = this.#state.earlier.oldest;
      this.#hasRevised = row.isRevision;
    }
    const current = this.#state.moveTo(row);
    current.time = row.time;
    current.sample = row.x;
    if (row.isRevision) this.#rewindTo(this.#state.earlier);
    row.result = this.#addNewest();
    if (gauge.countAt(row.time) < this.#minCount) row.result = NaN;
  }

  undo(): void {
    const state = this.#state;
    state.undo();
    this.#rewindTo(this.#hasRevised ? state.earlier : state.current);
    if (this.#hasRevised) this.#addNewest();
  }

  write(writer: ByteWriter): void {
    const gauge = this.#gauge;
    const { earlier, current } = this.#state;
    writer.whole(earlier.end - earlier.oldest);
    for (let place = earlier.oldest; place < earlier.end; place++) {
      writer.floats([gauge.stampAt(place), gauge.valueAt(place)]);
    }
    writer.floats([current.time, current.sample]);
  }

  read(reader: ByteReader): void {
    const { earlier, current } = this.#state;
    let previous = -Number.MAX_VALUE;
    for (let left = reader.whole(); left >= 0; left--) {
      current.time = reader.float();
      current.sample = reader.float();
      reader.demand(current.time >= previous && current.time < Infinity);
      previous = current.time;
      if (left > 0) this.#gauge.add(current.time, current.sample);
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
    gauge.add(current.time, current.sample);
    const mean = gauge.meanAt(current.time);
    current.oldest = gauge.oldest;
    current.end = gauge.end;
    return mean;
  }
}
