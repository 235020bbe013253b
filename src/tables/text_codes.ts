/** Stands for nothing. Any other code that is out of range means the same. */
export const NO_CODE = -1;

/** Three words of four bytes, which may overlap, cover a text of up to this length. */
const SHORT_TEXT = 12;
const MIXER = 0x9e3779b1 | 0;

/** A text where it was first met, with its first, middle and last words. */
interface KnownText {
  readonly bytes: DataView;
  readonly start: number;
  readonly length: number;
  readonly first: number;
  readonly middle: number;
  readonly last: number;
}

/**
 * Numbers texts from 0 by their bytes, in a hash table, and makes no string of them.
 * @internal
 */
export class TextCodes {
  readonly #mostCodes: number;
  /** Each has a code plus 1, or 0 if it is free. At least half are free. */
  readonly #slots: Int32Array;
  readonly #known: KnownText[] = [];

  constructor(mostCodes: number) {
    this.#mostCodes = mostCodes;
    this.#slots = new Int32Array(2 << (32 - Math.clz32(mostCodes)));
  }

  codeOf(bytes: DataView, start: number, length: number): number {
    const hasWords = length >= 4;
    const first = hasWords ? bytes.getInt32(start, true) : shortWordOf(bytes, start, length);
    const middle = hasWords ? bytes.getInt32(start + (length >> 1) - 2, true) : 0;
    const last = hasWords ? bytes.getInt32(start + length - 4, true) : 0;
    const slots = this.#slots;
    const seed = length <= SHORT_TEXT ? length : hashOf(bytes, start, length);
    let slot = mixed(mixed(mixed(seed, first), middle), last) & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const known = this.#known[slots[slot] - 1];
      const isAlike = known.length === length && known.first === first && known.middle === middle &&
        known.last === last;
      if (isAlike && (length <= SHORT_TEXT || hasWordsOf(known, bytes, start))) return slots[slot] - 1;
    }
    if (this.#known.length === this.#mostCodes) return NO_CODE;
    slots[slot] = this.#known.push({ bytes, start, length, first, middle, last });
    return slots[slot] - 1;
  }
}

function mixed(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, MIXER);
  return product ^ (product >>> 15);
}

function shortWordOf(bytes: DataView, start: number, length: number): number {
  let word = 0;
  for (let at = start; at < start + length; at++) word = (word << 8) | bytes.getUint8(at);
  return word;
}

function hashOf(bytes: DataView, start: number, length: number): number {
  let hash = length;
  for (let at = 4; at + 4 < length; at += 4) hash = mixed(hash, bytes.getInt32(start + at, true));
  return hash;
}

/** Compares the words between the first and the last. */
function hasWordsOf(known: KnownText, bytes: DataView, start: number): boolean {
  for (let at = 4; at + 4 < known.length; at += 4) {
    if (known.bytes.getInt32(known.start + at, true) !== bytes.getInt32(start + at, true)) return false;
  }
  return true;
}
