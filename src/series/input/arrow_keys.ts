/**
 * The values of an Arrow vector as keys: primitives that are equal just when the stored values are.
 * @module
 */
import {
  type ArrowData,
  type ArrowSource,
  DECIMAL,
  FIXED_SIZE_LIST,
  LARGE_LIST,
  LIST,
  MAP,
  storedDecimalAt,
  storesElements,
  STRUCT,
  UNION,
} from "./arrow.ts";
import { type Chunk, type Reader, valueIn } from "./chunk.ts";

export function keyReaderOf(data: ArrowData, source: ArrowSource): Reader | undefined {
  if (storesElements(data)) return undefined;
  const { type, stride, valueOffsets, typeIds } = data;
  const children = data.children.map((child) => source.chunkOf(child));
  switch (type.typeId) {
    case DECIMAL:
      return (index) => storedDecimalAt(data, index);
    case STRUCT:
      return (index) => keyOfParts(children.map((child) => valueIn(child, index)));
    case LIST:
    case LARGE_LIST:
    case MAP:
      return (index) => keyOfRange(children[0], Number(valueOffsets![index]), Number(valueOffsets![index + 1]));
    case FIXED_SIZE_LIST:
      return (index) => keyOfRange(children[0], stride * index, stride * (index + 1));
    case UNION:
      return (index) => {
        const child = children[type.typeIdToChildIndex![typeIds![index]]];
        const key = valueIn(child, Number(valueOffsets?.[index] ?? index));
        return key === null ? null : keyOfParts([typeIds![index], key]);
      };
    default:
      return elementKeyReader(source.elementReader(data));
  }
}

/** Arrow gives bytes and intervals as a new typed array each time. */
function elementKeyReader(read: Reader): Reader {
  return (index) => {
    const element = read(index);
    return ArrayBuffer.isView(element) ? (element as Uint8Array).join() : element;
  };
}

function keyOfRange(child: Chunk, from: number, to: number): string {
  return keyOfParts(Array.from({ length: to - from }, (_, index) => valueIn(child, from + index)));
}

function keyOfParts(parts: unknown[]): string {
  return JSON.stringify(parts.map((part) => part === null ? null : String(part)));
}
