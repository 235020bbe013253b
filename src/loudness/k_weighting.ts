// The analogue prototype of BS.1770's two stages, as libebur128 derived it from the 48 kHz coefficients.
const SHELF_HERTZ = 1681.974450955533;
const SHELF_Q = 0.7071752369554196;
const SHELF_GAIN_DB = 3.999843853973347;
const SHELF_BAND_EXPONENT = 0.4996667741545416;
const HIGH_PASS_HERTZ = 38.13547087602444;
const HIGH_PASS_Q = 0.5003270373238773;

/** The bilinear transform of (high × s² + band × s / q + 1) / (s² + s / q + 1), as b0, b1, b2, −a1 and −a2. */
function biquad(cyclesPerSample: number, q: number, high: number, band: number): number[] {
  const k = Math.tan(Math.PI * cyclesPerSample);
  const d = 1 + k / q + k * k;
  const b = [high + band * k / q + k * k, 2 * (k * k - high), high - band * k / q + k * k];
  return [...b, 2 * (1 - k * k), k / q - 1 - k * k].map((coefficient) => coefficient / d);
}

/** The shelf's five coefficients, then the high-pass's −a1 and −a2. Its b is always 1, −2, 1. */
export function kWeightingCoefficients(sampleRate: number): number[] {
  const gain = 10 ** (SHELF_GAIN_DB / 20);
  return [
    ...biquad(SHELF_HERTZ / sampleRate, SHELF_Q, gain, gain ** SHELF_BAND_EXPONENT),
    ...biquad(HIGH_PASS_HERTZ / sampleRate, HIGH_PASS_Q, 1, 1).slice(3),
  ];
}
