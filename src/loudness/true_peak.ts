import { TAPS } from "../kernels/contract.ts";

/** To at least 192 kHz; 44.1 kHz gets 4×, as in other meters. */
function oversamplingAt(sampleRate: number): number {
  return sampleRate >= 44100 && sampleRate < 48000 ? 4 : Math.ceil(192000 / sampleRate);
}

/** A Hann-windowed sinc, `TAPS` coefficients for each point between two samples. The samples need no phase. */
export function truePeakFilter(sampleRate: number): number[] {
  const factor = oversamplingAt(sampleRate);
  return Array.from({ length: factor - 1 }, (_, phase) => {
    const coefficients = Array.from({ length: TAPS }, (_, tap) => {
      const angle = Math.PI * (tap - (TAPS / 2 - 1) - (phase + 1) / factor);
      return Math.sin(angle) / angle * (1 + Math.cos(2 * angle / TAPS));
    });
    const gain = coefficients.reduce((sum, coefficient) => sum + coefficient);
    return coefficients.map((coefficient) => coefficient / gain);
  }).flat();
}
