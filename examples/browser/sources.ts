/// <reference lib="dom" />

/** Audio that is ready to be metered. It stops when its context closes. */
export interface Audio {
  channels: number;
  /** Starts the audio, into `tap`. `onEnd` is called if it ends by itself. */
  connect(tap: AudioNode, onEnd: () => void): void;
}

export interface Source {
  name: string;
  open(context: AudioContext): Audio | Promise<Audio>;
}

function playing(context: AudioContext, buffer: AudioBuffer, loop: boolean): Audio {
  return {
    channels: buffer.numberOfChannels,
    connect(tap, onEnd) {
      const player = new AudioBufferSourceNode(context, { buffer, loop });
      player.connect(tap);
      player.connect(context.destination);
      player.onended = onEnd;
      player.start();
    },
  };
}

/** Plucked notes that swell and fade every six seconds. */
function openSignal(context: AudioContext): Audio {
  const { sampleRate } = context;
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
  return playing(context, buffer, true);
}

async function openFile(context: AudioContext, file: File): Promise<Audio> {
  try {
    return playing(context, await context.decodeAudioData(await file.arrayBuffer()), false);
  } catch (cause) {
    throw new Error(`${file.name} is not audio that this browser can read, such as WAV, FLAC, MP3 or Ogg.`, { cause });
  }
}

async function openMicrophone(context: AudioContext): Promise<Audio> {
  const audio = { autoGainControl: false, echoCancellation: false, noiseSuppression: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio });
  const release = (): void => {
    if (context.state === "closed") stream.getTracks().forEach((track) => track.stop());
  };
  context.addEventListener("statechange", release);
  release();
  return {
    channels: stream.getAudioTracks()[0].getSettings().channelCount ?? 1,
    connect: (tap) => context.createMediaStreamSource(stream).connect(tap),
  };
}

export const builtInSignal: Source = { name: "the built-in signal", open: openSignal };
export const microphone: Source = { name: "the microphone", open: openMicrophone };
export const fileSource = (file: File): Source => ({ name: file.name, open: (context) => openFile(context, file) });
