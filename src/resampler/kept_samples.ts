/**
 * The samples of one column in an open bucket, with their times. A time mean and an increase need them too, since a late
 * row may still come between any two.
 * @internal
 */
export class KeptSamples {
  readonly samples: number[] = [];
  /** The floats of the times. */
  readonly floats: number[] = [];
  /** It ends with the last rest that is not 0, so that plain times take no room here. */
  #rests: number[] | undefined;

  add(sample: number, float: number, rest: number): void {
    if (rest !== 0) {
      const rests = this.#rests ??= [];
      while (rests.length < this.samples.length) rests.push(0);
      rests.push(rest);
    }
    this.samples.push(sample);
    this.floats.push(float);
  }

  restAt(index: number): number {
    return this.#rests?.[index] ?? 0;
  }

  /** In order of time, and of arrival among equal times. */
  inOrder(): KeptSamples {
    const { samples, floats } = this;
    const compare = (first: number, second: number): number =>
      floats[first] - floats[second] || this.restAt(first) - this.restAt(second);
    let rising = 1;
    while (rising < floats.length && compare(rising - 1, rising) <= 0) rising++;
    if (rising >= floats.length) return this;
    const sorted = new KeptSamples();
    for (const index of [...floats.keys()].sort(compare)) sorted.add(samples[index], floats[index], this.restAt(index));
    return sorted;
  }
}
