/**
 * A series of any kind, read as float64 a piece at a time.
 * @module
 */
import { COMPUTE } from "../common/actions.ts";
import { MAX_ITEMS, measureBlock, tooLong } from "../common/block_limits.ts";
import { checkAllocation, complaint, notANumber, type Owner } from "../common/checks.ts";
import { ValueRangeError } from "../common/errors.ts";
import { byteLengthOf, byteOffsetOf, mayShareBuffer, reaches, tagOf } from "../common/typed_arrays.ts";
import type { Memory } from "../kernels/memory.ts";
import { widen } from "../kernels/series.ts";
import { arrowChunksOf, type Chunk, valueIn } from "./arrow.ts";
import { type Call, PIECE, returnWorkArea, takeWorkArea } from "./work_area.ts";

/** Turns a value that is no number into one, or throws. */
type Convert = (value: unknown, index: number) => number;

/** Which half of a 64-bit integer is the high one. */
const HIGH = /* @__PURE__ */ new Uint32Array(BigUint64Array.of(1n).buffer)[0];
/** With a high half below this, a 64-bit integer is a safe one. */
const SAFE_HIGH = 2 ** 21;

export const isWide = (values: unknown): boolean => tagOf(values)?.startsWith("Big") ?? false;

/** Whether a chunk's buffer holds numbers just as iterating gives them, but for its nulls. */
const holdsNumbers = ({ values, decode }: Chunk): boolean => !decode && tagOf(values) !== undefined && !isWide(values);

/** @internal */
export class Column {
  readonly length: number;
  readonly #call: Call;
  readonly #convert: Convert;
  readonly #chunks: readonly Chunk[];
  /** Where each chunk starts, and then the length. */
  readonly #starts = [0];

  constructor(call: Call, chunks: readonly Chunk[], convert: Convert = Number) {
    for (const { length } of chunks) this.#starts.push(this.#starts.at(-1)! + length);
    this.length = this.#starts.at(-1)!;
    this.#call = call;
    this.#chunks = chunks;
    this.#convert = convert;
  }

  /** The one array that holds the values as they are, if there is one. */
  get array(): unknown {
    const [first] = this.#chunks;
    return this.#chunks.length === 1 && !first.validity && !first.decode ? first.values : undefined;
  }

  at(index: number): number {
    const chunk = this.#chunkAt(index), value = valueIn(this.#chunks[chunk], index - this.#starts[chunk]);
    return typeof value === "number" ? value : this.#convert(value, index);
  }

