// Each keeps the parts that draw the picture, its colours and its animation, byte for byte.

const PNG_CHUNKS =
  'IHDR PLTE IDAT IEND tRNS gAMA cHRM sRGB iCCP cICP mDCV cLLI sBIT bKGD pHYs acTL fcTL fdAT'.split(' ');
const WEBP_CHUNKS = ['VP8X', 'VP8 ', 'VP8L', 'ALPH', 'ANIM', 'ANMF', 'ICCP'];
const GIF_APPLICATIONS = /^(NETSCAPE|ANIMEXTS|ICCRGBG1)/;

export function stripPng(bytes: Buffer): Buffer {
  const kept = [bytes.subarray(0, 8)];
  for (let at = 8, name = ''; name !== 'IEND';) {
    const chunk = cut(bytes, at, cut(bytes, at, 4).readUInt32BE() + 12);
    name = chunk.toString('latin1', 4, 8);
    if (PNG_CHUNKS.includes(name)) kept.push(chunk);
    at += chunk.length;
  }
  return Buffer.concat(kept);
}

export function stripWebp(bytes: Buffer): Buffer {
  const kept = [bytes.subarray(0, 12)];
  for (let at = 12; at < bytes.readUInt32LE(4) + 8;) {
    const size = cut(bytes, at, 8).readUInt32LE(4);
    const chunk = cut(bytes, at, 8 + size + (size % 2));
    if (WEBP_CHUNKS.includes(chunk.toString('latin1', 0, 4))) kept.push(chunk);
    at += chunk.length;
  }
  const result = Buffer.concat(kept);
  result.writeUInt32LE(result.length - 8, 4);
  const EXIF_AND_XMP_FLAGS = 0b1100;
  if (result.toString('latin1', 12, 16) === 'VP8X') result[20] = result.readUInt8(20) & ~EXIF_AND_XMP_FLAGS;
  return result;
}

// The bytes that start the blocks of a GIF.
const IMAGE = 0x2c;
const TRAILER = 0x3b;
const COMMENT = 0xfe;
const APPLICATION = 0xff;

export function stripGif(bytes: Buffer): Buffer {
  const byte = (at: number): number => cut(bytes, at, 1).readUInt8();
  const paletteSize = (flags: number): number => (flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  let at = 13 + paletteSize(byte(10));
  const kept = [bytes.subarray(0, at)];
  while (byte(at) !== TRAILER) {
    const label = byte(at) === IMAGE ? IMAGE : byte(at + 1);
    let end = label === IMAGE ? at + 11 + paletteSize(byte(at + 9)) : at + 2;
    while (byte(end) > 0) end += byte(end) + 1;
    const isForeign =
      label === APPLICATION && !GIF_APPLICATIONS.test(bytes.toString('latin1', at + 3, at + 11));
    if (label !== COMMENT && !isForeign) kept.push(bytes.subarray(at, end + 1));
    at = end + 1;
  }
  return Buffer.concat([...kept, Buffer.of(TRAILER)]);
}

function cut(bytes: Buffer, at: number, length: number): Buffer {
  if (at + length > bytes.length) throw new Error('the file ends too early');
  return bytes.subarray(at, at + length);
}
