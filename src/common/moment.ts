/**
 * A time as buckets count it, which is a float, or a bigint where a float would lose digits.
 * @internal
 */
export type Moment = number | bigint;

/** Both are numbers, or both are bigints, and the difference is of the same kind. */
export function differenceOf(later: Moment, earlier: Moment): Moment {
  return (later as number) - (earlier as number);
}
