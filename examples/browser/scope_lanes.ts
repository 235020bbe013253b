/// <reference lib="dom" />
// Paints the scope: a tall lane for the chosen channel, and then a low one for every channel. The traces go straight
// into pixels, since a path of 64 lines with a thousand points each is too slow for every picture.
import type { Envelope } from "numring";
import { element } from "./page.ts";
import { CHANNELS, TRIGGER_LEVEL } from "./scope_signal.ts";

export const canvas = element<HTMLCanvasElement>("lanes");
/** The share of the canvas's width that has traces. The rest has the channels' numbers and levels. */
export const TRACES_SHARE = 0.88;

/** In CSS pixels. With 64 channels they add up to the canvas's height in style.css. */
const TALL_LANE = 112;
const LOW_LANE = 8;
/** A lane shows the samples from here up to 1. */
const LOWEST_SHOWN = -0.6;
const FULL_LEVEL = 0.4;

const pixelOf = (red: number, green: number, blue: number): number =>
  new Uint32Array(Uint8Array.of(red, green, blue, 255).buffer)[0];
const BACKGROUND = pixelOf(0x0f, 0x14, 0x1b);
const TRACE = pixelOf(0x3f, 0x7d, 0xc4);
const CHOSEN_TRACE = pixelOf(0xa5, 0xd6, 0xff);
const SPIKE = pixelOf(0xff, 0xb0, 0x20);

const context = canvas.getContext("2d")!;
let image = new ImageData(1, 1);
let pixels = new Uint32Array(image.data.buffer);
/** The canvas's pixels in one CSS pixel. */
let scale = 1;

/** Gives the most columns that fit. */
export function fitCanvas(): number {
  scale = Math.min(Math.round(devicePixelRatio) || 1, 2);
  const width = Math.max(canvas.clientWidth, 1) * scale;
  const height = (TALL_LANE + CHANNELS * LOW_LANE) * scale;
  if (canvas.width !== width || canvas.height !== height) {
    canvas.width = width;
    canvas.height = height;
    image = new ImageData(Math.ceil(width * TRACES_SHARE), height);
    pixels = new Uint32Array(image.data.buffer);
  }
  return image.width;
}

/** `undefined` in the tall lane. */
export function channelAt(y: number): number | undefined {
  return y < TALL_LANE ? undefined : Math.floor((y - TALL_LANE) / LOW_LANE);
}

export function paintLanes(envelopes: Envelope[], levels: number[], chosen: number): void {
  pixels.fill(BACKGROUND);
  paintTrace(envelopes[chosen], 0, TALL_LANE * scale, CHOSEN_TRACE);
  envelopes.forEach((envelope, channel) => {
    paintTrace(envelope, topOf(channel), LOW_LANE * scale, channel === chosen ? CHOSEN_TRACE : TRACE);
  });
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.putImageData(image, 0, 0);
  paintLevels(levels);
}

function topOf(channel: number): number {
  return (TALL_LANE + channel * LOW_LANE) * scale;
}

/** Where there are fewer columns than pixels, each is a step of the line. */
function paintTrace({ min, max }: Envelope, top: number, height: number, colour: number): void {
  const { width } = image;
  const unit = (height - scale) / (1 - LOWEST_SHOWN);
  const zero = top + unit + 0.5;
  let previous = 0;
  for (let x = 0; x < width; x++) {
    const column = x * min.length / width | 0;
    let high = max[column];
    let low = min[column];
    const pixel = high > TRIGGER_LEVEL ? SPIKE : colour;
    // The line reaches back to the column before, so that it has no breaks.
    if (min[previous] > high) high = min[previous];
    if (max[previous] < low) low = max[previous];
    previous = column;
    if (Number.isNaN(high)) continue;
    const bottom = zero - low * unit + scale | 0;
    for (let y = zero - high * unit | 0; y < bottom; y++) {
      pixels[y * width + x] = pixel;
      // A spike is a pixel wider, to catch the eye.
      if (pixel === SPIKE && x > 0) pixels[y * width + x - 1] = pixel;
    }
  }
}

function paintLevels(levels: number[]): void {
  const left = image.width + 17 * scale;
  const room = canvas.width - left;
  context.font = `${10 * scale}px system-ui`;
  context.textAlign = "right";
  context.textBaseline = "middle";
  context.fillStyle = "#93a1b2";
  for (let channel = 0; channel < CHANNELS; channel += 4) {
    context.fillText(String(channel), left - 3 * scale, topOf(channel + 0.5));
  }
  context.fillStyle = "#56d364";
  levels.forEach((level, channel) => {
    context.fillRect(left, topOf(channel) + 2 * scale, room * level / FULL_LEVEL, (LOW_LANE - 3) * scale);
  });
}
