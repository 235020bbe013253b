// Plays packets that arrive up to 60 ms late, with several delays: `deno run examples/jitter_playback.ts`.
import { AudioFramingBuffer } from "../mod.ts";

const RATE = 48000, SECONDS = 10, PACKET = 960, QUANTUM = 128;

// In frames. A packet is sent once it has been recorded, and the network keeps the order.
const arrivals = Array.from({ length: SECONDS * RATE / PACKET }, (_, packet) => {
  const lateness = 0.06 * Math.sin(packet * packet) ** 8;
  return (packet + 1) * PACKET + lateness * RATE;
});
const packet = new Float32Array(PACKET).fill(1), output = new Float32Array(QUANTUM);

for (const bufferDelay of [0.02, 0.04, 0.06, 0.1]) {
  const playback = new AudioFramingBuffer(RATE, { bufferDelay });
  let next = 0, lost = 0;
  for (let clock = 0; next < arrivals.length; clock += QUANTUM) {
    for (; arrivals[next] <= clock; next++) lost += PACKET - playback.write(packet);
    playback.readInto(output);
  }
  const share = (100 * lost / (SECONDS * RATE)).toFixed(1);
  console.log(
    `delay ${String(1000 * bufferDelay).padStart(3)} ms: ${playback.underruns} underruns, ${share}% came too late`,
  );
}
