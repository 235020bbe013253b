import { tagOf } from "./typed_arrays.ts";

const SHOWN_ITEMS = 8;
const SHOWN_CHARACTERS = 40;

/** Names a value for a message, without running any of its code. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return JSON.stringify(value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  return tagOf(value) ?? (Array.isArray(value) ? "an array" : "an object");
}

/** Samples as a plain array. 64-bit integers become decimal strings, which JSON can hold exactly. */
export function toJSONValues(samples: Float64Array): (number | string)[] {
  if (typeof samples[0] === "bigint") return Array.from(samples, String);
  // V8 makes a slow dictionary of a longer array that is given its length first.
  if (samples.length > 2 ** 25) return Array.from(samples);
  const values = new Array<number>(samples.length);
  for (let index = 0; index < samples.length; index++) values[index] = samples[index];
  return values;
}

/** What `console.log` shows: `OverwriteCircBuffer<float64>(3/8) [ 1, 2, 3 ]`. */
export function formatBuffer(
  title: string,
  fill: { readonly length: number; readonly capacity: number },
  show: (index: number) => string,
): string {
  const { length, capacity } = fill;
  const items = Array.from({ length: Math.min(length, SHOWN_ITEMS) }, (_, index) => show(index));
  if (length > SHOWN_ITEMS) items.push(`… ${length - SHOWN_ITEMS} more`);
  return `${title}(${length}/${capacity}) ${length === 0 ? "[]" : `[ ${items.join(", ")} ]`}`;
}
