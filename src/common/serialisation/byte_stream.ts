/**
 * Numbers as bytes, for a snapshot whose counts are mostly small. A whole number takes seven bits to a byte, lowest
 * first, and the top bit says that another byte follows (LEB128).
 * @module
 */

const MORE = 128;
const FLOAT_BYTES = 8;

/** @internal */
export class ByteWriter {
  #bytes = new Uint8Array(256);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  whole(value: number): void {
    for (; value >= MORE; value = Math.floor(value / MORE)) this.#byte(MORE + value % MORE);
    this.#byte(value);
  }

  bigWhole(value: bigint): void {
    for (; value >= MORE; value >>= 7n) this.#byte(MORE + Number(value & 127n));
    this.#byte(Number(value));
  }

  /** Its length, and then its UTF-16 code units. Worklets have no `TextEncoder`. */
  text(value: string): void {
    this.whole(value.length);
    for (let index = 0; index < value.length; index++) this.whole(value.charCodeAt(index));
  }

  flag(value: boolean): void {
    this.#byte(Number(value));
  }

  optionalText(value: string | undefined): void {
    this.flag(value !== undefined);
    if (value !== undefined) this.text(value);
  }

  float(value: number): void {
    const at = this.#claim(FLOAT_BYTES);
    // Runtimes differ in the bits of a NaN.
    if (value === value) this.#view.setFloat64(at, value, true);
    else this.#view.setBigUint64(at, 0x7ff8n << 48n, true);
  }

  floats(values: ArrayLike<number>): void {
    for (let index = 0; index < values.length; index++) this.float(values[index]);
  }

  #byte(value: number): void {
    const at = this.#claim(1);
    this.#bytes[at] = value;
  }

  /** Makes room for a few more bytes, and gives the index of the first. */
  #claim(count: number): number {
    const full = this.#bytes;
    if (this.#length + count > full.length) {
      this.#bytes = new Uint8Array(2 * full.length);
      this.#bytes.set(full);
      this.#view = new DataView(this.#bytes.buffer);
    }
    this.#length += count;
    return this.#length - count;
  }
}

/** @internal */
export class ByteReader {
  readonly #bytes: DataView;
  readonly #refuse: () => never;
  #at = 0;

  /** `refuse` is called if the bytes end too soon, or a number is too large. */
  constructor(bytes: ArrayBufferView, refuse: () => never) {
    this.#bytes = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#refuse = refuse;
  }

  get isDone(): boolean {
    return this.#at === this.#bytes.byteLength;
  }

  /** Refuses the bytes, unless what was read is sound. */
  demand(isSound: boolean): void {
    if (!isSound) this.#refuse();
  }

  flag(): boolean {
    return this.whole(1) === 1;
  }

  /** A text that may be absent. */
  optionalText(): string | undefined {
    return this.flag() ? this.text() : undefined;
  }

  whole(most = Number.MAX_SAFE_INTEGER): number {
    let value = 0;
    let byte = MORE;
    for (let scale = 1; byte >= MORE; scale *= MORE) {
      byte = this.#byte();
      value += byte % MORE * scale;
    }
    return value <= most ? value : this.#refuse();
  }

  bigWhole(mostBits: number): bigint {
    let value = 0n;
    let byte = MORE;
    for (let shift = 0; byte >= MORE; shift += 7) {
      if (shift > mostBits) this.#refuse();
      byte = this.#byte();
      value += BigInt(byte % MORE) << BigInt(shift);
    }
    return value;
  }

  text(): string {
    let text = "";
    for (let left = this.whole(); left > 0; left--) text += String.fromCharCode(this.whole(0xffff));
    return text;
  }

  float(): number {
    this.demand(this.#at + FLOAT_BYTES <= this.#bytes.byteLength);
    this.#at += FLOAT_BYTES;
    return this.#bytes.getFloat64(this.#at - FLOAT_BYTES, true);
  }

  floats(count: number): Float64Array {
    this.demand(Number.isInteger(count) && count >= 0 && this.#at + FLOAT_BYTES * count <= this.#bytes.byteLength);
    const values = new Float64Array(count);
    for (let index = 0; index < count; index++) values[index] = this.float();
    return values;
  }

  #byte(): number {
    return this.isDone ? this.#refuse() : this.#bytes.getUint8(this.#at++);
  }
}
