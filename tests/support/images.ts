import sharp from 'sharp';

export const PRIVATE = 'Behind the old mill';
const COLOURS = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
  [255, 255, 255],
];

/** Red, green, blue and white quarters, in reading order. */
export function quarters(width = 60, height = 40) {
  const pixels = Buffer.alloc(width * height * 3);
  for (let i = 0; i < width * height; i++)
    pixels.set(COLOURS[(i % width >= width / 2) + 2 * (i >= (width * height) / 2)], i * 3);
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

export const located = (image) =>
  image.withExif({
    IFD0: { ImageDescription: PRIVATE },
    IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100' },
  });

/** The nearest colour of each quarter as stored, whatever the EXIF orientation. */
export async function quartersOf(bytes) {
  const pixels = await sharp(bytes)
    .resize(2, 2, { fit: 'fill', kernel: 'nearest' })
    .removeAlpha()
    .raw()
    .toBuffer();
  return [0, 3, 6, 9]
    .map((at) => [...pixels.subarray(at, at + 3)].map((value) => (value > 160 ? 1 : 0)).join(''))
    .join(' ');
}

export const UPRIGHT = '100 010 001 111';

export function formOf(...fields) {
  const form = new FormData();
  for (const [name, value] of fields) {
    if (typeof value === 'string') form.append(name, value);
    else form.append(name, new Blob([value]), 'upload');
  }
  return form;
}

/** The start of an MP4 file, padded to a size. */
export const video = (size = 1000) =>
  Buffer.concat([Buffer.from('\0\0\0\x18ftypmp42\0\0\0\0mp42isom\0\0\0\0mdat', 'latin1')], size);

/** A GIF of two frames. With `noise` it does not compress, and takes about a byte for each pixel. */
export async function animation(width, height, noise) {
  const frame = (background) =>
    sharp({
      create: {
        width,
        height,
        channels: 3,
        background,
        ...(noise && { noise: { type: 'gaussian', sigma: 80 } }),
      },
    })
      .png({ compressionLevel: 0 })
      .toBuffer();
  return sharp([await frame('red'), await frame('blue')], { join: { animated: true } })
    .gif({ effort: 1, delay: [100, 100] })
    .toBuffer();
}
