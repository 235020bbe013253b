// A made-up recording: a tone, a slow swell and noise in each channel, and a spike of one sample every two seconds.

export const CHANNELS = 64;
/** Frames a second, so that a frame lasts a millisecond. */
export const RATE = 1000;
/** Only a spike is above this. */
export const TRIGGER_LEVEL = 0.75;

const SPIKE = 1;
const FRAMES_PER_SPIKE = 2003;
/** It shares no factor with the number of channels, so each gets its turn. */
const CHANNELS_PER_SPIKE = 27;

/** A table, since 38 million calls of `Math.sin` would hold the page up. */
const SINE = Float32Array.from({ length: 4096 }, (_, index) => Math.sin(2 * Math.PI * index / 4096));
const sineOf = (turns: number): number => SINE[turns * SINE.length & (SINE.length - 1)];

let noiseState = 1;

/** The interleaved frames from the position `first` on. */
export function madeUpFrames(first: number, count: number): Float32Array {
  const samples = new Float32Array(count * CHANNELS);
  let state = noiseState;
  for (let frame = 0; frame < count; frame++) {
    const position = first + frame;
    const seconds = position / RATE;
    for (let channel = 0; channel < CHANNELS; channel++) {
      const swell = 0.27 + 0.22 * sineOf(seconds * (0.004 + 0.0003 * channel) + 0.37 * channel);
      state = Math.imul(state, 1664525) + 1013904223 | 0;
      samples[frame * CHANNELS + channel] = swell * sineOf(seconds * (1.5 + channel % 7)) + 0.06 * state / 2 ** 31;
    }
    if (position % FRAMES_PER_SPIKE !== 0) continue;
    samples[frame * CHANNELS + position / FRAMES_PER_SPIKE * CHANNELS_PER_SPIKE % CHANNELS] = SPIKE;
  }
  noiseState = state;
  return samples;
}
