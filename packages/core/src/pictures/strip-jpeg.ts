// The markers that start the segments of a JPEG.
const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;
const APP0 = 0xe0;
const APP1 = 0xe1;
const APP2 = 0xe2;
const APP14 = 0xee;
const COMMENT = 0xfe;

const ICC_LABEL = 'ICC_PROFILE\0';
const EXIF_LABEL = 'Exif\0\0';
const ORIENTATION_TAG = 0x112;

/**
 * Drops the metadata and leaves the picture's own bytes alone, which sharp cannot do. What follows the image
 * goes too: phones put a second picture or a video there, each with its own location.
 */
export function stripJpeg(bytes: Buffer): Buffer {
  const kept = [bytes.subarray(0, 2)];
  for (let at = nextMarker(bytes, 2); ; at = nextMarker(bytes, at)) {
    const marker = bytes.readUInt8(at + 1);
    if (marker === END_OF_IMAGE) return Buffer.concat([...kept, bytes.subarray(at, at + 2)]);
    const headerEnd = at + 2 + bytes.readUInt16BE(at + 2);
    const segment = bytes.subarray(at, marker === START_OF_SCAN ? nextMarker(bytes, headerEnd) : headerEnd);
    if (isNeeded(marker, segment.toString('latin1', 4, 16))) kept.push(segment);
    at += segment.length;
  }
}

/** Labels a JPEG with a colour profile, without converting its pixels. */
export function withIccProfile(jpeg: Buffer, profile: Buffer): Buffer {
  const PART = 65_000;
  const count = Math.ceil(profile.length / PART);
  const segments = Array.from({ length: count }, (_, i) => {
    const body = Buffer.concat([
      Buffer.from(ICC_LABEL),
      Buffer.of(i + 1, count),
      profile.subarray(i * PART, (i + 1) * PART),
    ]);
    return Buffer.concat([Buffer.of(0xff, APP2, (body.length + 2) >> 8, (body.length + 2) & 0xff), body]);
  });
  return Buffer.concat([jpeg.subarray(0, 2), ...segments, jpeg.subarray(2)]);
}

/** How EXIF says that a JPEG has to be turned, from 1 to 8. It is 1 if that cannot be read. */
export function orientationOf(jpeg: Buffer): number {
  const label = jpeg.indexOf(EXIF_LABEL, 0, 'latin1');
  if (label < 0) return 1;
  const tiff = new DataView(
    jpeg.buffer,
    jpeg.byteOffset + label + EXIF_LABEL.length,
    jpeg.length - label - EXIF_LABEL.length,
  );
  try {
    const isLittleEndian = tiff.getUint8(0) === 0x49;
    const first = tiff.getUint32(4, isLittleEndian) + 2;
    for (let at = first; at < first + 12 * tiff.getUint16(first - 2, isLittleEndian); at += 12) {
      if (tiff.getUint16(at, isLittleEndian) === ORIENTATION_TAG) {
        return tiff.getUint16(at + 8, isLittleEndian);
      }
    }
  } catch {
    // An offset leads out of the file.
  }
  return 1;
}

/** Gives a JPEG without metadata an EXIF block that says only how to turn it. */
export function withOrientation(jpeg: Buffer, orientation: number): Buffer {
  if (orientation < 2 || orientation > 8) return jpeg;
  const header = Buffer.from(`${EXIF_LABEL}MM\0*\0\0\0\x08`, 'latin1');
  // One entry, whose value is one short number, and then no further directory.
  const directory = Buffer.of(0, 1, 0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0, 0, 0, 0, 0);
  const start = Buffer.of(0xff, APP1, 0, 2 + header.length + directory.length);
  return Buffer.concat([jpeg.subarray(0, 2), start, header, directory, jpeg.subarray(2)]);
}

function isNeeded(marker: number, label: string): boolean {
  if (marker === APP0) return label.startsWith('JFIF');
  if (marker === APP2) return label === ICC_LABEL;
  if (marker === APP14) return label.startsWith('Adobe');
  return marker < APP0 || (marker > 0xef && marker !== COMMENT);
}

/** Passes over stuffed bytes, fill bytes and restart markers. */
function nextMarker(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const next = bytes[at + 1] ?? 0;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at;
  }
  throw new Error('the JPEG has no end');
}
