/**
 * Numbers as bytes, for a snapshot whose counts are mostly small. A whole number takes seven bits to a byte, lowest
 * first, and the top bit says that another byte follows (LEB128).
 * @module
 */

const MORE = 128;
const float = /* @__PURE__ */ new DataView(new ArrayBuffer(8));

/** @internal */
export class ByteWriter {
  #bytes = new Uint8Array(256);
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
    // Runtimes differ in the bits of a NaN.
    if (value === value) float.setFloat64(0, value, true);
    else float.setBigUint64(0, 0x7ff8n << 48n, true);
    for (let index = 0; index < 8; index++) this.#byte(float.getUint8(index));
  }

  floats(values: ArrayLike<number>): void {
    for (let index = 0; index < values.length; index++) this.float(values[index]);
  }

  #byte(value: number): void {
    const full = this.#bytes;
    if (this.#length === full.length) {
      this.#bytes = new Uint8Array(2 * full.length);
      this.#bytes.set(full);
    }
    this.#bytes[this.#length++] = value;
  }
}

/** @internal */
export class ByteReader {
  readonly #bytes: ArrayLike<number>;
  readonly #refuse: () => never;
  #at = 0;

  /** `refuse` is called if the bytes end too soon, or a number is too large. */
  constructor(bytes: ArrayLike<number>, refuse: () => never) {
    this.#bytes = bytes;
    this.#refuse = refuse;
  }

  get isDone(): boolean {
    return this.#at === this.#bytes.length;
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
    for (let index = 0; index < 8; index++) float.setUint8(index, this.#byte());
    return float.getFloat64(0, true);
  }

  floats(count: number): Float64Array {
    this.demand(Number.isInteger(count) && count >= 0 && 8 * count <= this.#bytes.length - this.#at);
    return new Float64Array(count).map(() => this.float());
  }

  #byte(): number {
    return this.isDone ? this.#refuse() : this.#bytes[this.#at++];
  }
}
