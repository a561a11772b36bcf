import { invalid } from '#core/errors';
import { fileTypeFromBuffer } from 'file-type';
import sharp from 'sharp';

/** A stranger's picture as a small square. Only its pixels are kept. It runs in a worker: see `tasks.ts`. */
export async function shrinkAvatar(bytes: Uint8Array): Promise<Uint8Array> {
  // sharp would also render SVG, which can be made to take very long.
  if (!/^(jpg|a?png|gif|webp|avif)$/.test((await fileTypeFromBuffer(bytes))?.ext ?? '')) {
    throw invalid('This is no picture.');
  }
  return sharp(bytes, { limitInputPixels: 25e6 }).autoOrient().resize(80, 80).webp().toBuffer();
}
