// WAV files in forms that sox does not write.
import { Buffer } from "node:buffer";

export const RATE = 48000;

export function chunk(id, body, size = body.length) {
  const head = Buffer.from(`${id}\0\0\0\0`, "latin1");
  head.writeUInt32LE(size, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
}

function formatOf({ bytes, isFloat, validBits, mask, rate = RATE }, channels) {
  const isExtensible = validBits !== undefined || mask !== undefined, fmt = Buffer.alloc(isExtensible ? 40 : 16);
  fmt.writeUInt16LE(isExtensible ? 0xfffe : isFloat ? 3 : 1, 0);
  fmt.writeUInt16LE(channels, 2);
  fmt.writeUInt32LE(rate, 4);
  fmt.writeUInt32LE(rate * channels * bytes, 8);
  fmt.writeUInt16LE(channels * bytes, 12);
  fmt.writeUInt16LE(8 * bytes, 14);
  if (!isExtensible) return fmt;
  fmt.writeUInt16LE(22, 16);
  fmt.writeUInt16LE(validBits ?? 8 * bytes, 18);
  fmt.writeUInt32LE(mask ?? 0, 20);
  fmt.write(`0${isFloat ? 3 : 1}00000000001000800000aa00389b71`, 24, "hex");
  return fmt;
}

/** `size` replaces both sizes in the header. `before` and `after` are chunks on either side of the samples. */
export function wavOf(planes, form = {}) {
  const { bytes = 2, isFloat, validBits = 8 * bytes, kind = "RIFF", before = [], after = [] } = form;
  const data = Buffer.alloc(planes.length * planes[0].length * bytes), isLong = kind !== "RIFF";
  for (let index = 0; index < data.length / bytes; index++) {
    const sample = planes[index % planes.length][Math.floor(index / planes.length)];
    const level = Math.round(sample * 2 ** (validBits - 1)) * 2 ** (8 * bytes - validBits);
    if (isFloat) data[bytes === 4 ? "writeFloatLE" : "writeDoubleLE"](sample, index * bytes);
    else if (bytes === 1) data[index] = level + 128;
    else data.writeIntLE(level, index * bytes, bytes);
  }
  const sizes = Buffer.alloc(28), size = isLong ? 0xffffffff : form.size;
  sizes.writeBigUInt64LE(BigInt(data.length), 8);
  const chunks = [...isLong ? [chunk("ds64", sizes)] : [], chunk("fmt ", formatOf({ ...form, bytes }, planes.length))];
  return chunk(
    kind,
    Buffer.concat([Buffer.from("WAVE"), ...chunks, ...before, chunk("data", data, size), ...after]),
    size,
  );
}
