export const RATE = 48000;

/** A 1 kHz sine in parts of [seconds, peak dBFS]. A part without a level is silence. */
export function tone(parts, rate = RATE) {
  const lengths = parts.map(([seconds]) => Math.round(seconds * rate));
  const samples = new Float32Array(lengths.reduce((sum, length) => sum + length));
  let frame = 0;
  parts.forEach(([, level = -Infinity], part) => {
    const amplitude = 10 ** (level / 20);
    for (const end = frame + lengths[part]; frame < end; frame++) {
      if (amplitude > 0) samples[frame] = amplitude * Math.sin(2 * Math.PI * 1000 * frame / rate);
    }
  });
  return samples;
}
