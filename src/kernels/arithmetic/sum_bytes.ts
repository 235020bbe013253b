/**
 * An exact sum among the bytes of a snapshot. Its trailing zeros are counted, and not written.
 * @module
 */
import type { ByteReader, ByteWriter } from "../../common/serialisation/byte_stream.ts";
import type { ExactSum } from "./exact_sum.ts";
import { fromUnits, LARGEST_TERM, toUnits } from "./rounding.ts";

/** In units of the least float, no sum of 2^53 floats has more bits. */
const MOST_SUM_BITS = 2098 + 53;

export function writeUnits(writer: ByteWriter, units: bigint): void {
  const size = units < 0n ? -units : units;
  const zeros = size === 0n ? 0 : (size & -size).toString(2).length - 1;
  writer.whole(units < 0n ? 2 * zeros + 1 : 2 * zeros);
  writer.bigWhole(size >> BigInt(zeros));
}

export function readUnits(reader: ByteReader): bigint {
  const zerosAndSign = reader.whole(2 * MOST_SUM_BITS);
  const size = reader.bigWhole(MOST_SUM_BITS) << BigInt(zerosAndSign >> 1);
  return zerosAndSign % 2 === 1 ? -size : size;
}

/** Its numbers of terms that are not NaN, of NaNs, of positive infinities and of negative ones; and then its units. */
export function writeSum(writer: ByteWriter, total: ExactSum): void {
  const { positive, negative } = total.infinities;
  for (const count of [total.count, total.gaps, positive, negative]) writer.whole(count);
  writeUnits(writer, total.units());
}

/** The reverse of `writeSum`, into a sum that is empty. */
export function readSum(reader: ByteReader, total: ExactSum): void {
  const count = reader.whole();
  const gaps = reader.whole();
  const infinities = { positive: reader.whole(count), negative: reader.whole(count) };
  const units = readUnits(reader);
  reader.demand(count > 0 || units === 0n);
  // A sum that is left in units would need bigints for every later result.
  let left = units;
  while (left !== 0n && Math.abs(fromUnits(left, 1)) < LARGEST_TERM) {
    const float = fromUnits(left, 1);
    total.add(float);
    left -= toUnits(float);
  }
  total.addSaved({ count: count - total.count, gaps, infinities, units: left });
}
