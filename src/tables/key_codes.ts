/**
 * Small whole numbers that stand for stored keys, so that a row needs no string and no bigint of its own. Rows with
 * equal codes have equal keys, so only the first row with each code has to be read.
 * @module
 */
import { byteOffsetOf, tagOf } from "../common/typed_arrays.ts";
import { type ArrowData, DICTIONARY, LARGE_UTF8, storesElements, UTF8, UTF8_VIEW } from "./arrow.ts";
import { type Chunk, HIGH_HALF, holdsBigints, LOW_HALF } from "./chunk.ts";
import { NO_CODE, TextCodes } from "./text_codes.ts";

/** Writes the codes of a chunk's values from the index `from` up to `to`. Those of nulls may be anything. */
type WriteCodes = (from: number, to: number, codes: Int32Array) => void;

/** @internal */
export interface Coding {
  /** The id of the key of each code, or 0 until that has been met. Chunks whose codes mean the same share it. */
  readonly ids: Uint32Array;
  readonly write: WriteCodes;
}

/** A view of a string has its length, and then either its bytes, or four of them and where to find them all. */
const VIEW_BYTES = 16;
const LONGEST_INLINE = 12;

/**
 * Makes the codings for the chunks of one column. It gives `undefined` for a chunk whose type has none.
 * @internal
 */
export class Coder {
  readonly #codeCount: number;
  readonly #idsBySource = new Map<object, Uint32Array>();
  #texts: TextCodes | undefined;

  constructor(codeCount: number) {
    this.#codeCount = codeCount;
  }

  forArray(chunk: Pick<Chunk, "values" | "length">): Coding | undefined {
    const holdsIntegers = /int/i.test(tagOf(chunk.values) ?? "");
    return holdsIntegers ? { ids: this.#idsOf(this), write: integerWriterOf(chunk) } : undefined;
  }

  forArrow(data: ArrowData): Coding | undefined {
    const { type: { typeId }, dictionary } = data;
    if (typeId === DICTIONARY) {
      return { ids: this.#idsOf(dictionary!, dictionary!.length), write: integerWriterOf(data) };
    }
    if (storesElements(data)) return this.forArray(data);
    if (![UTF8, LARGE_UTF8, UTF8_VIEW].includes(typeId) || tagOf(data.values) !== "Uint8Array") return undefined;
    const texts = this.#texts ??= new TextCodes(this.#codeCount);
    const write = typeId === UTF8_VIEW ? viewWriterOf(data, texts) : stringWriterOf(data, texts);
    return { ids: this.#idsOf(texts), write };
  }

  #idsOf(source: object, size = this.#codeCount): Uint32Array {
    if (!this.#idsBySource.has(source)) this.#idsBySource.set(source, new Uint32Array(size));
    return this.#idsBySource.get(source)!;
  }
}

/** An integer is its own code. */
function integerWriterOf({ values, length }: Pick<Chunk, "values" | "length">): WriteCodes {
  const integers = values as Int32Array;
  if (!holdsBigints(values)) return (from, to, codes) => codes.set(integers.subarray(from, to));
  const halves = new Int32Array(integers.buffer, byteOffsetOf(integers), 2 * length);
  return (from, to, codes) => {
    for (let index = from; index < to; index++) {
      codes[index - from] = halves[2 * index + HIGH_HALF] === 0 ? halves[2 * index + LOW_HALF] : NO_CODE;
    }
  };
}

function dataViewOf(bytes: unknown): DataView {
  const { buffer, byteOffset, byteLength } = bytes as Uint8Array;
  return new DataView(buffer, byteOffset, byteLength);
}

function stringWriterOf({ values, valueOffsets }: ArrowData, texts: TextCodes): WriteCodes {
  const bytes = dataViewOf(values);
  const offsets = dataViewOf(valueOffsets);
  // No array of bytes is so long that an offset of 64 bits needs its high half.
  const offsetBytes = holdsBigints(valueOffsets) ? 8 : 4;
  return (from, to, codes) => {
    for (let index = from; index < to; index++) {
      const start = offsets.getUint32(offsetBytes * index, true);
      codes[index - from] = texts.codeOf(bytes, start, offsets.getUint32(offsetBytes * (index + 1), true) - start);
    }
  };
}

function viewWriterOf({ values, variadicBuffers = [] }: ArrowData, texts: TextCodes): WriteCodes {
  const views = dataViewOf(values);
  const buffers = variadicBuffers.map(dataViewOf);
  function codeOfLong(at: number, length: number): number {
    const bytes = buffers[views.getInt32(at + 8, true)];
    const start = views.getUint32(at + 12, true);
    // The view of a null may point anywhere.
    return start + length <= bytes?.byteLength ? texts.codeOf(bytes, start, length) : NO_CODE;
  }
  return (from, to, codes) => {
    for (let index = from; index < to; index++) {
      const at = VIEW_BYTES * index;
      const length = views.getInt32(at, true);
      codes[index - from] = length <= LONGEST_INLINE ? texts.codeOf(views, at + 4, length) : codeOfLong(at, length);
    }
  };
}
