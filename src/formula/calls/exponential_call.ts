import { setToPortableFade } from "../../common/checks/decay.ts";
import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import { type Average, Fade, PairAverage } from "../../kernels/arithmetic/exponential.ts";
import { isSound, loadAverage, saveAverage } from "../../kernels/arithmetic/exponential_state.ts";
import {
  COVARIANCE_FIGURE,
  MEAN_FIGURE,
  STDEV_FIGURE,
  VARIANCE_FIGURE,
} from "../../kernels/series/generated/contract.ts";
import type { CallSettings } from "../settings.ts";
import type { Call, Row } from "./call.ts";
import { Revisable } from "./revisable.ts";

const AVERAGE_SIZE = 8;

/** The averages after a row, which hold its samples. */
class Averages extends PairAverage {
  /** Under a decay by time, the half-lives since the row before. */
  wait = 0;
}

/**
 * An exponential figure, by the one recurrence. A figure of one series uses only the x side of each average.
 * @internal
 */
export class ExponentialCall implements Call {
  readonly #settings: CallSettings;
  readonly #takesPairs: boolean;
  readonly #fade: Fade;
  readonly #state: Revisable<Averages>;

  constructor(settings: CallSettings) {
    const { weighting } = settings;
    this.#settings = settings;
    this.#takesPairs = settings.kind.takesPairs ?? false;
    this.#fade = new Fade(weighting.alpha);
    this.#state = new Revisable(() => new Averages(weighting));
  }

  take(row: Row): void {
    const current = this.#state.moveTo(row);
    const { figure, ddof, duration } = this.#settings;
    current.x.sample = row.x;
    if (this.#takesPairs) current.y.sample = row.y;
    if (duration > 0) current.wait = row.wait / duration;
    this.#follow();
    // This spells out `meanSoFar` and the like, whose results V8 might box: see docs/architecture.md.
    const { x } = current;
    if (!x.hasFigure) row.result = NaN;
    else if (figure === MEAN_FIGURE) row.result = x.mean;
    else if (figure === STDEV_FIGURE) row.result = Math.sqrt(x.variance / x.biasDivisor(ddof));
    else if (figure === VARIANCE_FIGURE) row.result = x.variance / x.biasDivisor(ddof);
    else if (figure === COVARIANCE_FIGURE) row.result = current.covariance / x.biasDivisor(ddof);
    else row.result = current.correlationSoFar();
  }

  #follow(): void {
    const { earlier, current } = this.#state;
    if (this.#settings.duration > 0) setToPortableFade(this.#fade, current.wait);
    if (this.#takesPairs) current.follow(earlier, this.#fade);
    else current.x.follow(earlier.x, this.#fade);
  }

  undo(): void {
    this.#state.undo();
  }

  /** It has the inputs of the newest row, and the state before that. */
  write(writer: ByteWriter): void {
    const { earlier, current } = this.#state;
    writer.floats([current.x.sample, ...saveAverage(earlier.x)]);
    if (this.#takesPairs) writer.floats([current.y.sample, ...saveAverage(earlier.y), earlier.covariance]);
    if (this.#settings.duration > 0) writer.float(current.wait);
  }

  read(reader: ByteReader): void {
    const { earlier, current } = this.#state;
    readSide(reader, earlier.x, current.x);
    if (this.#takesPairs) {
      readSide(reader, earlier.y, current.y);
      earlier.covariance = reader.float();
    }
    if (this.#settings.duration > 0) current.wait = reader.float();
    reader.demand(current.wait >= 0);
    this.#follow();
  }
}

function readSide(reader: ByteReader, earlier: Average, current: Average): void {
  current.sample = reader.float();
  loadAverage(earlier, reader.floats(AVERAGE_SIZE));
  reader.demand(isSound(earlier));
}
