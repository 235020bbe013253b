/** The largest size among some samples, and the smallest but for zero. Both ignore gaps. */
export function sizesOf(samples: Float64Array, from: number, to: number): { largest: number; smallest: number } {
  let largest = 0;
  let smallest = Infinity;
  for (let index = from; index < to; index++) {
    const size = Math.abs(samples[index]);
    if (size > largest) largest = size;
    if (size < smallest && size > 0) smallest = size;
  }
  return { largest, smallest };
}

export function largestFiniteOf(samples: Float64Array): number {
  let largest = 0;
  for (let index = 0; index < samples.length; index++) {
    const size = Math.abs(samples[index]);
    if (size > largest && size < Infinity) largest = size;
  }
  return largest;
}

export function areAllFinite(values: Float64Array): boolean {
  for (let index = 0; index < values.length; index++) if (!(Math.abs(values[index]) < Infinity)) return false;
  return true;
}
