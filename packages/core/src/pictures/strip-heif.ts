// AVIF and HEIC are made of the boxes of ISO/IEC 14496-12. EXIF and XMP are items, which `iinf` names and `iloc` finds.

/** XMP is an item of the type `mime`. */
const METADATA_TYPES = ['Exif', 'mime'];
/** The version and the flags that start most boxes. */
const FULL_BOX = 4;

/** Overwrites the metadata with zeros, so that nothing else moves. */
export function stripHeif(original: Buffer): Buffer {
  const bytes = Buffer.from(original);
  const parts = boxesIn(boxNamed('meta', boxesIn(bytes)).subarray(FULL_BOX));
  const unwanted = metadataItemsIn(boxNamed('iinf', parts));
  for (const { id, isInIdat, offset, length } of extentsIn(boxNamed('iloc', parts))) {
    if (unwanted.includes(id)) (isInIdat ? boxNamed('idat', parts) : bytes).fill(0, offset, offset + length);
  }
  return bytes;
}

type Box = [name: string, body: Buffer];

function boxesIn(bytes: Buffer): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    // The sizes 0 and 1 are for very large boxes, which come last.
    const size = bytes.readUInt32BE(at);
    const end = size < 8 ? bytes.length : at + size;
    boxes.push([bytes.toString('latin1', at + 4, at + 8), bytes.subarray(at + 8, end)]);
    at = end;
  }
  return boxes;
}

function boxNamed(name: string, boxes: Box[]): Buffer {
  const [, body] = boxes.find(([found]) => found === name) ?? [];
  if (!body) throw new Error(`the picture has no ${name} box`);
  return body;
}

function metadataItemsIn(iinf: Buffer): number[] {
  const entries = boxesIn(iinf.subarray(FULL_BOX + (iinf[0] === 0 ? 2 : 4)));
  return entries.flatMap(([, entry]) => {
    const idSize = entry[0] === 3 ? 4 : 2;
    const typeAt = FULL_BOX + idSize + 2;
    return METADATA_TYPES.includes(entry.toString('latin1', typeAt, typeAt + 4))
      ? entry.readUIntBE(FULL_BOX, idSize)
      : [];
  });
}

function* extentsIn(
  iloc: Buffer,
): Generator<{ id: number; isInIdat: boolean; offset: number; length: number }> {
  const version = iloc.readUInt8();
  let at = FULL_BOX;
  function read(size: number): number {
    at += size;
    if (size === 8) return Number(iloc.readBigUInt64BE(at - size));
    return size === 0 ? 0 : iloc.readUIntBE(at - size, size);
  }
  const sizes = read(2);
  const offsetSize = sizes >> 12;
  const lengthSize = (sizes >> 8) & 15;
  const baseSize = (sizes >> 4) & 15;
  const indexSize = sizes & 15;
  const idSize = version < 2 ? 2 : 4;
  for (let items = read(idSize); items > 0; items--) {
    const id = read(idSize);
    const isInIdat = version > 0 && (read(2) & 15) === 1;
    // Which file it is in.
    read(2);
    const base = read(baseSize);
    for (let extents = read(2); extents > 0; extents--) {
      if (lengthSize === 0) throw new Error('an item has no length');
      if (version > 0) read(indexSize);
      yield { id, isInIdat, offset: base + read(offsetSize), length: read(lengthSize) };
    }
  }
}
