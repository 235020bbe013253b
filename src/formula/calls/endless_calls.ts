/**
 * The calls whose window is `Infinity`, and which keep no samples.
 * @module
 */
import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import type { MergingFigure } from "../../figures/figure.ts";
import { ExactSum } from "../../kernels/arithmetic/exact_sum.ts";
import { powerOfTwoAbove } from "../../kernels/arithmetic/rounding.ts";
import { readSum, writeSum } from "../../kernels/arithmetic/sum_bytes.ts";
import { neededIn } from "../../kernels/pure/series/bounds.ts";
import { LARGEST_FOR_SHAPE, SHRINK, SMALLEST_FOR_SHAPE } from "../../kernels/pure/series/rescale.ts";
import { type Partial, recentredJoin, type Source } from "../../kernels/pure/series/scan.ts";
import { RMS_FIGURE } from "../../kernels/series/generated/contract.ts";
import type { CallSettings } from "../settings.ts";
import { BLOCK_ROWS } from "./blocks.ts";
import type { Call, Row } from "./call.ts";
import { OUT } from "./merging_call.ts";
import { Revisable } from "./revisable.ts";
import { writeTotal } from "./total_call.ts";

/** @internal */
export class EndlessTotalCall implements Call {
  readonly #settings: CallSettings;
  /** The sum of the samples. An RMS has that of their squares, and that of smaller squares in case it overflows. */
  readonly #state: Revisable<ExactSum[]>;

  constructor(settings: CallSettings) {
    this.#settings = settings;
    this.#state = new Revisable(() =>
      settings.figure === RMS_FIGURE ? [new ExactSum(), new ExactSum()] : [new ExactSum()]
    );
  }

  take(row: Row): void {
    const { figure } = this.#settings;
    const sums = this.#state.moveTo(row);
    const total = sums[0];
    total.copy(this.#state.earlier[0]);
    total.add(figure === RMS_FIGURE ? row.x * row.x : row.x);
    if (total.count < neededIn(this.#settings, row.index + 1)) row.result = NaN;
    else writeTotal(row, figure, total);
    if (figure !== RMS_FIGURE) return;
    const shrunk = row.x * SHRINK;
    sums[1].copy(this.#state.earlier[1]);
    sums[1].add(shrunk * shrunk);
    if (row.result === Infinity) row.result = Math.sqrt(sums[1].mean()) / SHRINK;
  }

  undo(): void {
    this.#state.undo();
  }

  write(writer: ByteWriter): void {
    for (const sum of this.#state.both.flat()) writeSum(writer, sum);
  }

  read(reader: ByteReader): void {
    for (const sum of this.#state.both.flat()) readSum(reader, sum);
  }
}

/** The fields that a partial may have, in the order in which they are stored, each with the power of the samples in it. */
const FIELD_DEGREES = {
  count: 0,
  lowest: 1,
  rank: 0,
  reference: 1,
  deviations: 1,
  squares: 2,
  cubes: 3,
  fourths: 4,
  xReference: 1,
  yReference: 1,
  xDeviations: 1,
  yDeviations: 1,
  xx: 2,
  yy: 2,
  xy: 2,
};
const LARGEST_SCALE = 2 ** 1000;
const INPUTS = { xs: new Float64Array(1), ys: new Float64Array(1) };

type Fields = Record<string, number>;

function fieldsOf(partial: object): [name: string, degree: number][] {
  return Object.entries(FIELD_DEGREES).filter(([name]) => name in partial);
}

/** The partials of the whole blocks and of the rows since, with each sample multiplied by a power of two. */
interface Merged<P> {
  readonly blocks: P;
  readonly prefix: P;
  scale: number;
  /** The size of the largest finite sample, which the scale keeps within the range of the figure. */
  largest: number;
}

/** @internal */
export class EndlessMergingCall<P extends Partial<P>> implements Call {
  readonly #degree: number | undefined;
  readonly #state: Revisable<Merged<P>>;
  readonly #source: { -readonly [Name in keyof Source]: Source[Name] };
  readonly #empty: P;
  readonly #whole: P;

  constructor(settings: CallSettings, figure: MergingFigure) {
    const create = figure.createPartial as () => P;
    this.#degree = figure.degree;
    this.#state = new Revisable(() => ({ blocks: create(), prefix: create(), scale: 1, largest: 0 }));
    this.#source = { settings, xs: INPUTS.xs, ys: INPUTS.ys, out: OUT, origin: 0 };
    this.#empty = create();
    this.#whole = create();
  }

  take(row: Row): void {
    const source = this.#source;
    const whole = this.#whole;
    const current = this.#moveTo(row);
    if (this.#degree !== undefined) fitScaleTo(current, Math.abs(row.x));
    source.xs[0] = row.x * current.scale;
    source.ys[0] = row.y;
    source.origin = row.index;
    current.prefix.setToExtended(current.prefix, source, 0);
    whole.setToJoined(current.blocks, current.prefix);
    if (whole.count < neededIn(source.settings, row.index + 1)) OUT[0] = NaN;
    else whole.writeFigure(source, 0);
    row.result = OUT[0];
    for (let power = 0; power < (this.#degree ?? 0); power++) row.result /= current.scale;
  }

  /** Gives the state just before the row's sample is taken in. */
  #moveTo(row: Row): Merged<P> {
    const current = this.#state.moveTo(row);
    const { earlier } = this.#state;
    const empty = this.#empty;
    const startsBlock = row.index % BLOCK_ROWS === 0;
    if (startsBlock) recentredJoin(current.blocks, earlier.blocks, earlier.prefix);
    else current.blocks.setToJoined(earlier.blocks, empty);
    current.prefix.setToJoined(startsBlock ? empty : earlier.prefix, empty);
    current.scale = earlier.scale;
    current.largest = earlier.largest;
    return current;
  }

  undo(): void {
    this.#state.undo();
  }

  write(writer: ByteWriter): void {
    for (const { blocks, prefix, scale, largest } of this.#state.both) {
      writer.floats([scale, largest]);
      for (const partial of [blocks, prefix]) {
        for (const [name] of fieldsOf(partial)) writer.float((partial as object as Fields)[name]);
      }
    }
  }

  read(reader: ByteReader): void {
    for (const merged of this.#state.both) {
      merged.scale = reader.float();
      merged.largest = reader.float();
      for (const partial of [merged.blocks, merged.prefix]) {
        for (const [name] of fieldsOf(partial)) (partial as object as Fields)[name] = reader.float();
      }
    }
  }
}

function fitScaleTo(merged: Merged<object>, size: number): void {
  if (!(size > merged.largest && size < Infinity)) return;
  merged.largest = size;
  const scaled = size * merged.scale;
  if (scaled >= SMALLEST_FOR_SHAPE && scaled <= LARGEST_FOR_SHAPE) return;
  const scale = Math.min(1 / powerOfTwoAbove(size / 4), LARGEST_SCALE);
  for (const partial of [merged.blocks, merged.prefix] as Fields[]) {
    for (const [name, degree] of fieldsOf(partial)) {
      for (let power = 0; power < degree; power++) partial[name] *= scale / merged.scale;
    }
  }
  merged.scale = scale;
}
