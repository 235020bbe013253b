/// <reference lib="dom" />
import { type Audio as Wav, openWav, type SeekableFile, speakersOf } from "../demo/wav.ts";

/** That of every source but a WAV file, which keeps its own. */
const USUAL_RATE = 48000;

/** Audio that is ready to be metered. */
export interface Audio {
  sampleRate: number;
  channels: number;
  /** Only a WAV file says which speakers its channels are for. */
  speakers?: ReturnType<typeof speakersOf>;
  /** Starts the audio, into `tap`, until its context closes. `onEnd` is called if it ends by itself. */
  connect(context: AudioContext, tap: AudioNode, onEnd: () => void): void;
}

export interface Source {
  name: string;
  /** What to say when it ends by itself. */
  ending: string;
  /** It lets go of any device when `signal` is aborted. */
  open(signal: AbortSignal): Audio | Promise<Audio>;
}

function playing(buffer: AudioBuffer, loop: boolean): Audio {
  return {
    sampleRate: buffer.sampleRate,
    channels: buffer.numberOfChannels,
    connect(context, tap, onEnd) {
      const player = new AudioBufferSourceNode(context, { buffer, loop });
      player.connect(tap);
      player.connect(context.destination);
      player.onended = onEnd;
      player.start();
    },
  };
}

/** Plucked notes that swell and fade every six seconds. */
function openSignal(): Audio {
  const sampleRate = USUAL_RATE;
  const semitones = [0, 7, 12, 3, 10, 7, 15, 5];
  const samples = new Float32Array(12 * sampleRate).map((_, frame) => {
    const seconds = frame / sampleRate;
    const age = seconds % 0.5;
    const phase = 2 * Math.PI * 165 * 2 ** (semitones[Math.floor(2 * seconds) % 8] / 12) * age;
    const pluck = Math.min(1, 200 * age, 50 * (0.5 - age)) * Math.exp(-3 * age);
    const swell = 10 ** (-0.4 * (1 + Math.cos(Math.PI * seconds / 3)));
    return 0.35 * swell * pluck * (Math.sin(phase) + 0.5 * Math.sin(2 * phase + 1) + 0.3 * Math.sin(3 * phase));
  });
  const buffer = new AudioBuffer({ length: samples.length, sampleRate });
  buffer.copyToChannel(samples, 0);
  return playing(buffer, true);
}

function fileOver(contents: Uint8Array): SeekableFile {
  let position = 0;
  return {
    statSync: () => ({ size: contents.length }),
    seekSync: (wanted) => position = wanted,
    readSync(target) {
      const part = contents.subarray(position, position + target.length);
      target.set(part);
      position += part.length;
      return part.length;
    },
  };
}

function bufferOf(wav: Wav): AudioBuffer {
  const { channels, frames, sampleRate } = wav;
  const buffer = new AudioBuffer({ numberOfChannels: channels, length: frames, sampleRate });
  let firstFrame = 0;
  for (const block of wav.blocks()) {
    const blockFrames = block.length / channels;
    for (let channel = 0; channel < channels; channel++) {
      const plane = buffer.getChannelData(channel);
      for (let frame = 0; frame < blockFrames; frame++) plane[firstFrame + frame] = block[frame * channels + channel];
    }
    firstFrame += blockFrames;
  }
  return buffer;
}

/** The browser's own decoder would resample a WAV file, and lose its layout. So it only gets the other formats. */
async function openFile(file: File): Promise<Audio> {
  const contents = await file.arrayBuffer();
  let wav: Wav;
  try {
    wav = openWav(fileOver(new Uint8Array(contents)));
  } catch {
    return playing(await decode(file.name, contents), false);
  }
  return { ...playing(bufferOf(wav), false), speakers: speakersOf(wav) };
}

async function decode(name: string, contents: ArrayBuffer): Promise<AudioBuffer> {
  try {
    return await new OfflineAudioContext({ length: 1, sampleRate: USUAL_RATE }).decodeAudioData(contents);
  } catch (cause) {
    throw new Error(`${name} is not audio that this browser can read, such as WAV, FLAC, MP3 or Ogg.`, { cause });
  }
}

/** By the name of the browser's error. */
const MICROPHONE_PROBLEMS: Record<string, string | undefined> = {
  NotAllowedError: "this page may not use the microphone. Allow that in the browser, and try again.",
  NotFoundError: "there is no microphone.",
};

async function openMicrophone(signal: AbortSignal): Promise<Audio> {
  const audio = { autoGainControl: false, echoCancellation: false, noiseSuppression: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((cause) => {
    throw new Error(MICROPHONE_PROBLEMS[cause.name] ?? `the microphone cannot be opened (${cause.message}).`, {
      cause,
    });
  });
  const [track] = stream.getAudioTracks();
  if (signal.aborted) track.stop();
  signal.addEventListener("abort", () => track.stop());
  return {
    sampleRate: USUAL_RATE,
    channels: track.getSettings().channelCount ?? 1,
    connect(context, tap, onEnd) {
      context.createMediaStreamSource(stream).connect(tap);
      track.onended = onEnd;
      if (track.readyState === "ended") onEnd();
    },
  };
}

export const builtInSignal: Source = { name: "the built-in signal", ending: "Stopped.", open: openSignal };

export const microphone: Source = {
  name: "the microphone",
  ending: "Stopped, since the microphone was unplugged or is no longer allowed.",
  open: openMicrophone,
};

export function fileSource(file: File): Source {
  return { name: file.name, ending: `Finished ${file.name}.`, open: () => openFile(file) };
}
