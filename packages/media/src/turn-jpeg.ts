import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp, { type Metadata } from 'sharp';
import { JPEG_OPTIONS } from './jpeg-options.js';
import { withIccProfile } from '#core/pictures';

const PIXELS_PER_BAND = 6e6;
/** How far a camera's portrait photo has to be turned clockwise, by its EXIF orientation. */
const ANGLES = new Map([
  [6, 90],
  [8, 270],
]);

export function isLargePortrait({ orientation = 1, space, width, height }: Metadata): boolean {
  return ANGLES.has(orientation) && space === 'srgb' && width * height > 2 * PIXELS_PER_BAND;
}

/** Turns a large JPEG upright a band at a time, through temporary files. At once, all its pixels would be in memory. */
export async function turnInBands(
  bytes: Buffer,
  { orientation = 1, width, height, icc }: Metadata,
): Promise<Buffer> {
  const angle = ANGLES.get(orientation);
  const step = Math.ceil(width / Math.ceil((width * height) / PIXELS_PER_BAND));
  const folder = await mkdtemp(join(tmpdir(), 'starpunk-photo-'));
  try {
    const bands = [];
    // Columns of the stored picture become rows of the upright one.
    for (let top = 0; top < width; top += step) {
      const size = Math.min(step, width - top);
      const left = angle === 90 ? top : width - top - size;
      const path = join(folder, `${top}.v`);
      const columns = sharp(bytes, { failOn: 'error', ignoreIcc: true }).extract({
        left,
        top: 0,
        width: size,
        height,
      });
      await columns.rotate(angle).toFile(path);
      bands.push(path);
    }
    // Joining makes a shorter last band as tall as the others.
    const upright = sharp(bands, { join: { across: 1 }, ignoreIcc: true }).extract({
      left: 0,
      top: 0,
      width: height,
      height: width,
    });
    const jpeg = await upright.jpeg(JPEG_OPTIONS).toBuffer();
    return icc ? withIccProfile(jpeg, icc) : jpeg;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
