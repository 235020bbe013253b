/**
 * Reads a `Vector` of apache-arrow from its buffers. It is known by its shape, so numring does not import that package.
 * @module
 */
import { lengthOf, tagOf } from "../common/typed_arrays.ts";

/**
 * Consecutive values of a series.
 * @internal
 */
export interface Chunk {
  readonly values: ArrayLike<unknown>;
  readonly length: number;
  /** A bit for each value from `offset` on, which is 0 for a null. */
  readonly validity?: Uint8Array;
  readonly offset?: number;
  /** Turns what is stored into what iterating would give. */
  readonly decode?: (stored: never) => unknown;
}

interface Type {
  typeId: number;
  precision?: number;
  unit?: number;
}

interface Data {
  length: number;
  offset: number;
  stride: number;
  nullCount: number;
  nullBitmap?: Uint8Array;
  values: ArrayLike<unknown>;
  dictionary?: Iterable<unknown>;
}

// Arrow's codes.
const DICTIONARY = -1, INT = 2, FLOAT = 3, DATE = 8, TIME = 9, TIMESTAMP = 10, DURATION = 18;
const HALF_PRECISION = 0, DAYS = 0;
const MILLISECONDS_IN_A_DAY = 86_400_000;

const dividedBy = (divisor: bigint) => (stored: bigint): number =>
  Number(stored / divisor) + Number(stored % divisor) / Number(divisor);

/** To milliseconds, from each of Arrow's units of time. */
const TIMESTAMPS = [(seconds: bigint) => 1000 * Number(seconds), Number, dividedBy(1000n), dividedBy(1_000_000n)];

/** `null` if the type must be iterated over. */
function decoderOf({ typeId, precision, unit = 0 }: Type): Chunk["decode"] | null {
  if (typeId === DATE) return unit === DAYS ? (days: number) => MILLISECONDS_IN_A_DAY * days : Number;
  if (typeId === TIMESTAMP) return TIMESTAMPS[unit];
  return [INT, TIME, DURATION, DICTIONARY].includes(typeId) || (typeId === FLOAT && precision !== HALF_PRECISION)
    ? undefined
    : null;
}

/** The chunks of a vector, or `undefined` for anything else, and for a vector whose buffers are not of numbers. */
export function arrowChunksOf(series: unknown): Chunk[] | undefined {
  const { type, data } = Object(series) as { type?: Type; data?: Data[] };
  if (typeof type?.typeId !== "number" || !Array.isArray(data)) return undefined;
  const decode = decoderOf(type), filled = data.filter(({ length }) => length > 0);
  const isReadable = ({ values, length, stride }: Data): boolean =>
    stride === 1 && tagOf(values) !== undefined && lengthOf(values) >= length;
  if (decode === null || !filled.every(isReadable)) return undefined;
  const dictionaries = new Map<unknown, unknown[]>();
  const lookUpIn = (dictionary: Iterable<unknown>): Chunk["decode"] => {
    if (!dictionaries.has(dictionary)) dictionaries.set(dictionary, Array.from(dictionary));
    const entries = dictionaries.get(dictionary)!;
    return (index: number) => entries[index];
  };
  return filled.map(({ values, length, offset, nullCount, nullBitmap, dictionary }) => ({
    values,
    length,
    offset,
    validity: nullCount > 0 && nullBitmap?.length ? nullBitmap : undefined,
    decode: type.typeId === DICTIONARY ? lookUpIn(dictionary!) : decode,
  }));
}

/** What iterating would give at an index of a chunk. */
export function valueIn({ values, validity, offset = 0, decode }: Chunk, index: number): unknown {
  if (validity !== undefined && (validity[(offset + index) >>> 3] >> (offset + index & 7) & 1) === 0) return null;
  return decode === undefined ? values[index] : decode(values[index] as never);
}
