import type { Samples } from "../dtypes.ts";
import { DataTypeError, ValueRangeError } from "../errors.ts";
import { lengthOf, tagOf } from "../typed_arrays.ts";
import { checkAllocation, checkIterable, complaint, type Owner } from "./arguments.ts";
import { checkAttached } from "./samples.ts";

/** Kernels take 32-bit offsets. */
export const MAX_TYPED_LENGTH = 2 ** 32 - 1;
/** The longest array or iterable. V8 has no longer array of values, and an endless iterable gets here in seconds. */
export const MAX_ITEMS = 2 ** 27;
/** V8 aborts the process when one array grows to about 10^8 values by `push`, so a long list is made in parts. */
const LONGEST_PART = 2 ** 24;

/** The length of a typed array or an array, within the limits, or -1 for any other iterable. */
export function measureItems(owner: Owner, action: string, name: string, items: unknown): number {
  const isTyped = tagOf(items) !== undefined;
  if (isTyped) checkAttached(owner, action, items as Samples);
  else if (!Array.isArray(items)) {
    checkIterable(owner, action, name, items);
    return -1;
  }
  const length = isTyped ? lengthOf(items) : (items as unknown[]).length;
  const most = isTyped ? MAX_TYPED_LENGTH : MAX_ITEMS;
  if (length > most) throw tooLong(owner, action, name, length, most);
  return length;
}

/** `measureItems` for numbers, which a string does not hold. */
export function measureBlock(owner: Owner, action: string, name: string, block: unknown): number {
  if (typeof block === "string") throw complaint(DataTypeError, owner, action, `${name} must hold numbers`, block);
  return measureItems(owner, action, name, block);
}

export function tooLong(owner: Owner, action: string, name: string, length: number, most = MAX_ITEMS): Error {
  return complaint(ValueRangeError, owner, action, `${name} must hold at most ${most} values`, length);
}

/** A plain array of what `each` makes of every item, within the limits. */
export function mapItems<Result>(
  owner: Owner,
  action: string,
  name: string,
  items: unknown,
  each: (item: unknown, index: number) => Result,
): Result[] {
  const length = measureItems(owner, action, name, items);
  if (length > MAX_ITEMS) throw tooLong(owner, action, name, length);
  const fullParts: Result[][] = [];
  let part: Result[] = [];
  let count = 0;
  for (const item of items as Iterable<unknown>) {
    if (count === MAX_ITEMS) throw tooLong(owner, action, name, count + 1);
    if (part.length === LONGEST_PART) {
      fullParts.push(part);
      part = [];
    }
    part.push(each(item, count));
    count++;
  }
  if (fullParts.length === 0) return part;
  return checkAllocation(owner, action, count, () => ([] as Result[]).concat(...fullParts, part));
}
