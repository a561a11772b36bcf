import decode from 'heic-decode';
import sharp from 'sharp';
import { JPEG_OPTIONS } from './jpeg-options.js';
import { withIccProfile } from '#core/pictures';

/** A colour box that names its primaries by number instead of holding a profile. */
const NAMES_DISPLAY_P3 = 'colrnclx\x00\x0c';

/** sharp has no HEVC decoder. */
export async function heicToJpeg(bytes: Buffer, profile?: Buffer): Promise<Buffer> {
  const { data, width, height } = await decode({ buffer: bytes });
  const jpeg = await sharp(data, { raw: { width, height, channels: 4 } })
    .flatten({ background: 'white' })
    .jpeg(JPEG_OPTIONS)
    .toBuffer();
  profile ??= bytes.includes(NAMES_DISPLAY_P3) ? await displayP3() : undefined;
  return profile ? withIccProfile(jpeg, profile) : jpeg;
}

async function displayP3(): Promise<Buffer | undefined> {
  const pixel = sharp({ create: { width: 1, height: 1, channels: 3, background: 'white' } });
  return (await sharp(await pixel.withIccProfile('p3').png().toBuffer()).metadata()).icc;
}
