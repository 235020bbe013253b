import wavefile from "wavefile";

export interface Audio {
  sampleRate: number;
  channels: number;
  /** Interleaved, with full scale at 1. */
  samples: Float32Array;
}

interface Format {
  audioFormat: number;
  subformat: number[];
  numChannels: number;
  sampleRate: number;
  bitsPerSample: number;
}

const PCM = 1, FLOAT = 3, EXTENSIBLE = 0xfffe;

/** Decodes a 16-bit, 24-bit or float WAV file. Anything else is an error with a one-line message. */
export function decodeWav(bytes: Uint8Array): Audio {
  let file;
  try {
    file = new wavefile.WaveFile(bytes);
  } catch {
    throw new Error("not a WAV file");
  }
  const { audioFormat, subformat, numChannels: channels, sampleRate, bitsPerSample: bits } = file.fmt as Format;
  const encoding = audioFormat === EXTENSIBLE ? subformat[0] : audioFormat;
  if (!(encoding === PCM && (bits === 16 || bits === 24)) && !(encoding === FLOAT && (bits === 32 || bits === 64))) {
    throw new Error("only 16-bit, 24-bit and float WAV files are supported");
  }
  const data = (file.data as { samples: Uint8Array }).samples;
  const frames = Math.floor(data.length / (bits / 8) / channels);
  if (!(frames > 0 && frames < Infinity && sampleRate > 0)) throw new Error("the file holds no audio");

  // wavefile takes the floats of an extensible file for integers, so hand it the plain format.
  if (audioFormat === EXTENSIBLE) {
    (file.fmt as Format).audioFormat = encoding;
    file = new wavefile.WaveFile(file.toBuffer());
  }
  const scale = encoding === PCM ? 2 ** (1 - bits) : 1;
  const decoded = file.getSamples(true, Float32Array) as unknown as Float32Array;
  return { sampleRate, channels, samples: decoded.subarray(0, frames * channels).map((sample) => sample * scale) };
}
