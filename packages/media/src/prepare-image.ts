import { readFile } from 'node:fs/promises';
import { invalid, messageOf, quote, StarPunkError } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { PreparedMedia } from '#core/media';
import { stripGif, stripJpeg, stripPng, stripWebp } from '#core/pictures';
import sharp, { type Metadata, type Sharp } from 'sharp';
import { JPEG_OPTIONS } from './jpeg-options.js';
import { isLargePortrait, turnInBands } from './turn-jpeg.js';

// Each image is read once, so the cache would only hold memory.
sharp.cache(false);

const COPY_WIDTHS = [480, 960, 1600];
const MAX_WEBP_SIDE = 16_383;
const STRIP = { jpg: stripJpeg, png: stripPng, apng: stripPng, gif: stripGif, webp: stripWebp };
const READABLE = [...Object.keys(STRIP), 'avif', 'heic', 'tif'];

/** An image upright and without private metadata, with its smaller copies. It runs in a worker: see `tasks.ts`. */
export async function prepareImage(path: string, extension: string, name: string): Promise<PreparedMedia> {
  const original = await readFile(path);
  if (extension === 'svg') return (await import('./svg-file.js')).prepareSvg(original, name);
  if (!READABLE.includes(extension)) {
    throw invalid(
      `${quote(name)} is a ${extension} image, whose location cannot be removed here. Send a JPEG.`,
    );
  }
  // The decoders go by the first brand alone.
  if (extension === 'heic') original.write('heic', 8);
  try {
    const metadata = await sharp(original, { limitInputPixels: false }).metadata();
    if (metadata.width * metadata.height > LIMITS.imagePixels) {
      throw new StarPunkError(
        'too_large',
        `${quote(name)} is past the limit of ${LIMITS.imagePixels / 1e6} megapixels.`,
      );
    }
    const isAnimated =
      extension === 'apng' ||
      Boolean(metadata.delay?.[1] !== undefined) ||
      original.toString('latin1', 8, 12) === 'avis';
    const bytes = await clean(original, extension, metadata, isAnimated);
    const { format, width, height } = await read(bytes).metadata();
    const copies = isAnimated ? [] : await smallerCopies(bytes, width, height);
    // Only decoding shows whether an image is whole.
    if (copies.length === 0) await read(bytes).resize(8).raw().toBuffer();
    if (extension === 'jpg') await refuseShortScan(original);
    const subtype = format === 'heif' ? 'avif' : format;
    return {
      type: `image/${subtype}`,
      extension: subtype.replace('jpeg', 'jpg'),
      bytes,
      width,
      height,
      copies,
    };
  } catch (error) {
    if (error instanceof StarPunkError) throw error;
    throw invalid(`${quote(name)} is damaged or cut short (${messageOf(error).split('\n')[0]}).`);
  }
}

async function clean(
  bytes: Buffer,
  extension: string,
  metadata: Metadata,
  isAnimated: boolean,
): Promise<Buffer> {
  const { orientation = 1, space, exif, xmp, icc, hasAlpha } = metadata;
  // CMYK becomes sRGB, which its own profile would not describe.
  const upright = (): Sharp => (space === 'cmyk' ? read(bytes) : read(bytes).keepIccProfile()).autoOrient();
  if (extension === 'heic') return (await import('./heic.js')).heicToJpeg(bytes, icc);
  if (extension === 'tif') {
    return upright()
      .toFormat(hasAlpha ? 'png' : 'jpeg', hasAlpha ? {} : JPEG_OPTIONS)
      .toBuffer();
  }
  if (extension === 'avif') {
    if (!exif && !xmp) return bytes;
    return isAnimated
      ? blankOut(bytes, [exif?.subarray(6), xmp])
      : upright().avif({ quality: 70, effort: 2 }).toBuffer();
  }
  if (extension === 'jpg' && isLargePortrait(metadata)) return turnInBands(bytes, metadata);
  const stripped = STRIP[extension as keyof typeof STRIP](bytes);
  if (orientation === 1 || isAnimated) return stripped;
  if (extension === 'jpg') return upright().jpeg(JPEG_OPTIONS).toBuffer();
  if (extension === 'webp') {
    return upright()
      .webp({ quality: 90, lossless: stripped.includes('VP8L') })
      .toBuffer();
  }
  return upright()
    .toColourspace(metadata.depth === 'ushort' ? 'rgb16' : 'srgb')
    .png()
    .toBuffer();
}

/** For an animated AVIF, which sharp cannot write again. */
function blankOut(bytes: Buffer, parts: (Buffer | undefined)[]): Buffer {
  for (const part of parts.filter((found) => found?.length) as Buffer[]) {
    for (let at = bytes.indexOf(part); at >= 0; at = bytes.indexOf(part, at + 1)) {
      bytes.fill(0, at, at + part.length);
    }
  }
  return bytes;
}

async function smallerCopies(bytes: Buffer, width: number, height: number): Promise<PreparedMedia['copies']> {
  const copies = [];
  const widths =
    width > Math.min(...COPY_WIDTHS) ? new Set(COPY_WIDTHS.map((wanted) => Math.min(wanted, width))) : [];
  for (const copyWidth of widths) {
    if ((height * copyWidth) / width > MAX_WEBP_SIDE) return [];
    copies.push({
      width: copyWidth,
      bytes: await read(bytes).resize(copyWidth).webp({ quality: 80 }).toBuffer(),
    });
  }
  return copies;
}

/** A JPEG that was cut short and given a new end only makes the decoder warn. */
async function refuseShortScan(bytes: Buffer): Promise<void> {
  await sharp(bytes, { failOn: 'warning' })
    .resize(8)
    .raw()
    .toBuffer()
    .catch((error: unknown) => {
      if (/premature end/i.test(messageOf(error))) throw error;
    });
}

function read(bytes: Buffer): Sharp {
  // Many cameras write files that give harmless warnings.
  return sharp(bytes, { failOn: 'error', limitInputPixels: LIMITS.imagePixels });
}
