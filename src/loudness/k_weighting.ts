// The analogue prototype of BS.1770's two stages, as libebur128 derived it from the 48 kHz coefficients.
const SHELF = { frequency: 1681.974450955533, q: 0.7071752369554196 };
const SHELF_GAIN_DB = 3.999843853973347;
const SHELF_BAND_EXPONENT = 0.4996667741545416;
const HIGH_PASS = { frequency: 38.13547087602444, q: 0.5003270373238773 };

function bilinear({ frequency, q }: typeof SHELF, sampleRate: number): Record<"k" | "d" | "a1" | "a2", number> {
  const k = Math.tan(Math.PI * frequency / sampleRate), d = 1 + k / q + k * k;
  return { k, d, a1: 2 * (k * k - 1) / d, a2: (1 - k / q + k * k) / d };
}

/** The shelf's b0, b1, b2, −a1 and −a2, then the high-pass's −a1 and −a2. Its b is always 1, −2, 1. */
export function kWeightingCoefficients(sampleRate: number): number[] {
  const { k, d, a1, a2 } = bilinear(SHELF, sampleRate), highPass = bilinear(HIGH_PASS, sampleRate);
  const high = 10 ** (SHELF_GAIN_DB / 20), band = high ** SHELF_BAND_EXPONENT * k / SHELF.q;
  const b = [high + band + k * k, 2 * (k * k - high), high - band + k * k];
  return [...b.map((coefficient) => coefficient / d), -a1, -a2, -highPass.a1, -highPass.a2];
}
