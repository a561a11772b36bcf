import { LIMITS } from '#core/limits';
import sharp, { type ResizeOptions } from 'sharp';

const MAX_SIDE = 2000;
const MIN_SIDE = 100;

/**
 * A copy of an image within a number of bytes and of pixels. A GIF keeps moving if fewer pixels are enough to make it
 * fit, and otherwise becomes its first frame. It runs in a worker: see `tasks.ts`.
 */
export async function fitImage(
  original: Uint8Array,
  maxBytes: number,
  maxPixels: number,
): Promise<{ type: string; bytes: Uint8Array } | undefined> {
  const options = { failOn: 'error', limitInputPixels: LIMITS.imagePixels } as const;
  const { format, width, height, pages = 1 } = await sharp(original, options).metadata();
  const scale = Math.min(1, Math.sqrt(maxPixels / (width * height)));
  const box = (side: number): ResizeOptions => ({ width: side, height: side, fit: 'inside' });

  if (format === 'gif' && scale < 1 && width * height * pages <= LIMITS.imagePixels) {
    const bytes = await sharp(original, { ...options, animated: true })
      .resize(Math.floor(width * scale), Math.floor(height * scale), { fit: 'fill' })
      .gif({ effort: 1 })
      .toBuffer();
    if (bytes.length <= maxBytes) return { type: 'image/gif', bytes };
  }

  let side = Math.min(MAX_SIDE, Math.floor(Math.max(width, height) * scale));
  do {
    const bytes = await sharp(original, options).resize(box(side)).webp({ quality: 80 }).toBuffer();
    if (bytes.length <= maxBytes) return { type: 'image/webp', bytes };
    side = Math.floor(side * 0.7);
  } while (side >= MIN_SIDE);
  return undefined;
}
