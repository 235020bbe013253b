/** A seeded source of numbers in [0, 1), for signals too long to be worth shrinking. */
export function randomSource(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** Uniform noise between -amplitude and amplitude. */
export function noise(length, amplitude = 1, seed = 1, Kind = Float64Array) {
  const random = randomSource(seed);
  return new Kind(length).map(() => amplitude * (2 * random() - 1));
}

/** A draw from the standard normal distribution (Box and Muller). */
export function gaussian(random) {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
