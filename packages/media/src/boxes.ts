import { open } from 'node:fs/promises';

export interface Boxes {
  brands: string[];
  isCutShort: boolean;
}

const MAX_BOXES = 100_000;

/** The outline of an MP4, MOV, M4A, HEIF or AVIF file, which all are made of the same boxes. */
export async function readBoxes(path: string): Promise<Boxes | undefined> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const { buffer } = await file.read(Buffer.alloc(128), 0, 128, 0);
    if (buffer.toString('latin1', 4, 8) !== 'ftyp') return undefined;
    const brands = buffer.toString('latin1', 8, buffer.readUInt32BE()).match(/.{4}/gs) ?? [];
    for (let at = 0, count = 0; at + 8 <= size && count < MAX_BOXES; count++) {
      await file.read(buffer, 0, 16, at);
      const length = buffer.readUInt32BE() === 1 ? Number(buffer.readBigUInt64BE(8)) : buffer.readUInt32BE();
      // Zero means "to the end", and phones append data of their own that is no box.
      if (length < 8) break;
      at += length;
      if (at > size) {
        return { brands, isCutShort: /^(mdat|moov|moof|meta)$/.test(buffer.toString('latin1', 4, 8)) };
      }
    }
    return { brands, isCutShort: false };
  } finally {
    await file.close();
  }
}