  /** Copies the values from `from` up to `to` into a work area, from cell `at` on. */
  copy(from: number, to: number, work: Memory, at: number): void {
    for (let index = this.#chunkAt(from), next = from; next < to; index++) {
      const chunk = this.#chunks[index], start = this.#starts[index], end = Math.min(to - start, chunk.length);
      const part = { chunk, start, from: next - start, to: end, shift: at + start - from }, cells = work.data;
      if (holdsNumbers(chunk)) widen(chunk.values as Float64Array, part.from, end, work, part.from + part.shift);
      else if (isWide(chunk.values) && (chunk.decode ?? Number) === Number) copyWide(part, cells, this.#convert);
      else copyAny(part, cells, this.#convert);
      if (chunk.validity) markNulls(part, cells, this.#convert);
      next = start + end;
    }
  }

  /** Shows every value in turn: those of the rows from `from` on, in an array that lasts for the call. */
  forEachPiece(visit: (values: Float64Array, from: number) => void, from = 0): void {
    const { array, length } = this;
    if (reaches(array, length)) return visit((array as Float64Array).subarray(from, length), from);
    const work = takeWorkArea(this.#call.owner, this.#call.library, Math.min(PIECE, length - from + 1));
    for (; from < length; from += PIECE) {
      const count = Math.min(PIECE, length - from);
      this.copy(from, from + count, work, 0);
      visit(work.data.subarray(0, count), from);
    }
    returnWorkArea(work);
  }

  /** Throws whatever reading the values from `from` on would. */
  check(from = 0): void {
    if (from < this.length && !this.#chunks.every(holdsNumbers)) this.forEachPiece(() => {}, from);
  }

  /**
   * This column, or a copy of it if filling `out` could change a value too soon. With `isReadOnce`, a value is no
   * longer needed when the result of its row is written.
   */
  apartFrom(out: Float64Array, isReadOnce: boolean): Column {
    if (!this.#chunks.some(({ values, validity }) => mayShareBuffer(values, out) || mayShareBuffer(validity, out))) {
      return this;
    }
    const array = this.array as Float64Array | undefined;
    const staysAhead = array && byteOffsetOf(out) <= byteOffsetOf(array) && byteLengthOf(out) <= byteLengthOf(array);
    if (isReadOnce && staysAhead) return this;
    const values = createFloats(this.#call.owner, this.length);
    this.forEachPiece((piece, from) => values.set(piece, from));
    return columnOver(this.#call, values);
  }

  #chunkAt(index: number): number {
    let low = 0;
    for (let high = this.#chunks.length - 1; low < high;) {
      const middle = (low + high + 1) >>> 1;
      if (this.#starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

/** Some values of a chunk that starts at the row `start`. Each goes to the cell `shift` places from its index. */
interface Part {
  chunk: Chunk;
  start: number;
  from: number;
  to: number;
  shift: number;
}

function copyAny({ chunk, start, from, to, shift }: Part, cells: Float64Array, convert: Convert): void {
  const { values } = chunk, isStoredAsItIs = !chunk.validity && !chunk.decode;
  for (let index = from; index < to; index++) {
    const value = isStoredAsItIs ? values[index] : valueIn(chunk, index);
    cells[shift + index] = typeof value === "number" ? value : convert(value, start + index);
  }
}

/** Reading the halves of each integer spares making a `bigint` of it. */
function copyWide({ chunk, start, from, to, shift }: Part, cells: Float64Array, convert: Convert): void {
  const { buffer } = chunk.values as BigInt64Array, isSigned = tagOf(chunk.values) === "BigInt64Array";
  const halves = new Int32Array(buffer, byteOffsetOf(chunk.values as BigInt64Array), 2 * to);
  for (let index = from; index < to; index++) {
    const high = halves[2 * index + HIGH];
    if (high < SAFE_HIGH && high >= (isSigned ? -SAFE_HIGH : 0)) {
      cells[shift + index] = high * 2 ** 32 + (halves[2 * index + 1 - HIGH] >>> 0);
    } else {
      const value = valueIn(chunk, index);
      cells[shift + index] = typeof value === "number" ? value : convert(value, start + index);
    }
  }
}

function markNulls({ chunk, start, from, to, shift }: Part, cells: Float64Array, convert: Convert): void {
  const { validity, offset = 0 } = chunk;
  for (let byte = (offset + from) >>> 3; 8 * byte < offset + to; byte++) {
    for (let nulls = ~validity![byte] & 0xff; nulls !== 0; nulls &= nulls - 1) {
      const index = 8 * byte + 31 - Math.clz32(nulls & -nulls) - offset;
      if (index >= from && index < to) cells[shift + index] = convert(null, start + index);
    }
  }
}

export function createFloats(owner: Owner, length: number): Float64Array {
  return checkAllocation(owner, COMPUTE, length, () => new Float64Array(length));
}

export function columnOver(call: Call, values: Float64Array): Column {
  return new Column(call, [{ values, length: values.length }]);
}

/** The chunks of an array, a typed array or an Arrow vector, or `undefined` for any other iterable. */
export function chunksOf(owner: Owner, name: string, series: unknown): Chunk[] | undefined {
  const length = measureBlock(owner, COMPUTE, name, series);
  return length >= 0 ? [{ values: series as unknown[], length }] : arrowChunksOf(series);
}

/** The values of any iterable, as they are. */
export function listOf(owner: Owner, name: string, series: unknown): Chunk[] {
  const values: unknown[] = [];
  for (const value of series as Iterable<unknown>) {
    if (values.push(value) > MAX_ITEMS) throw tooLong(owner, COMPUTE, name, values.length);
  }
  return [{ values, length: values.length }];
}

export function exactFloatOf(owner: Owner, name: string, value: bigint): number {
  const float = Number(value);
  if (Number.isFinite(float) && BigInt(float) === value) return float;
  throw complaint(ValueRangeError, owner, COMPUTE, `${name} must be an integer that float64 holds exactly`, value);
}

export function samplesOf(call: Call, name: string, series: unknown): Column {
  const { owner } = call, chunks = chunksOf(owner, name, series);
  const convert: Convert = (value, index) => {
    if (value === null || value === undefined) return NaN;
    if (typeof value !== "bigint") throw notANumber(owner, COMPUTE, `${name}[${index}]`, value);
    return Number.isSafeInteger(Number(value)) ? Number(value) : exactFloatOf(owner, `${name}[${index}]`, value);
  };
  if (chunks !== undefined) return new Column(call, chunks, convert);
  let values = createFloats(owner, 64), length = 0;
  for (const value of series as Iterable<unknown>) {
    if (length === MAX_ITEMS) throw tooLong(owner, COMPUTE, name, length + 1);
    if (length === values.length) {
      const full = values;
      (values = createFloats(owner, 2 * length)).set(full);
    }
    values[length] = typeof value === "number" ? value : convert(value, length);
    length++;
  }
  return columnOver(call, values.subarray(0, length));
}
